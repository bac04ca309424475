using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Daily;

/// <summary>A country's public holidays.</summary>
/// <param name="Days">The days off for each holiday, counted from the series' first day.</param>
internal sealed record Holidays(string Country, Dictionary<string, int[]> Days)
{
    /// <summary>The log Bayes factor that a calendar needs over having none.</summary>
    private const double Convincing = 4;

    /// <summary>A holiday's own effect has a normal prior, twice as wide as an ordinary day's departure.</summary>
    private const double EffectPriorVariance = 4;

    /// <summary>Anscombe's 3/8, with which the root of a Poisson count has a nearly constant variance.</summary>
    private const double RootOffset = 0.375;

    /// <summary>A weekend day is near a holiday that is at most this many days away.</summary>
    private const int LongWeekendReach = 3;

    /// <summary>A day is compared with the same weekday in the three weeks to either side.</summary>
    private static readonly int[] ComparedShifts = [-21, -14, -7, 7, 14, 21];

    /// <summary>The calendar whose days stand out most from the weeks around them, if any does.</summary>
    /// <param name="values">The fitted days only.</param>
    public static Holidays? Likeliest(IEnumerable<Holidays> calendars, DateOnly first, double?[] values)
    {
        double?[] departures = [.. Enumerable.Range(0, values.Length).Select(day => Departure(values, day))];
        var sd = departures.OfType<double>().StandardDeviation();

        double EvidenceOf(int[] holiday)
        {
            var workdays = holiday.Where(day => IsWorkday(first, day));
            var scores = workdays.Select(day => departures.ElementAtOrDefault(day) / sd);
            return LogBayesFactor([.. scores.OfType<double>()]);
        }

        Holidays? likeliest = null;
        var evidenceToBeat = Convincing;
        foreach (var calendar in calendars)
        {
            var evidence = calendar.Days.Values.Sum(EvidenceOf);
            if (evidence > evidenceToBeat)
            {
                likeliest = calendar;
                evidenceToBeat = evidence;
            }
        }

        return likeliest;
    }

    /// <summary>Christmas week, which is quiet in most places whether or not its days are holidays.</summary>
    public static Term YearEnd(DateOnly first, int days)
    {
        bool IsAtYearEnd(int day) => first.AddDays(day) is { Month: 12, Day: >= 24 } or { Month: 1, Day: <= 2 };
        bool IsQuietWorkday(int day) => IsAtYearEnd(day) && IsWorkday(first, day);
        return Indicator("year_end", days, IsQuietWorkday, "A weekday from 24 December to 2 January");
    }

    /// <summary>
    /// One term for what holidays share, and one for how each differs, so that a holiday never seen gets the usual
    /// effect.
    /// </summary>
    public IEnumerable<Term> Terms(DateOnly first, int days)
    {
        var holidays = Days.Values.SelectMany(holiday => holiday).ToHashSet();
        bool IsOff(int day) => holidays.Contains(day) || !IsWorkday(first, day);
        bool IsWeekdayHoliday(int day) => holidays.Contains(day) && IsWorkday(first, day);
        bool IsBridge(int day) => !IsOff(day) && IsOff(day - 1) && IsOff(day + 1);
        bool IsEve(int day) => !IsOff(day) && IsWeekdayHoliday(day + 1);

        bool IsLongWeekend(int day)
        {
            var nearDays = Enumerable.Range(day - LongWeekendReach, 2 * LongWeekendReach + 1);
            return !IsWorkday(first, day) && nearDays.Any(IsWeekdayHoliday);
        }

        List<Term> terms =
        [
            Indicator("holiday", days, IsWeekdayHoliday, "A public holiday on a weekday"),
            Indicator("bridge", days, IsBridge, "A working day between days off"),
            Indicator("long_weekend", days, IsLongWeekend, "A weekend day near a holiday"),
            Indicator("holiday_eve", days, IsEve, "The working day before a holiday"),
        ];
        foreach (var (name, daysOff) in Days)
        {
            terms.Add(Indicator(name, days, day => IsWeekdayHoliday(day) && daysOff.Contains(day), meaning: ""));
        }

        return terms;
    }

    /// <summary>How far a day's root lies above the median of those that it is compared with, if known.</summary>
    private static double? Departure(double?[] values, int day)
    {
        double? Root(int at) => values.ElementAtOrDefault(at) is { } value ? Math.Sqrt(value + RootOffset) : null;

        var around = ComparedShifts.Select(shift => Root(day + shift)).OfType<double>();
        var departure = Root(day) - around.DefaultIfEmpty(double.NaN).Median();
        return departure is double.NaN ? null : departure;
    }

    /// <summary>For these standard normal scores sharing one effect, against their having none.</summary>
    private static double LogBayesFactor(double[] scores)
    {
        var fit = Math.Pow(scores.Sum(), 2) / (scores.Length + 1 / EffectPriorVariance);
        var penalty = Math.Log(1 + EffectPriorVariance * scores.Length);
        return (fit - penalty) / 2;
    }

    private static bool IsWorkday(DateOnly first, int day) =>
        first.AddDays(day).DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

    private static Term Indicator(string name, int days, Func<int, bool> holds, string meaning)
    {
        double[] values = [.. Enumerable.Range(0, days).Select(day => holds(day) ? 1.0 : 0)];
        return new Term(name, TermKind.Holiday, values, meaning);
    }
}
