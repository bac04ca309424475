using System.Text.Json;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Reports.Hotspots;

/// <summary>summary.json. Its names are a contract, which docs/outputs.md lists.</summary>
internal static class HotspotSummary
{
    private const int FormatVersion = 1;

    public static byte[] ToJson(HotspotResult result)
    {
        var fit = result.Fit;
        return JsonSerializer.SerializeToUtf8Bytes(
            new
            {
                FormatVersion,
                Analysis = "hotspots",
                Model = fit.Method,
                fit.File,
                Sites = result.Forecasts.Sites.Length,
                fit.FirstYear,
                fit.Origin,
                Horizon = result.Forecasts.Sites[0].Years.Length,
                fit.Threshold,
                fit.RankBy,
                fit.Seed,
                fit.Chains,
                fit.Draws,
                result.RhatMax,
                result.EssMin,
                result.EssTailMin,
                Unconverged = result.Unconverged.Length,
                Warnings = HotspotWording.Warnings(result),
                fit.Choices,
                Apm = new { Covariates = fit.Apm.Terms, fit.Apm.Coefficients, fit.Apm.Dispersion, fit.Apm.DispersionError, fit.Apm.LogLikelihood },
                Learned = fit.Method == HotspotMethod.Auto ? fit.Model.Fading : null,
                Holdout = Scores(result.HoldOut, refitted: result.Rehearsal is not null),
                Backtest = Scores(result.BacktestScores, refitted: false),
            },
            Json.Indented);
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
