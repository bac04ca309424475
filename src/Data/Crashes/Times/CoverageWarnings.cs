using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Times;

/// <summary>What the user should know about the stretches of time that the records cover badly.</summary>
internal static class CoverageWarnings
{
    /// <summary>Real counts seldom fall by a fifth, so a year with less may be missing some months.</summary>
    private const double SuspectShareOfYear = 0.8;

    /// <summary>The incomplete years and months, which the tables of counts leave out.</summary>
    public static string[] PartPeriods(Coverage coverage)
    {
        if (!coverage.HasMonths)
        {
            return PartYears(coverage);
        }

        var span = $"The records run from {coverage.First:yyyy-MM-dd} to {coverage.Last:yyyy-MM-dd}";
        string AboutYears(string years) =>
            $"{span}. Counts by year leave out {years}, since part of a year would look like a safe one.";
        string AboutMonths(string months) => $"{span}. Counts by month leave out {months}, as incomplete.";

        var partYears = coverage.Years.Except(coverage.WholeYears());
        var partMonths = Months(coverage, month => !coverage.IsWholeMonth(month) && !coverage.IsGap(month));
        return [.. Words.About(partYears, AboutYears), .. Words.About(partMonths, AboutMonths)];
    }

    /// <summary>Months with no crashes or with few.</summary>
    public static string[] Irregularities(Coverage coverage)
    {
        var gaps = Months(coverage, coverage.IsGap);
        var thinMonths = Months(coverage, coverage.IsThin);
        return [.. Words.About(gaps, AboutGaps), .. Words.About(thinMonths, AboutThinMonths)];
    }

    public static string[] Strays(Crash[] strays)
    {
        var dates = strays.Select(crash => $"{CrashDate.Text(crash)} in row {crash.Row} of {crash.File}");
        return Words.About(dates, AboutStrays);
    }

    /// <summary>What was made of a --since or an --until that lies well outside the records.</summary>
    public static IEnumerable<string> Limits(Coverage coverage, Crash[] crashes, DateOnly? since, DateOnly? until)
    {
        bool IsFar(int days) => days > Coverage.NearLimitDays || coverage.IsOddlyQuiet(days);

        var first = crashes[0].Date;
        if (first.DayNumber - since?.DayNumber is { } before && IsFar(before))
        {
            var fact =
                $"--since is {Words.Count(before, "day")} before the first crash, of {CrashDate.Text(crashes[0])}";
            yield return AboutLimit(fact, coverage.IsFirstGiven);
        }

        var last = crashes.Max(Coverage.LastDayOf);
        if (until?.DayNumber - last.DayNumber is { } after && IsFar(after))
        {
            var fact = $"--until is {Words.Count(after, "day")} after the last crash, of {CrashDate.Text(crashes[^1])}";
            yield return AboutLimit(fact, coverage.IsLastGiven);
        }
    }

    private static string AboutLimit(string fact, bool isBelieved) =>
        isBelieved
            ? $"{fact}. Those days count as having had no crash; leave the option out if they were not recorded."
            : $"{fact}. That is too long to have had no crash, so those days are in no count.";

    /// <summary>For records that give only the year.</summary>
    private static string[] PartYears(Coverage coverage)
    {
        string WithCount(int year) => $"{year} ({Words.Count(coverage.CrashesIn(year), "crash")})";
        static string AboutPartial(string years) =>
            $"Counts by year leave out {years}, since part of a year would look like a safe one. "
            + "If a first or last year is whole, say so with --since or --until.";
        static string AboutThin(string years) =>
            $"There are far fewer crashes than usual in {years}, and no dates to show whether the records are whole. "
            + "They are counted as they are; --since and --until can leave a year out.";

        var whole = coverage.WholeYears();
        var partial = coverage.Years.Except(whole);
        var thin = whole.Where(year => coverage.IsThinYear(year, SuspectShareOfYear));
        return
        [
            .. Words.About(partial.Select(WithCount), AboutPartial),
            .. Words.About(thin.Select(WithCount), AboutThin),
        ];
    }

    private static string AboutGaps(string months) =>
        $"There is no crash at all in {months}. That is taken as a gap in the records, and not as zero.";

    private static string AboutThinMonths(string months) =>
        $"There are under half the usual crashes in {months}. "
        + "They are counted as they are; check that the records are complete.";

    private static string AboutStrays(string dates) =>
        $"Dates far from all the others are in no count: {dates}. Correct them if they are mistyped.";

    private static IEnumerable<string> Months(Coverage coverage, Func<int, bool> which) =>
        Enumerable.Range(0, coverage.Counts.Length).Where(which).Select(coverage.Months.Label);
}
