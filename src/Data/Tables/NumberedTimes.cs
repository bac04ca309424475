using System.Globalization;

namespace RoadRisk.Data.Tables;

/// <summary>
/// Times that are one long number: seconds or milliseconds since 1970, or 201903010745. One such number could be
/// anything, so the whole column decides.
/// </summary>
internal static class NumberedTimes
{
    /// <summary>Nine digits of seconds reach back to 1973, and a shorter number may be a date.</summary>
    private const long FewestSeconds = 100_000_000;

    /// <summary>Twelve digits of milliseconds reach back to 1973 too.</summary>
    private const long FewestMilliseconds = 1000 * FewestSeconds;

    /// <summary>The start of 2100.</summary>
    private const long MostSeconds = 4_102_444_800;

    private static readonly string[] RunTogetherFormats =
    [
        "yyyyMMddHH",
        "yyyyMMddHHmm",
        "yyyyMMddHHmmss",
        "yyyyMMdd HHmm",
    ];

    /// <summary>Null unless the column holds such numbers.</summary>
    public static Converter<string, TimeSpelling>? ReaderOf(Column column)
    {
        if (RowSample.MostValues(column, text => RunTogether(text).IsTime))
        {
            return RunTogether;
        }

        return RowSample.MostValues(column, text => SinceEpoch(text).IsTime) ? SinceEpoch : null;
    }

    private static TimeSpelling RunTogether(string text)
    {
        var isTime = DateTime.TryParseExact(
            text,
            RunTogetherFormats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var time
        );
        var isInRange = time.Year is >= YearSpelling.First and <= YearSpelling.Last;
        return isTime && isInRange ? TimeSpelling.Unambiguous(time, hasDay: true) : TimeSpelling.None;
    }

    /// <summary>Microsoft's JSON wraps the number, as in /Date(1551398400000)/.</summary>
    private static TimeSpelling SinceEpoch(string text)
    {
        var digits = text.StartsWith("/Date(", StringComparison.Ordinal)
            ? text.AsSpan().Trim("/Date()")
            : text.AsSpan();
        if (!double.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number))
        {
            return TimeSpelling.None;
        }

        var seconds = number >= FewestMilliseconds ? number / 1000 : number;
        if (seconds is not (>= FewestSeconds and < MostSeconds))
        {
            return TimeSpelling.None;
        }

        var time = new DateTime(DateTime.UnixEpoch.Ticks).AddSeconds(Math.Floor(seconds));
        return TimeSpelling.Unambiguous(time, hasDay: true) with { OffsetMinutes = 0 };
    }
}
