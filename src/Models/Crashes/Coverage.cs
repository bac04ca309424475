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

    /// <summary>A limit within a month of the records is believed, however many crashes were to be expected.</summary>
    public const int NearLimitDays = 31;

    /// <summary>So many months with crashes show what is typical, even if one or two of them are odd.</summary>
    private const int FewestTypicalMonths = 5;

    /// <summary>A year at either end with under this share of the others' crashes is only part of one.</summary>
    private const double LeastOfWholeYear = 0.5;

    /// <summary>A limit further outside the records only filters them, and vouches for nothing between.</summary>
    private const int FurthestLimitMonths = 12;

    /// <summary>A month is compared with those up to a year to either side, which takes in every season.</summary>
    private const int MonthsAround = 12;

    /// <summary>Where fewer crashes are typical, a month may have half as many by chance.</summary>
    private const int FewestToJudgeThin = 30;

    /// <summary>One day in this many may be missing from either end of a period: a week of a year.</summary>
    private const int DaysPerMissingDay = 50;

    public TimeAxis Months => MonthsFrom(First);

    /// <summary>False if some crashes have only a year. <see cref="Counts"/> then has them in January.</summary>
    public bool HasMonths { get; private init; } = true;

    public IEnumerable<int> Years => Enumerable.Range(First.Year, Last.Year - First.Year + 1);

    private double CrashesPerDay => Counts.Sum() / (Last.DayNumber - First.DayNumber + 1.0);

    /// <param name="crashes">At least one, in order of date, and without <see cref="StrayDates"/>.</param>
    /// <param name="since">Where the user says that the records start, in place of the first crash.</param>
    /// <param name="until">The same for their end.</param>
    public static Coverage Of(Crash[] crashes, DateOnly? since, DateOnly? until)
    {
        var firstCrash = crashes[0].Date;
        var lastCrash = crashes.Max(LastDayOf);
        var crashesPerDay = (double)crashes.Length / (lastCrash.DayNumber - firstCrash.DayNumber + 1);

        // A limit is believed if it is near the records, and the days between are few or could be quiet by chance.
        bool CouldBeQuiet(int? days) => days <= NearLimitDays || days * crashesPerDay < BeyondChance;
        var isSinceNear = since > firstCrash.AddMonths(-FurthestLimitMonths);
        var isUntilNear = until < lastCrash.AddMonths(FurthestLimitMonths);
        var givenFirst = isSinceNear && CouldBeQuiet(firstCrash.DayNumber - since?.DayNumber) ? since : null;
        var givenLast = isUntilNear && CouldBeQuiet(until?.DayNumber - lastCrash.DayNumber) ? until : null;

        var first = givenFirst ?? firstCrash;
        var last = givenLast ?? lastCrash;
        return new Coverage(
            first,
            last,
            CountByMonth(crashes, first, last),
            IsFirstGiven: givenFirst is not null,
            IsLastGiven: givenLast is not null
        )
        {
            HasMonths = crashes.All(crash => crash.HasMonth),
        };
    }

    /// <summary>The last day on which it may have happened.</summary>
    public static DateOnly LastDayOf(Crash crash)
    {
        if (!crash.HasMonth)
        {
            return new DateOnly(crash.Date.Year, 12, 31);
        }

        return crash.HasDay ? crash.Date : EndOfMonth(crash.Date);
    }

    /// <summary>So many days with no crash at all are more than chance would readily give.</summary>
    public bool IsOddlyQuiet(int days) => days * CrashesPerDay >= ByChance;

    public int CrashesIn(int year) => MonthsOf(year).Sum(month => Counts[month]);

    /// <summary>It has under this share of the other years' median, which is large enough to judge by.</summary>
    public bool IsThinYear(int year, double share)
    {
        var typical = TypicalYear(year);
        var shortfall = typical - CrashesIn(year);
        var isBeyondChance = shortfall * shortfall >= BeyondChance * typical;
        return typical > 0 && isBeyondChance && shortfall > (1 - share) * typical;
    }

    /// <summary>What the months around it would lead one to expect.</summary>
    public double Typical(int month)
    {
        var around = Counts.Skip(month - MonthsAround).Take(2 * MonthsAround + 1);
        var recorded = around.Where(count => count > 0).Select(count => (double)count);
        if (recorded.Count() >= FewestTypicalMonths)
        {
            return recorded.Median();
        }

        // Deep in a long gap, the nearest months with crashes are further off.
        var withCrashes = Enumerable.Range(0, Counts.Length).Where(other => Counts[other] > 0);
        var nearest = withCrashes.OrderBy(other => Math.Abs(other - month)).Take(FewestTypicalMonths);
        return nearest.Select(other => (double)Counts[other]).Median();
    }

    /// <summary>It has no crash where many were to be expected, so it was not recorded.</summary>
    public bool IsGap(int month) => HasMonths && Counts[month] == 0 && Typical(month) >= BeyondChance;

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
        return HasMonths && IsCovered(start, EndOfMonth(start)) && !IsGap(month);
    }

    public int[] WholeYears() => [.. Years.Where(IsWholeYear)];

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

    private IEnumerable<int> MonthsOf(int year) =>
        Enumerable.Range(0, Counts.Length).Where(month => Months[month].Year == year);

    private double TypicalYear(int year)
    {
        var others = Years.Where(other => other != year).Select(other => (double)CrashesIn(other));
        return others.Where(count => count > 0).DefaultIfEmpty(0).Median();
    }

    private bool IsWholeYear(int year)
    {
        var hasGap = HasMonths ? MonthsOf(year).Any(IsGap) : LooksPartial(year);
        return IsCovered(new DateOnly(year, 1, 1), new DateOnly(year, 12, 31)) && !hasGap;
    }

    /// <summary>Where crashes have only a year, its count is the only sign that the records lack some of it.</summary>
    private bool LooksPartial(int year)
    {
        var isOpenEnd = (year == First.Year && !IsFirstGiven) || (year == Last.Year && !IsLastGiven);
        return (isOpenEnd || CrashesIn(year) == 0) && IsThinYear(year, LeastOfWholeYear);
    }

    /// <summary>
    /// The days at each end that the records don't reach are a slight part of it, or few enough to have had no crash by
    /// chance.
    /// </summary>
    private bool IsCovered(DateOnly start, DateOnly end)
    {
        var days = end.DayNumber - start.DayNumber + 1;

        bool CanLack(int missingDays, bool isLimitGiven)
        {
            var isSlight = missingDays <= days / DaysPerMissingDay;
            var couldBeQuiet = !IsOddlyQuiet(missingDays) && missingDays < days / 3;
            return isSlight || (!isLimitGiven && couldBeQuiet);
        }

        var missingAtStart = First.DayNumber - start.DayNumber;
        var missingAtEnd = end.DayNumber - Last.DayNumber;
        return CanLack(missingAtStart, IsFirstGiven) && CanLack(missingAtEnd, IsLastGiven);
    }
}
