using RoadRisk.Models.Hotspots;

namespace RoadRisk.Reports.Hotspots;

internal static class HotspotSummary
{
    public static byte[] ToJson(HotspotResult result)
    {
        var fit = result.Fit;
        return Summary.ToJson("hotspots", Json.Word(fit.Method), fit.Seed, result.Mixing, HotspotWording.Digest(result), new
        {
            fit.File,
            Sites = result.Forecasts.Sites.Length,
            fit.FirstYear,
            fit.Origin,
            Horizon = result.Forecasts.Sites[0].Years.Length,
            fit.Threshold,
            fit.RankBy,
            fit.Chains,
            fit.Draws,
            Apm = new { Covariates = fit.Apm.Terms, fit.Apm.Coefficients, fit.Apm.Dispersion, fit.Apm.DispersionError, fit.Apm.LogLikelihood },
            Learned = fit.Method == HotspotMethod.Auto ? fit.Model.Fading : null,
            Holdout = Scores(result.HoldOut, refitted: result.Rehearsal is not null),
            Backtest = Scores(result.BacktestScores, refitted: false),
        });
    }

    private static object? Scores(HoldOut? scores, bool refitted) => scores is null ? null : new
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
