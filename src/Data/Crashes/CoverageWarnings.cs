using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>What the user should know about the stretches of time that the records cover badly.</summary>
internal static class CoverageWarnings
{
    /// <summary>The incomplete years and months, which the tables of counts leave out.</summary>
    public static string[] PartPeriods(Coverage coverage)
    {
        var span = $"The records run from {coverage.First:yyyy-MM-dd} to {coverage.Last:yyyy-MM-dd}";
        string AboutYears(string years) =>
            $"{span}. Counts by year leave out {years}, since part of a year would look like a safe one.";
        string AboutMonths(string months) => $"{span}. Counts by month leave out {months}, as incomplete.";

        var allYears = Enumerable.Range(coverage.First.Year, coverage.Last.Year - coverage.First.Year + 1);
        var partYears = allYears.Except(coverage.WholeYears());
        var partMonths = Months(coverage, month => !coverage.IsWholeMonth(month) && !coverage.IsGap(month));
        return [.. Words.About(partYears, AboutYears), .. Words.About(partMonths, AboutMonths)];
    }

    /// <summary>Months with no crashes or with few, and dates far from the rest.</summary>
    public static string[] Irregularities(Coverage coverage, Crash[] crashes)
    {
        var gaps = Months(coverage, coverage.IsGap);
        var thinMonths = Months(coverage, coverage.IsThin);
        var strays = crashes
            .Where(crash => crash.Date < coverage.First || crash.Date > coverage.Last)
            .Select(crash => $"{crash.Date:yyyy-MM-dd} in row {crash.Row}");
        return
        [
            .. Words.About(gaps, AboutGaps),
            .. Words.About(thinMonths, AboutThinMonths),
            .. Words.About(strays, AboutStrays),
        ];
    }

    private static string AboutGaps(string months) =>
        $"There is no crash at all in {months}. That is taken as a gap in the records, and not as zero.";

    private static string AboutThinMonths(string months) =>
        $"There are under half the usual crashes in {months}. "
        + "They are counted as they are; check that the records are complete.";

    private static string AboutStrays(string dates) => $"Dates far from all the others are in no count: {dates}.";

    private static IEnumerable<string> Months(Coverage coverage, Func<int, bool> which) =>
        Enumerable.Range(0, coverage.Counts.Length).Where(which).Select(coverage.Months.Label);
}
