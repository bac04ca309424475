using System.Text.RegularExpressions;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Daily;

namespace RoadRisk.Data.Daily;

/// <summary>Reads the weather columns of a daily table, whether it has the crashes too or not.</summary>
internal static partial class WeatherReader
{
    public const double UsualRainThreshold = 2.6;

    private static readonly string[] Temperatures = ["tmean", "tavg", "temp", "temperature", "temperatur", "tmk", "tg"], Rains = ["precip", "precipitation", "prcp", "rain", "rainfall", "niederschlag", "rsk"];

    private enum Kind
    {
        None,
        Mean,
        Lowest,
        Highest,
        Rain,
        Snow,
        Other,
    }

    public static bool IsWeather(Column column) => KindOf(column) != Kind.None;

    /// <summary>Dates and weather, and no count.</summary>
    public static bool IsRecognised(string file, byte[] bytes) => InputException.IsAvoidedBy(() =>
    {
        var table = ReadTable(file, bytes, new TableOptions(HeadOnly: true), []);
        if (TimeColumn.Find(table, null, "") is not { HasDay: true } || !table.Columns.Any(IsWeather) || table.Columns.Any(column => UsualNames.CountLikeness(column.Key) > 0 || UsualNames.MentionsCrashes(column)))
        {
            throw table.Error("it is not weather.");
        }
    });

    public static Weather Read(string file, byte[] bytes, TableOptions options, double rainThreshold, ICollection<string> choices, ICollection<string> warnings)
    {
        var table = ReadTable(file, bytes, options with { Sheet = null }, warnings);
        return From(table, TimeColumn.Find(table, null, "") ?? throw table.Missing("date", "Call it date"), options, rainThreshold, choices, warnings)
            ?? throw table.Missing("weather", "Call the columns temperature (or tmin and tmax), precipitation and snow");
    }

    /// <summary>Null if the table has none. Rows of one day, as of several stations or series, are averaged.</summary>
    public static Weather? From(Table table, TimeColumn time, TableOptions options, double rainThreshold, ICollection<string> choices, ICollection<string> warnings)
    {
        var columns = table.Columns.Where(column => column.Values.Length > 1).GroupBy(KindOf).Where(kind => kind.Key is not (Kind.None or Kind.Other)).ToDictionary(kind => kind.Key, kind => WithUnitInName(kind.First()));
        var days = Array.ConvertAll(time.Resolve(table, options.DateOrder, TimeAxis.Day), moment => moment is { } known ? DateOnly.FromDateTime(known).DayNumber : (int?)null);
        if (columns.Count == 0 || days.Min() is not { } first)
        {
            return null;
        }

        var (numbers, length) = (new NumberReader(table, options.Decimal, warnings), days.Max().GetValueOrDefault() - first + 1);
        double?[] Daily(Kind kind, double lowest, double highest)
        {
            var sums = new (double Sum, int Count)[length];
            if (columns.TryGetValue(kind, out var column))
            {
                var (values, odd) = (numbers.Values(column), new LeftOutRows(table.File));
                for (var row = 0; row < table.RowCount; row++)
                {
                    // T is a trace of rain or snow in American records.
                    var value = column[row] is "T" ? 0 : values[column.Codes[row]];
                    if (days[time.Column.Codes[row]] - first is { } day && value >= lowest && value <= highest)
                    {
                        sums[day] = (sums[day].Sum + value, sums[day].Count + 1);
                    }
                    else if (!NumberSpelling.IsMissing(column[row]))
                    {
                        odd.Add(table.RowNumbers[row], $"from the column {column.Name}, as no possible value or with no date");
                    }
                }

                odd.Report(warnings);
            }

            return Array.ConvertAll(sums, day => day.Count > 0 ? day.Sum / day.Count : (double?)null);
        }

        var (mean, low, high) = (Daily(Kind.Mean, -90, 140), Daily(Kind.Lowest, -90, 140), Daily(Kind.Highest, -90, 140));
        double?[] temperature = [.. mean.Select((given, day) => given ?? (low[day] + high[day]) / 2)];
        var isFahrenheit = temperature.Max() > 48 || columns.Any(kind => kind.Key < Kind.Rain && ColumnNames.Parts(kind.Value.Name)[^1] is "f" or "fahrenheit");
        var isInches = columns.TryGetValue(Kind.Rain, out var rain) && ColumnNames.Parts(rain.Name)[^1] is "in" or "inch" or "inches" && rainThreshold == UsualRainThreshold;
        rainThreshold /= isInches ? 25.4 : 1;
        choices.Add($"Weather comes from {Words.List(columns.Values.Select(column => column.Name))} in {table.File}{(isFahrenheit ? ", in Fahrenheit" : "")}{(rain is null ? "" : $". A wet day has more than {rainThreshold:0.###} of {rain.Name}")}.");
        return new Weather(
            DateOnly.FromDayNumber(first), isFahrenheit ? Array.ConvertAll(temperature, degrees => (degrees - 32) / 1.8) : temperature, Daily(Kind.Rain, 0, 5000), Daily(Kind.Snow, 0, 5000), rainThreshold);
    }

    /// <summary>Cells such as "12 mm" or "54 °F" become numbers, where the whole column has one unit.</summary>
    private static Column WithUnitInName(Column column)
    {
        var matches = Array.ConvertAll(column.Values, text => Unit().Match(text));
        return matches.Where(match => match.Success).Select(match => match.Groups["unit"].Value.ToLowerInvariant()).Distinct().ToArray() is [var unit]
            ? new Column($"{column.Name} ({unit})", column.Codes, [.. column.Values.Zip(matches, (text, match) => match.Success ? text[..match.Index] : text)])
            : column;
    }

    [GeneratedRegex(@"(?<=[0-9]) ?[°º]? ?(?<unit>mm|cm|in|[cf])$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Unit();

    private static Table ReadTable(string file, byte[] bytes, TableOptions options, ICollection<string> warnings) =>
        TableReader.Read(file, bytes, options, name => TimeColumn.IsUsualName(ColumnNames.Key(name)) || IsWeather(new Column(name, [], [])), warnings);

    private static Kind KindOf(Column column)
    {
        var words = ColumnNames.Parts(column.Name);
        bool Has(params string[] any) => words.Exists(any.Contains) || any.Contains(column.Key);
        return Has("snow", "snowfall", "schnee") ? Has("depth") ? Kind.Other : Kind.Snow
            : Has(Rains) ? Kind.Rain
            : Has("tmin", "tn", "mintemp") || (Has([.. Temperatures, "t"]) && Has("min", "minimum", "low")) ? Kind.Lowest
            : Has("tmax", "tx", "maxtemp") || (Has([.. Temperatures, "t"]) && Has("max", "maximum", "high")) ? Kind.Highest
            : Has([.. Temperatures, "meantemp", "avgtemp"]) ? Kind.Mean
            : Has("snwd") ? Kind.Other : Kind.None;
    }
}
