using System.Globalization;
using RoadRisk.Models;

namespace RoadRisk.Data;

/// <summary>The year, month, day or minute that <c>--since</c> or <c>--until</c> names.</summary>
/// <param name="End">The first moment after it.</param>
internal sealed record Period(string Text, DateTime Start, DateTime End)
{
    // Years keep well inside DateTime's range, so that stepping to either side of a period cannot overflow.
    private const int FirstYear = 1001;
    private const int LastYear = 8999;

    private static readonly (string Format, Func<DateTime, DateTime> EndOf)[] Spellings =
    [
        ("yyyy", start => start.AddYears(1)),
        ("yyyy-M", start => start.AddMonths(1)),
        ("yyyy-M-d", start => start.AddDays(1)),
        ("yyyy-M-d'T'H:mm", start => start.AddMinutes(1)),
        ("yyyy-M-d H:mm", start => start.AddMinutes(1)),
        ("yyyy-M-d'T'H:mm:ss", start => start.AddSeconds(1)),
    ];

    public static Period? Parse(string? text, string option)
    {
        if (text is null)
        {
            return null;
        }

        var trimmed = text.Trim();
        var culture = CultureInfo.InvariantCulture;
        foreach (var (format, endOf) in Spellings)
        {
            var fits = DateTime.TryParseExact(trimmed, format, culture, DateTimeStyles.None, out var start);
            if (fits && start.Year is >= FirstYear and <= LastYear)
            {
                return new Period(text, start, endOf(start));
            }
        }

        throw new InputException(
            $"{option} {Words.Quote(text)} is not a time. Write it as 2019, 2019-12, 2019-12-31 or 2019-12-31T23:45."
        );
    }

    /// <summary>
    /// A time of day names the step that starts then; a longer period must hold the whole of its last step.
    /// </summary>
    public int LastIndexOn(TimeAxis axis)
    {
        var isTimeOfDay = End - Start <= TimeSpan.FromMinutes(1);
        var hasStepsWithinDays = axis.Minutes is > 0 and < TimeAxis.Day;
        if (isTimeOfDay && hasStepsWithinDays)
        {
            return axis.IndexOf(Start);
        }

        // An end in a weekend already has the index of Friday's last step, so step back by the clock, not by index.
        if (axis.SkipsWeekends)
        {
            return axis.IndexOf(End.AddMinutes(-axis.Minutes));
        }

        return axis.IndexOf(End) - 1;
    }

    public int FirstWholeYearSince() => Start.AddTicks(-1).Year + 1;

    public int LastWholeYearUntil() => End.Year - 1;
}
