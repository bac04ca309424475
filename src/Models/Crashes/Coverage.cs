using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Crashes;

/// <summary>The stretch of time that crash records cover, and which whole years and months in it can be counted.</summary>
/// <param name="Counts">The crashes in each month from that of <paramref name="First"/>.</param>
internal sealed record Coverage(DateOnly First, DateOnly Last, int[] Counts, bool IsFirstGiven, bool IsLastGiven)
{
    /// <summary>A stretch with no crash is put down to chance while fewer than this many were to be expected in it.</summary>
    private const double ByChance = 6;

    /// <summary>A few crashes beyond a gap of this many years have mistyped dates, and don't stretch the period.</summary>
    private const int StrayYears = 3;

    public TimeAxis Months => TimeAxis.From(First.ToDateTime(default), TimeAxis.Month);

    /// <param name="crashes">At least one, in order of date.</param>
    /// <param name="since">Where the user says that the records start or end, in place of the first and the last crash.</param>
    public static Coverage Of(Crash[] crashes, DateOnly? since, DateOnly? until)
    {
        var (start, end, few) = (0, crashes.Length - 1, crashes.Length / 100);
        for (var i = 1; i < crashes.Length; i++)
        {
            var isGap = crashes[i].Date > crashes[i - 1].Date.AddYears(StrayYears);
            (start, end) = (isGap && i <= few ? i : start, isGap && crashes.Length - i <= few ? Math.Min(end, i - 1) : end);
        }

        var (first, last) = (crashes[start].Date, crashes[end].HasDay ? crashes[end].Date : crashes[end].Date.AddMonths(1).AddDays(-1));

        // A limit far outside the records only filters them; it does not vouch for the years between.
        var (from, to) = (since > first.AddMonths(-12) ? since : null, until < last.AddMonths(12) ? until : null);
        var rate = (end - start + 1.0) / (last.DayNumber - first.DayNumber + 1);
        (from, to) = ((first.DayNumber - from?.DayNumber) * rate < 2 * ByChance ? from : null, (to?.DayNumber - last.DayNumber) * rate < 2 * ByChance ? to : null);
        var axis = TimeAxis.From((from ?? first).ToDateTime(default), TimeAxis.Month);
        var counts = new int[axis.IndexOf((to ?? last).ToDateTime(default)) + 1];
        Array.ForEach(crashes[start..(end + 1)], crash => counts[axis.IndexOf(crash.Date.ToDateTime(default))]++);
        return new Coverage(from ?? first, to ?? last, counts, from is not null, to is not null);
    }

    /// <summary>What the months around it would lead one to expect.</summary>
    public double Typical(int month) => Counts.Skip(month - 12).Take(25).Where(count => count > 0).Select(count => (double)count).DefaultIfEmpty(Counts.Average()).Median();

    /// <summary>It has no crash where many were to be expected, so it was not recorded.</summary>
    public bool IsGap(int month) => Counts[month] == 0 && Typical(month) >= 2 * ByChance;

    public bool IsThin(int month) => Counts[month] > 0 && Typical(month) >= 30 && Counts[month] < Typical(month) / 2 && IsWholeMonth(month);

    public bool IsWholeMonth(int month) => DateOnly.FromDateTime(Months[month]) is var start && IsCovered(start, start.AddMonths(1).AddDays(-1)) && !IsGap(month);

    public int[] WholeYears() =>
    [
        .. Enumerable.Range(First.Year, Last.Year - First.Year + 1)
            .Where(year => IsCovered(new DateOnly(year, 1, 1), new DateOnly(year, 12, 31)) && !Enumerable.Range(0, Counts.Length).Any(month => Months[month].Year == year && IsGap(month))),
    ];

    /// <summary>The days at its ends that the records don't reach are a fiftieth of it, or few enough to have had no crash by chance.</summary>
    private bool IsCovered(DateOnly start, DateOnly end)
    {
        var (days, rate) = (end.DayNumber - start.DayNumber + 1, Counts.Sum() / (Last.DayNumber - First.DayNumber + 1.0));
        bool IsSlight(int missing, bool isGiven) => missing <= days / 50 || (!isGiven && missing * rate < ByChance && missing < days / 3);
        return IsSlight(First.DayNumber - start.DayNumber, IsFirstGiven) && IsSlight(end.DayNumber - Last.DayNumber, IsLastGiven);
    }
}
