using System.Globalization;
using RoadRisk.Models;

namespace RoadRisk.Data;

/// <summary>The year, month, day or minute that <c>--since</c> or <c>--until</c> names. <paramref name="End"/> is just after it.</summary>
internal sealed record Period(string Text, DateTime Start, DateTime End)
{
    private static readonly (string Format, Func<DateTime, DateTime> End)[] Spellings =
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

        foreach (var (format, end) in Spellings)
        {
            if (DateTime.TryParseExact(text.Trim(), format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var start) && start.Year is > 1000 and < 9000)
            {
                return new Period(text, start, end(start));
            }
        }

        throw new InputException($"{option} {Words.Quote(text)} is not a time. Write it as 2019, 2019-12, 2019-12-31 or 2019-12-31T23:45.");
    }

    /// <summary>A time of day names the step that starts then; a longer period must hold the whole of its last step.</summary>
    public int LastIndexOn(TimeAxis axis) => End - Start <= TimeSpan.FromMinutes(1) && axis.Minutes is > 0 and < TimeAxis.Day ? axis.IndexOf(Start)
        : axis.SkipsWeekends ? axis.IndexOf(End.AddMinutes(-axis.Minutes)) : axis.IndexOf(End) - 1;

    public int FirstWholeYearSince() => Start.AddTicks(-1).Year + 1;

    public int LastWholeYearUntil() => End.Year - 1;
}
