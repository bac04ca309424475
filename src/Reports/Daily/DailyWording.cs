using RoadRisk.Models;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Scoring;
using static RoadRisk.Reports.Daily.DailyResult;

namespace RoadRisk.Reports.Daily;

/// <summary>The result in an analyst's words, shared by the terminal, the summary and the report.</summary>
internal static class DailyWording
{
    public static readonly string[] Weekdays =
    [
        "Monday",
        "Tuesday",
        "Wednesday",
        "Thursday",
        "Friday",
        "Saturday",
        "Sunday",
    ];

    /// <summary>Up to two months ahead the digest lists weeks, and beyond that months.</summary>
    private const int MostDaysListedByWeek = 62;

    /// <summary>A year of months.</summary>
    private const int MaxPeriods = 12;

    public static Digest Digest(DailyResult result) =>
        new(
            Headline(result),
            Columns: [result.HasSeveralSeries ? "Series" : "Days", "Forecast", "95% interval"],
            Rows: result.HasSeveralSeries ? RowsBySeries(result) : RowsByPeriod(result),
            NameColumn: 0,
            Evidence: [result.Series.Verdict()],
            Choices: [.. result.Setup.Choices, .. ChoicesByBic(result)],
            Warnings: [.. result.Setup.Warnings, .. result.Series.Warnings()]
        );

    public static string Describe(DailyResult result, Candidate candidate)
    {
        var harmonics = Words.Count(candidate.Harmonics, "harmonic");
        var trend = result.TrendEnd(candidate) is { } day ? $"a trend up to {day}" : "no trend";
        return $"variant {candidate.Variant} with {harmonics}, {candidate.Order} errors and {trend}";
    }

    /// <summary>Such as +4.0% or −12.5%.</summary>
    public static string Signed(double share) => $"{100 * share:+0.0;−0.0;0.0}%";

    public static string SignedRange(Estimate change) => $"{Signed(change.Lower)} to {Signed(change.Upper)}";

    private static string Headline(DailyResult result)
    {
        var largest = result.Largest;
        var total = TotalOf(largest);
        var where = result.HasSeveralSeries ? $" in {NameOf(largest)}, the highest," : "";
        var perDay = Figures.Short(total.Mean / result.Series.Horizon);
        return $"Expect about {total.Mean:N0} crashes ({Phrases.Interval(total)}){where} "
            + $"in {result.Series.Ahead}, or {perDay} a day.";
    }

    private static string[][] RowsBySeries(DailyResult result)
    {
        var largest = result.Fits.OrderByDescending(fit => TotalOf(fit).Mean).Take(Reports.Digest.TopRows);
        return [.. largest.Select(fit => Row(NameOf(fit), TotalOf(fit)))];
    }

    private static string[][] RowsByPeriod(DailyResult result)
    {
        string Days(Total total) => result.Setup.Axis.Span(total.First, total.First + total.Days - 1);

        var period = result.Series.Horizon > MostDaysListedByWeek ? "month" : "week";
        var totals = result.Largest.Totals.Where(total => total.Period == period).Take(MaxPeriods);
        return [.. totals.Select(total => Row(Days(total), total.Sum))];
    }

    private static string[] Row(string name, Estimate crashes) =>
        [name, $"{crashes.Mean:N0}", Phrases.Interval(crashes)];

    private static IEnumerable<string> ChoicesByBic(DailyResult result)
    {
        if (result.Setup.Method != DailyMethod.Paper)
        {
            yield break;
        }

        foreach (var fit in result.Fits.Take(Reports.Digest.TopRows))
        {
            yield return $"For {NameOf(fit)}, BIC chose {Describe(result, fit.Candidates[0])}.";
        }
    }
}
