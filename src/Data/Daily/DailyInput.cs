using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Daily;

namespace RoadRisk.Data.Daily;

/// <summary>A user's daily table and weather, read and checked.</summary>
internal sealed class DailyInput
{
    /// <summary>In a daily table, at least this share of the rows are the first of their series and day.</summary>
    private const double LeastUniqueness = 0.9;

    /// <summary>At least this share of its days are followed by the next, unlike weekly or monthly dates.</summary>
    private const double LeastShareConsecutive = 0.4;

    /// <summary>This many numbered columns of values are taken for a day's hours of traffic.</summary>
    private const int HoursInDay = 24;

    private readonly Term[] weatherTerms;
    private readonly List<DailyCovariate> covariates;

    /// <exception cref="InputException">The files cannot be used as they are.</exception>
    public DailyInput((string Name, byte[] Bytes) days, (string Name, byte[] Bytes)? weatherFile, DailyOptions options)
    {
        var series = options.ForLayout();
        var table = SeriesLayout.ReadTable(days.Name, days.Bytes, series, Warnings);
        Grid = LayGrid(table, series, options.Horizon);
        Grid.ReportGaps(Warnings);
        Choices.Add(DescribeSeries());

        var weather = ReadWeather(weatherFile, table, options);
        weatherTerms = weather?.Terms(First, Grid.Values[0].Length).ToArray() ?? [];
        covariates = DailyCovariateReader.Read(Grid, options, Choices);
    }

    public SeriesGrid Grid { get; }

    public DateOnly First => DateOnly.FromDateTime(Grid.Axis.First);

    public List<string> Choices { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>
    /// Whether the file has counts, with about a row for each series and day, and most days next to another.
    /// </summary>
    public static bool IsRecognised(string file, byte[] bytes, DailyOptions options)
    {
        if (WeatherReader.IsRecognised(file, bytes))
        {
            return false;
        }

        var series = options.ForLayout();
        return Recognition.Passes(() => IsDaily(SeriesLayout.OfHead(file, bytes, series), series.Table.DateOrder));
    }

    /// <summary>
    /// The weather, and the covariates in standard deviations of the fitted days, which is all that is known of them at
    /// the origin.
    /// </summary>
    public IEnumerable<Term> TermsOf(int series, int origin) =>
        weatherTerms.Concat(covariates.Select(covariate => covariate.ToTerm(series, origin)));

    private static bool IsDaily(SeriesLayout layout, DateOrder? order)
    {
        var times = layout.Time.Resolve(layout.Table, order, TimeAxis.Day).OfType<DateTime>().ToHashSet();
        if (!layout.Time.HasDay || layout.Uniqueness(time => time.Date.Ticks) < LeastUniqueness)
        {
            return false;
        }

        var consecutive = times.Count(time => times.Contains(time.AddDays(1)));
        if (consecutive < LeastShareConsecutive * times.Count)
        {
            return false;
        }

        var headers = layout.Value.Sources ?? [];
        var hasColumnPerHour = headers.Length >= HoursInDay && headers.All(header => header.Any(char.IsDigit));
        return !hasColumnPerHour;
    }

    private SeriesGrid LayGrid(Table table, SeriesOptions series, int horizon)
    {
        var layout = SeriesLayout.Find(table, series, Warnings);
        if (!layout.Time.HasDay)
        {
            throw table.Error(
                $"the column {layout.Time.Column.Name} has months and not days. Use roadrisk zones for a monthly table."
            );
        }

        var times = layout.Time.Resolve(layout.Table, series.Table, TimeAxis.Day);
        var rules = new GridRules(TimeAxis.Day, horizon, MaxSeries: Limits.DailySeries, MaxSteps: Limits.Days);
        return new SeriesGrid(layout, times, series, rules, Warnings);
    }

    private string DescribeSeries()
    {
        var count = Grid.Names.Length == 1 ? "one" : $"{Grid.Names.Length}";
        return $"Read {count} series from {Words.Quote(Grid.Layout.Value.Name)}.";
    }

    /// <summary>From its own file if there is one, or else from the table of days. Null if that has none.</summary>
    private Weather? ReadWeather((string Name, byte[] Bytes)? weatherFile, Table days, DailyOptions options)
    {
        var tableOptions = options.Series.Table;
        if (weatherFile is { } file)
        {
            return WeatherReader.Read(file.Name, file.Bytes, tableOptions, options.RainThreshold, Choices, Warnings);
        }

        // A table with a column per day has no column of dates, and so no place for weather.
        var time = TimeColumn.Find(days, options.Series.Time, "--time");
        if (time is null)
        {
            return null;
        }

        return WeatherReader.From(days, time, tableOptions, options.RainThreshold, Choices, Warnings);
    }
}
