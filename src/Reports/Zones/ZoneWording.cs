using RoadRisk.Models;
using RoadRisk.Models.Zones;
using RoadRisk.Reports.Checks;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Zones;

/// <summary>The result in an analyst's words, shared by the terminal, the summary and the report.</summary>
internal static class ZoneWording
{
    /// <summary>A forecast count below this keeps its decimals, since rounding would change it too much.</summary>
    private const double SmallCount = 10;

    /// <summary>A month is named if the effect of rare events moved by more than this from the month before.</summary>
    private const double SuddenChange = 0.15;

    public static Digest Digest(ZoneResult result)
    {
        var setup = result.Setup;
        var highest = result.Zones.OrderByDescending(zone => zone.Sum.Mean).Take(Reports.Digest.TopRows);
        var mixingWarnings = MixingWording.Warnings(result.Mixing, setup.Chains);
        return new Digest(
            Headline: setup.IsCounts ? CountHeadline(result) : RateHeadline(result),
            Columns: Columns(result),
            Rows: [.. highest.Select(zone => Cell.Texts(Row(result, zone)))],
            NameColumn: 0,
            Evidence: [result.Series.Verdict(), MixingWording.Sentence(result.Mixing)],
            Choices: [.. setup.Choices, .. Disruptions(result)],
            Warnings: [.. setup.Warnings, .. mixingWarnings, .. result.Series.Warnings()]
        );
    }

    public static string[] Columns(ZoneResult result) =>
        ["Zone", result.Setup.IsCounts ? "Forecast" : "Forecast mean", "95% interval", "A year earlier", "Change"];

    public static Cell[] Row(ZoneResult result, ZoneSummary zone)
    {
        string Figure(double? value) =>
            result.Setup.IsCounts ? Figures.Fixed(value, decimals: 0) : Figures.Short(value);

        var expected = result.Expected(zone);
        var earlier = result.Earlier(zone);
        var lower = Figure(zone.Sum.Lower * result.PerPeriod);
        var upper = Figure(zone.Sum.Upper * result.PerPeriod);
        return
        [
            new(zone.Name + Caveat(result, zone)),
            new(Amount(result, expected), expected),
            new($"{lower}–{upper}", zone.Sum.Upper),
            new(Figure(earlier), earlier),
            new(Figures.Change(expected, earlier), earlier > 0 ? expected / earlier : null),
        ];
    }

    /// <summary>A forecast count or rate.</summary>
    public static string Amount(ZoneResult result, double value)
    {
        var needsDecimals = !result.Setup.IsCounts || value < SmallCount;
        return needsDecimals ? Figures.Short(value) : Figures.Fixed(value, decimals: 0);
    }

    private static string Caveat(ZoneResult result, ZoneSummary zone)
    {
        if (result.Series.Unconverged.Contains(zone.Name))
        {
            return Phrases.UnconvergedMark;
        }

        return result.Setup.HasData(zone.Name, result.Series.Origin) ? "" : " (no data)";
    }

    private static string CountHeadline(ZoneResult result)
    {
        var comparison = "";
        if (result.Earlier(result.Total) is { } earlier)
        {
            var when = result.Series.Horizon > ZonePanel.Season ? "at the last year's pace" : "a year earlier";
            comparison = $", against {earlier:N0} {when}";
        }

        var total = result.Total.Sum;
        var where = result.Zones.Length == 1 ? "" : " across all zones";
        return $"Expect about {total.Mean:N0} crashes ({Phrases.Interval(total)}){where} "
            + $"in {result.Series.Ahead}{comparison}.";
    }

    private static string RateHeadline(ZoneResult result)
    {
        var highest = result.Highest;
        var rate = Amount(result, result.Expected(highest));
        var where = result.Zones.Length == 1 ? "" : $" in {highest.Name}, the highest,";
        return $"Expect a mean rate of about {rate}{where} in {result.Series.Ahead}.";
    }

    /// <summary>Names the months in which a rare event began or changed sharply.</summary>
    private static IEnumerable<string> Disruptions(ZoneResult result)
    {
        var months = new SortedSet<int>();
        foreach (var group in result.Groups)
        {
            for (var month = 1; month < group.Disruption.Length; month++)
            {
                if (Math.Abs(group.Disruption[month] - group.Disruption[month - 1]) > SuddenChange)
                {
                    months.Add(month);
                }
            }
        }

        if (months.Count > 0)
        {
            var labels = Words.List(months.Select(result.Setup.Axis.Label));
            yield return $"Took the sudden changes across all zones in {labels} as rare events, "
                + "and not as season or noise. The intervals assume no new one.";
        }
    }
}
