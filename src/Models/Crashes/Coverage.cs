using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Crashes;

/// <summary>The stretch of time that crash records cover, and which whole years and months in it count.</summary>
/// <param name="Counts">The crashes in each month from that of <paramref name="First"/>.</param>
/// <param name="IsFirstGiven">The user gave the first day, so it is not just that of the first crash.</param>
internal sealed record Coverage(DateOnly First, DateOnly Last, int[] Counts, bool IsFirstGiven, bool IsLastGiven)
{
    /// <summary>A stretch with no crash is put down to chance while fewer than this many were to be expected.</summary>
    private const double ByChance = 6;

    /// <summary>With this many to be expected, a stretch with no crash was surely not recorded.</summary>
    private const double BeyondChance = 2 * ByChance;

    /// <summary>A few crashes beyond a gap of so many years have mistyped dates, and are passed over.</summary>
    private const int StrayYears = 3;

    /// <summary>"A few" is at most one crash in this many.</summary>
    private const int CrashesPerStray = 100;

    /// <summary>A limit further outside the records only filters them, and vouches for nothing between.</summary>
    private const int FurthestLimitMonths = 12;

    /// <summary>A month is compared with those up to a year to either side, which takes in every season.</summary>
    private const int MonthsAround = 12;

    /// <summary>Where fewer crashes are typical, a month may have half as many by chance.</summary>
    private const int FewestToJudgeThin = 30;

    /// <summary>One day in this many may be missing from either end of a period: a week of a year.</summary>
    private const int DaysPerMissingDay = 50;

    public TimeAxis Months => MonthsFrom(First);

    /// <param name="crashes">At least one, in order of date.</param>
    /// <param name="since">Where the user says that the records start, in place of the first crash.</param>
    /// <param name="until">The same for their end.</param>
    public static Coverage Of(Crash[] crashes, DateOnly? since, DateOnly? until)
    {
        var kept = WithoutStrays(crashes);
        var firstCrash = kept[0].Date;
        var lastCrash = kept[^1].HasDay ? kept[^1].Date : EndOfMonth(kept[^1].Date);
        var crashesPerDay = (double)kept.Length / (lastCrash.DayNumber - firstCrash.DayNumber + 1);

        // A limit is believed if it is near the records, and the days between could have had no crash by chance.
        bool CouldBeQuiet(int? days) => days * crashesPerDay < BeyondChance;
        var isSinceNear = since > firstCrash.AddMonths(-FurthestLimitMonths);
        var isUntilNear = until < lastCrash.AddMonths(FurthestLimitMonths);
        var givenFirst = isSinceNear && CouldBeQuiet(firstCrash.DayNumber - since?.DayNumber) ? since : null;
        var givenLast = isUntilNear && CouldBeQuiet(until?.DayNumber - lastCrash.DayNumber) ? until : null;

        var first = givenFirst ?? firstCrash;
        var last = givenLast ?? lastCrash;
        return new Coverage(
            first,
            last,
            CountByMonth(kept, first, last),
            IsFirstGiven: givenFirst is not null,
            IsLastGiven: givenLast is not null
        );
    }

    /// <summary>What the months around it would lead one to expect.</summary>
    public double Typical(int month)
    {
        var around = Counts.Skip(month - MonthsAround).Take(2 * MonthsAround + 1);
        var recorded = around.Where(count => count > 0).Select(count => (double)count);
        return recorded.DefaultIfEmpty(Counts.Average()).Median();
    }

    /// <summary>It has no crash where many were to be expected, so it was not recorded.</summary>
    public bool IsGap(int month) => Counts[month] == 0 && Typical(month) >= BeyondChance;

    /// <summary>It is a whole month with some crashes, but under half as many as is typical.</summary>
    public bool IsThin(int month)
    {
        if (Counts[month] == 0)
        {
            return false;
        }

        var typical = Typical(month);
        return typical >= FewestToJudgeThin && Counts[month] < typical / 2 && IsWholeMonth(month);
    }

    public bool IsWholeMonth(int month)
    {
        var start = DateOnly.FromDateTime(Months[month]);
        return IsCovered(start, EndOfMonth(start)) && !IsGap(month);
    }

    public int[] WholeYears() => [.. Enumerable.Range(First.Year, Last.Year - First.Year + 1).Where(IsWholeYear)];

    private static Crash[] WithoutStrays(Crash[] crashes)
    {
        var few = crashes.Length / CrashesPerStray;
        var start = 0;
        var end = crashes.Length;
        for (var i = 1; i < crashes.Length; i++)
        {
            var followsGap = crashes[i].Date > crashes[i - 1].Date.AddYears(StrayYears);
            if (followsGap && i <= few)
            {
                start = i;
            }

            if (followsGap && crashes.Length - i <= few)
            {
                end = Math.Min(end, i);
            }
        }

        return crashes[start..end];
    }

    private static int[] CountByMonth(Crash[] crashes, DateOnly first, DateOnly last)
    {
        var months = MonthsFrom(first);
        int MonthOf(DateOnly date) => months.IndexOf(date.ToDateTime(TimeOnly.MinValue));

        var counts = new int[MonthOf(last) + 1];
        foreach (var crash in crashes)
        {
            counts[MonthOf(crash.Date)]++;
        }

        return counts;
    }

    private static TimeAxis MonthsFrom(DateOnly day) =>
        TimeAxis.From(day.ToDateTime(TimeOnly.MinValue), TimeAxis.Month);

    private static DateOnly EndOfMonth(DateOnly firstOfMonth) => firstOfMonth.AddMonths(1).AddDays(-1);

    private bool IsWholeYear(int year)
    {
        var months = Enumerable.Range(0, Counts.Length).Where(month => Months[month].Year == year);
        return IsCovered(new DateOnly(year, 1, 1), new DateOnly(year, 12, 31)) && !months.Any(IsGap);
    }

    /// <summary>
    /// The days at each end that the records don't reach are a slight part of it, or few enough to have had no crash by
    /// chance.
    /// </summary>
    private bool IsCovered(DateOnly start, DateOnly end)
    {
        var days = end.DayNumber - start.DayNumber + 1;
        var crashesPerDay = Counts.Sum() / (Last.DayNumber - First.DayNumber + 1.0);

        bool CanLack(int missingDays, bool isLimitGiven)
        {
            var isSlight = missingDays <= days / DaysPerMissingDay;
            var couldBeQuiet = missingDays * crashesPerDay < ByChance && missingDays < days / 3;
            return isSlight || (!isLimitGiven && couldBeQuiet);
        }

        var missingAtStart = First.DayNumber - start.DayNumber;
        var missingAtEnd = end.DayNumber - Last.DayNumber;
        return CanLack(missingAtStart, IsFirstGiven) && CanLack(missingAtEnd, IsLastGiven);
    }
}
