using RoadRisk.Models.Hotspots;

namespace RoadRisk.Reports.Hotspots;

/// <summary>summary.json.</summary>
internal static class HotspotSummary
{
    public static byte[] ToJson(HotspotResult result)
    {
        var fit = result.Fit;
        var details = new
        {
            fit.File,
            Sites = result.Forecasts.Sites.Length,
            fit.FirstYear,
            fit.Origin,
            result.Horizon,
            fit.Threshold,
            fit.RankBy,
            fit.Chains,
            fit.Draws,
            Apm = new
            {
                Covariates = fit.Apm.Terms,
                fit.Apm.Coefficients,
                fit.Apm.Dispersion,
                fit.Apm.DispersionError,
                fit.Apm.LogLikelihood,
            },
            Learned = fit.Method == HotspotMethod.Auto ? fit.Model.Fading : null,
            Holdout = Scores(result.HoldOut, refitted: result.Rehearsal is not null),
            Backtest = Scores(result.BacktestScores, refitted: false),
        };
        var digest = HotspotWording.Digest(result);
        return Summary.ToJson("hotspots", Json.Word(fit.Method), fit.Seed, result.Mixing, digest, details);
    }

    private static object? Scores(HoldOut? scores, bool refitted)
    {
        if (scores is null)
        {
            return null;
        }

        return new
        {
            scores.Years,
            Refitted = refitted,
            scores.Forecasts,
            scores.Model,
            scores.Eb,
            scores.LastCount,
            scores.Apm,
            scores.MseMinusEb,
            scores.MseMinusEbError,
            scores.Exceedance,
        };
    }
}
