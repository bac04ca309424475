namespace RoadRisk.Models.Daily;

/// <summary>The terms that follow from the date alone. Equations are those of Procházka et al. (2017).</summary>
internal static class TimeTerms
{
    /// <summary>The trend is a quadratic, with powers 0, 1 and 2.</summary>
    public const int TrendPowers = 3;

    /// <summary>The day of the year of 29 February.</summary>
    private const int LeapDay = 60;

    private static readonly string[] WeekdayNames = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

    public static Term Constant(DailyJob job, string name) => new(name, TermKind.Level, job.EachDay(_ => 1));

    /// <summary>Monday is the reference, as in equation 5.</summary>
    public static IEnumerable<Term> Weekdays(DailyJob job)
    {
        for (var weekday = 1; weekday < DailyJob.Week; weekday++)
        {
            var values = job.EachDay(day => job.WeekdayOf(day) == weekday ? 1 : 0);
            yield return new Term(WeekdayNames[weekday], TermKind.Weekday, values);
        }
    }

    /// <summary>The Fourier pairs of equation 4, sine then cosine. Time is 1 on the first day.</summary>
    public static IEnumerable<Term> Season(DailyJob job, int harmonics)
    {
        var times = job.EachDay(day => PlaceInYear(job.First.AddDays(day)) - PlaceInYear(job.First) + 1);
        for (var harmonic = 1; harmonic <= harmonics; harmonic++)
        {
            var halfTurns = Array.ConvertAll(times, time => 2 * harmonic * time / DailyJob.Year);
            yield return new Term($"sin{harmonic}", TermKind.Season, Array.ConvertAll(halfTurns, double.SinPi));
            yield return new Term($"cos{harmonic}", TermKind.Season, Array.ConvertAll(halfTurns, double.CosPi));
        }
    }

    /// <summary>Equation 8, with time as a share of the way to the break so that the columns are of one size.</summary>
    /// <param name="firstLevelDay">The break, or null for no trend.</param>
    public static IEnumerable<Term> Trend(DailyJob job, int? firstLevelDay)
    {
        if (firstLevelDay is not { } end)
        {
            yield break;
        }

        for (var power = 0; power < TrendPowers; power++)
        {
            var values = job.EachDay(day => day < end ? Math.Pow((day + 1.0) / end, power) : 0);
            yield return new Term($"trend{power}", TermKind.Trend, values);
        }
    }

    /// <summary>
    /// From 1 to 365. The paper drops 29 February, which here lies halfway between its neighbours, so that every date
    /// keeps its place in the year.
    /// </summary>
    private static double PlaceInYear(DateOnly date)
    {
        if (!DateTime.IsLeapYear(date.Year) || date.DayOfYear < LeapDay)
        {
            return date.DayOfYear;
        }

        return date.DayOfYear == LeapDay ? LeapDay - 0.5 : date.DayOfYear - 1;
    }
}
