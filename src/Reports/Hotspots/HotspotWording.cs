using RoadRisk.Models;
using RoadRisk.Models.Hotspots;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

/// <summary>The result in an analyst's words, shared by the terminal, the summary and the report.</summary>
internal static class HotspotWording
{
    public static string Crashes(int count) => Words.Count(count, "crash");

    public static int LikelyToExceed(HotspotResult result) => result.NextYear.Count(row => row.Forecast.PExceed > 0.5);

    public static string Headline(HotspotResult result)
    {
        var (likely, sites) = (LikelyToExceed(result), result.NextYear.Count);
        var what = result.Fit.Threshold == 0 ? "a crash" : $"more than {Crashes(result.Fit.Threshold)}";
        var who = sites == 1 ? $"The site is{(likely == 0 ? " not" : "")}" : $"{(likely == 0 ? "None" : $"{likely:N0}")} of {sites:N0} sites {(likely > 1 ? "are" : "is")}";
        return $"{who} more likely than not to have {what} in {result.Fit.Origin + 1}.";
    }

    public static string RankedBy(HotspotFit fit) => fit.RankBy switch
    {
        RankBy.Mean => "forecast crashes",
        RankBy.Excess => "the excess over similar sites",
        _ => $"the chance of more than {Crashes(fit.Threshold)}",
    };

    public static string Verdict(HotspotResult result)
    {
        if (result.Evidence is not { } scores)
        {
            return "The forecasts could not be checked: that takes a year of counts to hold out, and an earlier one with crashes.";
        }

        var errors = result.Fit.Method == HotspotMethod.Eb ? "" : $"{Figures.Short(scores.Eb.Mse)} for empirical Bayes and ";
        var judgement = result.Fit.Method == HotspotMethod.Eb ? "" : $" {result.Contest()?.Judgement()}";
        return $"Checked on {Words.Years(scores.Years[0], scores.Years[^1])}, which the {(result.Rehearsal is null ? "model" : "model, fitted again without it,")} had not seen: "
            + $"mean squared error {Figures.Short(scores.Model.Mse)}, against {errors}{Figures.Short(scores.LastCount.Mse)} for the last count.{judgement} "
            + $"{Figures.Percent(scores.Model.Coverage)} of counts fell in their 95% interval.";
    }

    public static string Mixing(HotspotResult result) =>
        $"{(result.Unconverged.Length == 0 ? "Every site converged" : $"{Words.Count(result.Unconverged.Length, "site")} did not converge")}: "
        + $"R-hat at most {Figures.Fixed(result.Mixing.RhatMax(), 3)}, and at least {Figures.Fixed(result.Mixing.EssMin(), 0)} effective draws.";

    public static string[] Warnings(HotspotResult result)
    {
        var warnings = result.Fit.Warnings.ToList();
        if (result.Unconverged.Length > 0)
        {
            warnings.Add(MixingViews.Shortfall(Array.ConvertAll(result.Unconverged, site => site.Site), "site"));
        }

        var checks = result.Backtest.Skip(1).Append(result.Rehearsal).Sum(origin => origin?.Sites.Count(site => !site.Convergence.IsReached()));
        if (checks > 0)
        {
            warnings.Add($"The chains behind {Words.Count(checks.Value, "forecast")} of the hold-out check did not converge, so its scores are rough. Raise --draws.");
        }

        if (result.Evidence is { Forecasts: >= HotspotResult.FewestToJudge, Model.Coverage: < 0.9 and var coverage })
        {
            warnings.Add($"Only {Figures.Percent(coverage)} of held-out counts fell in their 95% interval, so take the intervals and chances as overconfident.");
        }

        return [.. warnings];
    }

    public static Digest Digest(HotspotResult result) => new(
        Headline(result),
        ["Rank", "Site", $"P(>{result.Fit.Threshold})", "Forecast", "95% interval", "Excess", "Last count"],
        [.. result.NextYear.Take(10).Select(row => (string[])
        [
            $"{row.Rank}", result.Label(row.Site) + (row.Site.Convergence.IsReached() ? "" : " (unconverged)"), Figures.Chance(row.Forecast.PExceed), Figures.Fixed(row.Forecast.Mean, 1),
            $"{row.Forecast.Lower}–{row.Forecast.Upper}", Figures.Fixed(row.Forecast.Excess(), 1), Figures.Fixed(row.Site.LastCount, 0),
        ])],
        NameColumn: 1,
        [Verdict(result), Mixing(result)],
        result.Fit.Choices,
        Warnings(result));
}
