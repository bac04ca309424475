namespace RoadRisk.Models.Crashes;

/// <summary>
/// Finds the few crashes that are cut off from the rest by a silence that chance cannot explain. Kept, they would move
/// the start or the end of the records, and turn the silence into zeros.
/// </summary>
internal static class StrayDates
{
    public const string Reason = "its date is far from all the others";

    /// <summary>So many may be strays in any file, however close together.</summary>
    private const int Handful = 3;

    /// <summary>In a large file, one crash in this many may be.</summary>
    private const int CrashesPerStray = 100;

    /// <summary>Strays are at most a tenth of a small file, and at most a tenth as dense as the records.</summary>
    private const int Sparseness = 10;

    /// <summary>A holiday or a weekend may leave a shorter silence in any records.</summary>
    private const int ShortestSilenceDays = 5;

    /// <summary>Beyond three years' silence even a batch is mistyped, and even a tiny file can tell.</summary>
    private const int LongSilenceDays = 3 * 365;

    /// <summary>Fewer crashes do not show how often they come, unless the silence is long.</summary>
    private const int FewestToJudge = 20;

    /// <summary>The rate is that of the nearest hundred crashes, or of four weeks if those have more.</summary>
    private const int NearestCrashes = 100;
    private const int NearestDays = 28;

    /// <summary>
    /// Records that come in bursts have silences of their own, which a stray's must be this many times.
    /// </summary>
    private const int TimesLongestSilence = 3;

    /// <summary>Real records of any density lose their last crash less often than this.</summary>
    private const double Chance = 1e-6;

    /// <param name="crashes">At least one, in order of date.</param>
    /// <param name="since">Where the user says that the records start, which vouches for crashes soon after.</param>
    /// <param name="until">The same for their end.</param>
    public static Crash[] Among(Crash[] crashes, DateOnly? since, DateOnly? until)
    {
        var days = Array.ConvertAll(crashes, crash => crash.Date.DayNumber);
        var daysPerDate = crashes.Max(crash => Coverage.LastDayOf(crash).DayNumber - crash.Date.DayNumber) + 1;
        int[] backwards = [.. Enumerable.Reverse(days).Select(day => -day)];

        var isStartGiven = days[0] - since?.DayNumber <= Coverage.NearLimitDays;
        var isEndGiven = until?.DayNumber - Coverage.LastDayOf(crashes[^1]).DayNumber <= Coverage.NearLimitDays;
        var early = isStartGiven ? 0 : CountAtStart(days, daysPerDate);
        var late = isEndGiven ? 0 : CountAtStart(backwards, daysPerDate);
        return [.. crashes[..early], .. InsideGaps(crashes[early..^late]), .. crashes[^late..]];
    }

    /// <param name="days">In rising order.</param>
    /// <param name="daysPerDate">How many days a date stands for, where it is only a month or a year.</param>
    private static int CountAtStart(int[] days, int daysPerDate)
    {
        var few = Math.Max(Math.Clamp(days.Length / Sparseness, 1, Handful), days.Length / CrashesPerStray);
        for (var count = Math.Min(few, (days.Length - 1) / 2); count > 0; count--)
        {
            if (days[count] - days[count - 1] > ShortestSilenceDays && AreCutOff(days, count, daysPerDate))
            {
                return count;
            }
        }

        return 0;
    }

    private static bool AreCutOff(int[] days, int count, int daysPerDate)
    {
        var silence = days[count] - days[count - 1];
        var isLong = silence > LongSilenceDays;
        if (!isLong && days.Length < FewestToJudge)
        {
            return false;
        }

        var nearest = Nearest(days.AsSpan(count));
        var span = nearest[^1] - nearest[0] + (double)daysPerDate;
        var longestSilence = nearest
            .Zip(nearest.Skip(1), (day, next) => next - day - daysPerDate)
            .DefaultIfEmpty()
            .Max();

        // Where the rate is steady, this is the chance that the nearest crashes all miss the silence.
        var chance = Math.Pow(span / (span + silence), nearest.Length - 1);

        // A short run at the usual rate is real records, with a gap after it.
        var expected = (days[count] - days[0] - silence + daysPerDate) * nearest.Length / span;
        var isSparse = count * Sparseness <= expected;
        var isHandfulOfDays = count <= Handful && daysPerDate == 1;
        var isFew = isLong || isSparse || isHandfulOfDays || (count == 1 && silence > daysPerDate);
        return isFew && chance < Chance && silence > TimesLongestSilence * longestSilence;
    }

    /// <summary>They stop short of the far end, which may have strays of its own.</summary>
    private static int[] Nearest(ReadOnlySpan<int> days)
    {
        var available = days.Length - Math.Min(Handful, days.Length / Sparseness);
        var count = Math.Min(NearestCrashes, available);
        while (count < available && (days[count] - days[0] < NearestDays || days[count] == days[count - 1]))
        {
            count++;
        }

        return days[..count].ToArray();
    }

    /// <summary>Those of a month that has next to none, between two such months of which one is a gap.</summary>
    private static IEnumerable<Crash> InsideGaps(Crash[] crashes)
    {
        var coverage = Coverage.Of(crashes, since: null, until: null);
        var counts = coverage.Counts;
        bool IsBare(int month) => counts[month] <= Handful && counts[month] * Sparseness <= coverage.Typical(month);
        bool IsLone(int month) =>
            counts[month] > 0
            && IsBare(month)
            && IsBare(month - 1)
            && IsBare(month + 1)
            && (coverage.IsGap(month - 1) || coverage.IsGap(month + 1));

        var axis = coverage.Months;
        var lone = Enumerable.Range(1, Math.Max(0, counts.Length - 2)).Where(IsLone).ToHashSet();
        return lone.Count == 0
            ? []
            : crashes.Where(crash => lone.Contains(axis.IndexOf(crash.Date.ToDateTime(TimeOnly.MinValue))));
    }
}
