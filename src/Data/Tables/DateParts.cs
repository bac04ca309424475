using System.Globalization;

namespace RoadRisk.Data.Tables;

/// <summary>Tells columns of years, months and days by their values. The columns are those of a sample.</summary>
internal static class DateParts
{
    public const int LongestMonth = 31;

    /// <summary>The rest may be codes for "unknown", such as 99.</summary>
    public const double NearlyAll = 0.95;

    /// <summary>Numbers outside these are seldom the years of crashes.</summary>
    private const int FirstYear = 1950;
    private const int LastYear = 2060;

    /// <summary>Seasons and trends move at most this share of crashes from where an even spread has them.</summary>
    private const double MostUnevenness = 0.22;

    /// <summary>Chance moves this share, times the root of the number of values for each row.</summary>
    private const double ChanceUnevenness = 0.4;

    /// <summary>Months or days reach this far into their range, where most codes stop short.</summary>
    private const double LeastReach = 0.8;

    /// <summary>A whole number, perhaps saved as 7.0.</summary>
    public static int? Number(string text) =>
        int.TryParse(
            NumberSpelling.WithoutZeroDecimal(text),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out var number
        )
            ? number
            : null;

    /// <summary>Null if the text is no year, month or day. Only its name shows that a column has short years.</summary>
    public static int? ValueOf(string text, TimeUnit unit, bool isNamed) =>
        (unit, Number(text)) switch
        {
            (TimeUnit.Year, >= FirstYear and <= LastYear and var year) => year,
            (TimeUnit.Year, < 100 and var year) when isNamed => DateSpelling.FullYear($"{year}"),
            (TimeUnit.Month, >= 1 and <= MonthGrid.MonthsInYear and var month) => month,
            (TimeUnit.Month, null) => MonthNames.Of(text),
            (TimeUnit.Day, >= 1 and <= LongestMonth and var day) => day,
            _ => null,
        };

    /// <summary>One for each row.</summary>
    public static int?[] Values(Column column, TimeUnit unit)
    {
        var isNamed = TimeNames.UnitOf(column) == unit;
        var values = Array.ConvertAll(column.Values, text => ValueOf(text, unit, isNamed));
        return Array.ConvertAll(column.Codes, code => values[code]);
    }

    public static bool CouldHold(Column column, TimeUnit unit)
    {
        var isNamed = TimeNames.UnitOf(column) == unit;
        var share = RowSample.Share(column, text => ValueOf(text, unit, isNamed) is not null);
        return isNamed ? share > 0.5 : share >= NearlyAll;
    }

    /// <summary>Its header says that it holds the unit, or its cells are the names of months.</summary>
    public static bool IsNamed(Column column, TimeUnit unit) =>
        TimeNames.UnitOf(column) == unit
        || (unit == TimeUnit.Month && RowSample.MostValues(column, text => MonthNames.Of(text) is not null));

    /// <summary>Crashes spread over the calendar, where codes, counts and vehicles' years bunch.</summary>
    public static bool IsEvenlySpread(Column column, TimeUnit unit)
    {
        var values = Values(column, unit).OfType<int>().Order().ToArray();
        var (first, last) = RangeOf(values, unit);
        var width = last - first + 1;
        var fillsRange =
            values[^1] >= LeastReach * last && 2 * values.Distinct().Count() >= Math.Min(width, values.Length);
        var allowed = MostUnevenness + ChanceUnevenness * Math.Sqrt((double)width / values.Length);
        return fillsRange && Unevenness(column, unit) <= allowed;
    }

    /// <summary>The share of rows that would have to change for every value to be as common as the next.</summary>
    public static double Unevenness(Column column, TimeUnit unit)
    {
        var values = Values(column, unit).OfType<int>().Order().ToArray();
        var (first, last) = RangeOf(values, unit);
        var even = 1.0 / (last - first + 1);
        return values.CountBy(value => value).Sum(count => Math.Max(0, (double)count.Value / values.Length - even));
    }

    /// <summary>That of years leaves out the rarest at each end, which may be mistyped.</summary>
    private static (int First, int Last) RangeOf(int[] sorted, TimeUnit unit)
    {
        var rare = sorted.Length / 100;
        return unit switch
        {
            TimeUnit.Year => (sorted[rare], sorted[^(rare + 1)]),
            TimeUnit.Month => (1, MonthGrid.MonthsInYear),
            _ => (1, LongestMonth),
        };
    }
}
