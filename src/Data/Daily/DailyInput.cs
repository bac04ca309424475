using MathNet.Numerics.Statistics;
using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Data.Zones;
using RoadRisk.Models;
using RoadRisk.Models.Daily;

namespace RoadRisk.Data.Daily;

/// <summary>How to read a table of days.</summary>
/// <param name="Covariates">If null, every other column of numbers that does not describe the crashes.</param>
internal sealed record DailyOptions(SeriesOptions Series, int Horizon, string? Covariates = null, double RainThreshold = WeatherReader.UsualRainThreshold)
{
    public static SeriesOptions Usual { get; } = new("series", ["series", .. ZoneFile.Names, "city", "id"]) { ValueNames = ["claims", "value"] };

    public SeriesOptions ForLayout() => Series with { IsExtra = column => WeatherReader.IsWeather(column) || $"{Covariates}".Split(',').Any(name => name.Contains(column.Name, StringComparison.OrdinalIgnoreCase)) };
}

/// <summary>A user's daily table and weather, read and checked.</summary>
internal sealed class DailyInput
{
    private static readonly string[] CalendarNames = ["weekday", "dayofweek", "dow", "week", "weekend", "isweekend", "dayofyear", "doy", "quarter", "wochentag"];

    private readonly Term[] weatherTerms;
    private readonly List<(string Name, double?[][] Values)> covariates = [];

    /// <exception cref="InputException">The files cannot be used as they are.</exception>
    public DailyInput((string Name, byte[] Bytes) days, (string Name, byte[] Bytes)? weatherFile, DailyOptions options)
    {
        var series = options.ForLayout();
        var table = SeriesLayout.ReadTable(days.Name, days.Bytes, series, Warnings);
        var layout = SeriesLayout.Find(table, series, Warnings);
        if (!layout.Time.HasDay)
        {
            throw table.Error($"the column {layout.Time.Column.Name} has months and not days. Use roadrisk zones for a monthly table.");
        }

        Grid = new SeriesGrid(layout, layout.Time.Resolve(layout.Table, series.Table.DateOrder, TimeAxis.Day), series, new GridRules(TimeAxis.Day, options.Horizon, Limits.DailySeries, Limits.Days), Warnings);
        Grid.ReportGaps(Warnings);
        Choices.Add($"Read {(Grid.Names.Length == 1 ? "one series" : $"{Grid.Names.Length} series")} from {Words.Quote(layout.Value.Name)}.");
        var weather = weatherFile is var (name, bytes) ? WeatherReader.Read(name, bytes, series.Table, options.RainThreshold, Choices, Warnings)
            : TimeColumn.Find(table, series.Time, "--time") is { } time ? WeatherReader.From(table, time, series.Table, options.RainThreshold, Choices, Warnings) : null;
        weatherTerms = [.. weather?.Terms(First, Grid.Values[0].Length) ?? []];
        ReadCovariates(options);
    }

    public SeriesGrid Grid { get; }

    public DateOnly First => DateOnly.FromDateTime(Grid.Axis.First);

    public List<string> Choices { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Whether the file has counts, with about a row for each series and day, and most days next to another.</summary>
    public static bool IsRecognised(string file, byte[] bytes, DailyOptions options) => !WeatherReader.IsRecognised(file, bytes) && InputException.IsAvoidedBy(() =>
    {
        var series = options.ForLayout() with { Table = options.Series.Table with { HeadOnly = true } };
        var layout = SeriesLayout.Find(SeriesLayout.ReadTable(file, bytes, series, []), series, []);
        var times = layout.Time.Resolve(layout.Table, series.Table.DateOrder, TimeAxis.Day).OfType<DateTime>().ToHashSet();
        if (!layout.Time.HasDay || layout.Uniqueness(time => time.Date.Ticks) < 0.9 || times.Count(time => times.Contains(time.AddDays(1))) < 0.4 * times.Count || layout.Value.Sources?.Length >= 24 && layout.Value.Sources.All(name => name.Any(char.IsDigit)))
        {
            throw layout.Table.Error("it is not daily.");
        }
    });

    /// <summary>The weather, and the covariates in standard deviations of the fitted days, which is all that is known of them at the origin.</summary>
    public IEnumerable<Term> TermsOf(int series, int origin) => weatherTerms.Concat(covariates.Select(covariate =>
    {
        var fitted = covariate.Values[series][..(origin + 1)].OfType<double>().ToArray();
        var (centre, sd) = fitted.All(value => value is 0 or 1) || !(fitted.StandardDeviation() > 0) ? (0, 1) : (fitted.Mean(), fitted.StandardDeviation());
        return new Term(covariate.Name, TermKind.Further, Array.ConvertAll(covariate.Values[series], value => (value - centre) / sd ?? double.NaN), $"{covariate.Name} higher by {sd:G3}");
    }));

    private void ReadCovariates(DailyOptions options)
    {
        var (layout, numbers) = (Grid.Layout, new NumberReader(Grid.Layout.Table, options.Series.Table.Decimal, []));
        var spare = Array.FindAll(layout.Table.Columns, column => column.Name != layout.Value.Name && column.Name != layout.Series.Name && column != layout.Time.Column && !layout.Time.Parts.Contains(column)
            && !WeatherReader.IsWeather(column) && (numbers.IsNumeric(column) || (column.Values.Length > 1 && NumberReader.YesOrNo(column) is not null)));
        var terms = options.Covariates is { } formula ? CovariateFormula.Parse(formula, layout.Table, layout.Value)
            : [.. spare.Where(column => UsualNames.ReasonToSkip(column) is null && !TimeColumn.IsUsualName(column.Key) && !CalendarNames.Contains(column.Key) && !UsualNames.Totals.Contains(column.Key)).Select(column => (column, Transform.None))];
        if (terms.Count > Limits.DailyCovariates)
        {
            throw layout.Table.Error($"{terms.Count} further columns of numbers are over the limit of {Limits.DailyCovariates}. Choose among them with --covariates.");
        }

        foreach (var (column, transform) in terms)
        {
            var name = transform == Transform.None ? column.Name : $"{transform.ToString().ToLowerInvariant()}({column.Name})";
            covariates.Add((name, [.. Grid.Lay(column).Select((days, series) => days.Select((value, day) => transform == Transform.None || value is not { } known ? value
                : transform == Transform.Factor ? throw new InputException($"--covariates: {name} cannot be used here. Give a column of 0 and 1 for each kind of day.")
                : Math.Log(known + (transform == Transform.Log1p ? 1 : 0)) is var log && double.IsFinite(log) ? log : throw Grid.Error(series, day, column, $"{known} has no logarithm.")).ToArray())]));
        }

        var unused = spare.Except(terms.Select(term => term.Column)).Select(column => column.Name).ToArray();
        Choices.AddRange(terms.Count == 0 ? [] : [$"Used {Words.List(covariates.Select(covariate => covariate.Name))} as further regressors, which must be known without knowing the day's crashes. --covariates none leaves them out."]);
        Choices.AddRange(unused.Length == 0 ? [] : [$"Did not use the columns {Words.List(unused)}."]);
    }
}
