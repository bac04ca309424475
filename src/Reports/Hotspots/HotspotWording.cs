using RoadRisk.Models;
using RoadRisk.Models.Hotspots;
using RoadRisk.Reports.Checks;

namespace RoadRisk.Reports.Hotspots;

/// <summary>The result in an analyst's words, shared by the terminal, the summary and the report.</summary>
internal static class HotspotWording
{
    /// <summary>95% intervals that hold less than this share of the counts get a warning.</summary>
    private const double PoorCoverage = 0.9;

    public static Digest Digest(HotspotResult result) =>
        new(
            Headline(result),
            Columns:
            [
                "Rank",
                "Site",
                $"P(>{result.Fit.Threshold})",
                "Forecast",
                "95% interval",
                "Excess",
                "Last count",
            ],
            Rows: [.. result.NextYear.Take(Reports.Digest.TopRows).Select(row => Row(result, row))],
            NameColumn: 1,
            Evidence: [Verdict(result), Mixing(result)],
            Choices: result.Fit.Choices,
            Warnings: Warnings(result)
        );

    public static string Crashes(int count) => Words.Count(count, "crash");

    public static string MapMeaning(HotspotResult result) => $"Crashes forecast in {result.FirstForecastYear}";

    public static string RankedBy(HotspotFit fit) =>
        fit.RankBy switch
        {
            RankBy.Mean => "forecast crashes",
            RankBy.Excess => "the excess over similar sites",
            _ => $"the chance of more than {Crashes(fit.Threshold)}",
        };

    public static string Verdict(HotspotResult result)
    {
        if (result.Evidence is not { } scores)
        {
            return "The forecasts could not be checked: "
                + "that takes a year of counts to hold out, and an earlier one with crashes.";
        }

        var rivals = $"{Figures.Short(scores.LastCount.Mse)} for the last count.";
        if (result.Fit.Method != HotspotMethod.Eb)
        {
            rivals = $"{Figures.Short(scores.Eb.Mse)} for empirical Bayes and {rivals} {result.Contest()?.Judgement()}";
        }

        var years = Words.Years(scores.Years[0], scores.Years[^1]);
        var check = Phrases.CheckedOn(years, wasRefitted: result.Rehearsal is not null);
        return $"{check}: mean squared error {Figures.Short(scores.Model.Mse)}, against {rivals} "
            + $"{Figures.Percent(scores.Model.Coverage)} of counts fell in their 95% interval.";
    }

    public static string Mixing(HotspotResult result) => MixingWording.Sentence(result.Mixing, "site");

    private static string Headline(HotspotResult result)
    {
        var likely = result.NextYear.Count(row => row.Forecast.PExceed > 0.5);
        var sites = result.NextYear.Count;
        var who = (sites, likely) switch
        {
            (1, 0) => "The site is not",
            (1, _) => "The site is",
            (_, 0) => $"None of {sites:N0} sites is",
            (_, 1) => $"1 of {sites:N0} sites is",
            _ => $"{likely:N0} of {sites:N0} sites are",
        };
        var what = result.Fit.Threshold == 0 ? "a crash" : $"more than {Crashes(result.Fit.Threshold)}";
        return $"{who} more likely than not to have {what} in {result.FirstForecastYear}.";
    }

    private static string[] Row(HotspotResult result, RankedSite row)
    {
        var mark = row.Site.Convergence.IsReached() ? "" : Phrases.UnconvergedMark;
        return
        [
            $"{row.Rank}",
            result.Label(row.Site) + mark,
            Figures.Chance(row.Forecast.PExceed),
            Figures.Fixed(row.Forecast.Mean, decimals: 1),
            $"{row.Forecast.Lower}–{row.Forecast.Upper}",
            Figures.Fixed(row.Forecast.Excess(), decimals: 1),
            Figures.Fixed(row.Site.LastCount, decimals: 0),
        ];
    }

    private static string[] Warnings(HotspotResult result)
    {
        var warnings = result.Fit.Warnings.ToList();
        var unconverged = result.Mixing.Unconverged();
        if (unconverged.Length > 0)
        {
            warnings.Add(MixingWording.Shortfall(Array.ConvertAll(unconverged, site => site.Name), "site"));
        }

        var roughChecks = UnconvergedInChecks(result);
        if (roughChecks > 0)
        {
            warnings.Add(
                $"The chains behind {Words.Count(roughChecks, "forecast")} of the hold-out check did not converge, "
                    + "so its scores are rough. Raise --draws."
            );
        }

        if (result.Evidence is { Forecasts: >= HotspotResult.FewestToJudge, Model.Coverage: < PoorCoverage } scores)
        {
            warnings.Add(
                $"Only {Figures.Percent(scores.Model.Coverage)} of held-out counts fell in their 95% interval, "
                    + "so take the intervals and chances as overconfident."
            );
        }

        return [.. warnings];
    }

    /// <summary>A backtest's first origin is the forecast itself, which has a warning of its own.</summary>
    private static int UnconvergedInChecks(HotspotResult result)
    {
        var origins = result.Backtest.Skip(1).Append(result.Rehearsal).OfType<OriginForecasts>();
        return origins.SelectMany(origin => origin.Sites).Count(site => !site.Convergence.IsReached());
    }
}
