using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Daily;

/// <summary>A country's public holidays.</summary>
/// <param name="Days">The days off for each holiday, counted from the series' first day.</param>
internal sealed record Holidays(string Country, Dictionary<string, int[]> Days)
{
    /// <summary>The log Bayes factor that a calendar needs over having none.</summary>
    private const double Convincing = 4;

    /// <summary>The calendar whose days stand out most from the same weekday in the weeks around them, if any does.</summary>
    /// <param name="values">The fitted days only.</param>
    public static Holidays? Likeliest(IEnumerable<Holidays> calendars, DateOnly first, double?[] values)
    {
        double? Root(int day) => values.ElementAtOrDefault(day) is { } value ? Math.Sqrt(value + 0.375) : null;
        double?[] departures = [.. values.Select((_, day) => Root(day) - ((int[])[-21, -14, -7, 7, 14, 21]).Select(shift => Root(day + shift)).OfType<double>().DefaultIfEmpty(double.NaN).Median() is { } gap && !double.IsNaN(gap) ? gap : (double?)null)];
        var sd = departures.OfType<double>().StandardDeviation();

        // A holiday's own effect has a normal prior, twice as wide as an ordinary day's departure.
        double Evidence(int[] days) => days.Where(day => IsWorkday(first, day)).Select(day => departures.ElementAtOrDefault(day) / sd).OfType<double>().ToArray() is var scores
            ? (Math.Pow(scores.Sum(), 2) / (scores.Length + 0.25) - Math.Log(1 + 4 * scores.Length)) / 2 : 0;
        return calendars.Select(calendar => (Calendar: calendar, Evidence: calendar.Days.Values.Sum(Evidence))).Where(scored => scored.Evidence > Convincing).OrderByDescending(scored => scored.Evidence).FirstOrDefault().Calendar;
    }

    /// <summary>Christmas week, which is quiet in most places whether or not its days are holidays.</summary>
    public static Term YearEnd(DateOnly first, int days) => Indicator(
        "year_end", days, day => first.AddDays(day) is { Month: 12, Day: >= 24 } or { Month: 1, Day: <= 2 } && IsWorkday(first, day), "A weekday from 24 December to 2 January");

    /// <summary>One term for what holidays share, and one for how each differs, so that a holiday never seen gets the usual effect.</summary>
    public IEnumerable<Term> Terms(DateOnly first, int days)
    {
        var all = Days.Values.SelectMany(holiday => holiday).ToHashSet();
        bool IsOff(int day) => all.Contains(day) || !IsWorkday(first, day);
        bool IsDayOff(int day) => all.Contains(day) && IsWorkday(first, day);
        return
        [
            Indicator("holiday", days, IsDayOff, "A public holiday on a weekday"),
            Indicator("bridge", days, day => !IsOff(day) && IsOff(day - 1) && IsOff(day + 1), "A working day between days off"),
            Indicator("long_weekend", days, day => !IsWorkday(first, day) && Enumerable.Range(day - 3, 7).Any(IsDayOff), "A weekend day near a holiday"),
            Indicator("holiday_eve", days, day => !IsOff(day) && IsDayOff(day + 1), "The working day before a holiday"),
            .. Days.Select(holiday => Indicator(holiday.Key, days, day => IsDayOff(day) && holiday.Value.Contains(day), "")),
        ];
    }

    private static bool IsWorkday(DateOnly first, int day) => first.AddDays(day).DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    private static Term Indicator(string name, int days, Func<int, bool> holds, string meaning) => new(name, TermKind.Holiday, [.. Enumerable.Range(0, days).Select(day => holds(day) ? 1.0 : 0)], meaning);
}
