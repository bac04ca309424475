using System.Text.RegularExpressions;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Daily;

internal enum WeatherKind
{
    None,
    MeanTemperature,
    LowestTemperature,
    HighestTemperature,
    Rain,
    Snow,

    /// <summary>Weather that the model has no use for, such as the depth of snow.</summary>
    Other,
}

/// <summary>Tells from a column's name what weather it holds, and in what unit.</summary>
internal static partial class WeatherColumns
{
    private static readonly string[] Temperatures = ["tmean", "tavg", "temp", "temperature", "temperatur", "tmk", "tg"];

    private static readonly string[] Rains =
    [
        "precip",
        "precipitation",
        "prcp",
        "rain",
        "rainfall",
        "niederschlag",
        "rsk",
    ];

    /// <summary>The first column of each useful kind that is not empty, in the table's order.</summary>
    public static Dictionary<WeatherKind, Column> In(Table table)
    {
        var columns = new Dictionary<WeatherKind, Column>();
        foreach (var column in table.Columns)
        {
            var kind = KindOf(column.Name);
            var isUseful = kind is not (WeatherKind.None or WeatherKind.Other) && column.Values.Length > 1;
            if (isUseful && !columns.ContainsKey(kind))
            {
                columns[kind] = WithUnitInName(column);
            }
        }

        return columns;
    }

    public static WeatherKind KindOf(string name)
    {
        var words = ColumnNames.Parts(name);
        var key = ColumnNames.Key(name);
        if (Has("snow", "snowfall", "schnee"))
        {
            return Has("depth") ? WeatherKind.Other : WeatherKind.Snow;
        }

        if (Has(Rains))
        {
            return WeatherKind.Rain;
        }

        var mayBeTemperature = Has(Temperatures) || Has("t");
        if (Has("tmin", "tn", "mintemp") || (mayBeTemperature && Has("min", "minimum", "low")))
        {
            return WeatherKind.LowestTemperature;
        }

        if (Has("tmax", "tx", "maxtemp") || (mayBeTemperature && Has("max", "maximum", "high")))
        {
            return WeatherKind.HighestTemperature;
        }

        if (Has(Temperatures) || Has("meantemp", "avgtemp"))
        {
            return WeatherKind.MeanTemperature;
        }

        // American records call the depth of snow SNWD.
        return Has("snwd") ? WeatherKind.Other : WeatherKind.None;

        // As one word of the name, or as the whole of it.
        bool Has(params string[] any) => words.Exists(any.Contains) || any.Contains(key);
    }

    public static bool IsTemperature(WeatherKind kind) =>
        kind is WeatherKind.MeanTemperature or WeatherKind.LowestTemperature or WeatherKind.HighestTemperature;

    public static bool SaysFahrenheit(Column column) => LastWord(column) is "f" or "fahrenheit";

    public static bool SaysInches(Column column) => LastWord(column) is "in" or "inch" or "inches";

    private static string LastWord(Column column) => ColumnNames.Parts(column.Name)[^1];

    /// <summary>Cells such as "12 mm" or "54 °F" become numbers, where the whole column has one unit.</summary>
    private static Column WithUnitInName(Column column)
    {
        var matches = Array.ConvertAll(column.Values, text => Unit().Match(text));
        var units = matches
            .Where(match => match.Success)
            .Select(match => match.Groups["unit"].Value.ToLowerInvariant())
            .Distinct()
            .ToArray();
        if (units.Length != 1)
        {
            return column;
        }

        var withoutUnit = column.Values.Zip(matches, (text, match) => match.Success ? text[..match.Index] : text);
        return new Column($"{column.Name} ({units[0]})", column.Codes, [.. withoutUnit]);
    }

    [GeneratedRegex(
        @"(?<=[0-9]) ?[°º]? ?(?<unit>mm|cm|in|[cf])$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Unit();
}
