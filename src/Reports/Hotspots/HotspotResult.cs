using RoadRisk.Models;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Hotspots;

/// <summary>All that is known of a run before any site is sampled.</summary>
/// <param name="Apm">Without its mean for each cell.</param>
internal sealed record HotspotFit(
    string File,
    HotspotMethod Method,
    RankBy RankBy,
    int Threshold,
    long Seed,
    int Chains,
    int Draws,
    int FirstYear,
    int Origin,
    HotspotModel Model,
    ApmFit Apm,
    CumulativeResiduals Residuals,
    string[] Choices,
    string[] Warnings)
{
    /// <summary>These two are in the order of the sites' ids, and null where the table has none.</summary>
    public string[]? Names { get; init; }

    public Place?[]? Places { get; init; }
}

/// <summary>The forecasts made from one origin.</summary>
internal sealed record OriginForecasts(int Origin, SiteForecast[] Sites, RankedSite[] Ranked)
{
    public static OriginForecasts Of(int origin, SiteForecast[] sites, RankBy by) => new(origin, sites, Ranking.Of(sites, origin, by));
}

/// <param name="Rehearsal">Where the file has no later year: the whole model fitted again without the last year, to forecast it.</param>
/// <param name="Backtest">Every origin of a backtest, starting with that of <paramref name="Forecasts"/>; otherwise empty.</param>
internal sealed record HotspotResult(HotspotFit Fit, OriginForecasts Forecasts, OriginForecasts? Rehearsal, OriginForecasts[] Backtest)
{
    /// <summary>With fewer forecasts than this, a standard error is itself too uncertain to call a winner.</summary>
    public const int FewestToJudge = 20;

    public HoldOut? HoldOut { get; } = HoldOut.Of((Rehearsal ?? Forecasts).Ranked, Fit.Threshold);

    public HoldOut? BacktestScores { get; } = HoldOut.Of(Backtest.SelectMany(origin => origin.Ranked), Fit.Threshold);

    /// <summary>The fullest check there is.</summary>
    public HoldOut? Evidence => BacktestScores ?? HoldOut;

    public IEnumerable<RankedSite> EvidenceRows => Backtest.Length > 0 ? Backtest.SelectMany(origin => origin.Ranked) : (Rehearsal ?? Forecasts).Ranked;

    /// <summary>Each site's place in the order of ids.</summary>
    public Dictionary<string, int> Positions { get; } = Forecasts.Sites.Index().ToDictionary(site => site.Item.Site, site => site.Index);

    /// <summary>Against empirical Bayes, or against the last count where that is the model.</summary>
    public Contest? Contest()
    {
        var isEb = Fit.Method == HotspotMethod.Eb;
        double[] differences = [.. EvidenceRows.Select(row => row.Forecast.HeldOut).OfType<Comparison>().Select(held => held.Model.SquaredError() - held.LastCount.SquaredError())];
        return Evidence is not { } scores ? null : new Contest(
            "mean squared error", scores.Model.Mse, (isEb ? scores.LastCount : scores.Eb).Mse, isEb ? "the last count" : "empirical Bayes",
            scores.Forecasts < FewestToJudge ? Standing.Untested : isEb ? Studies.Contest.Judge(differences.Average(), Scores.PairedDifference(differences).Error) : Studies.Contest.Judge(scores.MseMinusEb, scores.MseMinusEbError));
    }

    /// <summary>Its name followed by its id, or its id alone.</summary>
    public string Label(SiteForecast site) => Fit.Names?[Positions[site.Site]] is { Length: > 0 } name ? $"{name} ({site.Site})" : site.Site;

    /// <summary>The ranking of the first forecast year.</summary>
    public ArraySegment<RankedSite> NextYear => new(Forecasts.Ranked, 0, Forecasts.Sites.Length);

    public SiteForecast[] Unconverged { get; } = Array.FindAll(Forecasts.Sites, site => !site.Convergence.IsReached());

    /// <summary>Of each site's rate next year.</summary>
    public Mixing Mixing { get; } = new([.. Forecasts.Sites.Select(site => new Monitored(site.Site, site.Convergence))], Forecasts.Sites.Max(site => site.DrawsPerChain), 0);
}
