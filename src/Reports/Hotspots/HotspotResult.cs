using RoadRisk.Models;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Hotspots;

/// <summary>The forecasts made from one origin.</summary>
internal sealed record OriginForecasts(int Origin, SiteForecast[] Sites, RankedSite[] Ranked)
{
    public static OriginForecasts Of(int origin, SiteForecast[] sites, RankBy by) =>
        new(origin, sites, Ranking.Of(sites, origin, by));
}

/// <param name="Rehearsal">
/// Where the file has no later year: the whole model fitted again without the last year, to forecast it.
/// </param>
/// <param name="Backtest">
/// Every origin of a backtest, starting with that of <paramref name="Forecasts"/>; otherwise empty.
/// </param>
internal sealed record HotspotResult(
    HotspotFit Fit,
    OriginForecasts Forecasts,
    OriginForecasts? Rehearsal,
    OriginForecasts[] Backtest
)
{
    /// <summary>With fewer forecasts than this, a standard error is itself too uncertain to call a winner.</summary>
    public const int FewestToJudge = 20;

    public HoldOut? HoldOut { get; } = HoldOut.Of((Rehearsal ?? Forecasts).Ranked, Fit.Threshold);

    public HoldOut? BacktestScores { get; } = HoldOut.Of(Backtest.SelectMany(origin => origin.Ranked), Fit.Threshold);

    /// <summary>The fullest check there is.</summary>
    public HoldOut? Evidence => BacktestScores ?? HoldOut;

    /// <summary>Each site's place in the order of ids.</summary>
    public Dictionary<string, int> Positions { get; } =
        Forecasts.Sites.Index().ToDictionary(site => site.Item.Site, site => site.Index);

    public int FirstForecastYear => Fit.Origin + 1;

    /// <summary>How many years are forecast.</summary>
    public int Horizon => Forecasts.Sites[0].Years.Length;

    /// <summary>The ranking of the first forecast year.</summary>
    public ArraySegment<RankedSite> NextYear => new(Forecasts.Ranked, 0, Forecasts.Sites.Length);

    /// <summary>Of each site's rate next year.</summary>
    public Mixing Mixing { get; } = MixingOf(Forecasts.Sites);

    /// <summary>The forecasts that <see cref="Evidence"/> scores.</summary>
    public IEnumerable<Comparison> HeldOut()
    {
        var rows = Backtest.Length > 0 ? Backtest.SelectMany(origin => origin.Ranked) : (Rehearsal ?? Forecasts).Ranked;
        return rows.Select(row => row.Forecast.HeldOut).OfType<Comparison>();
    }

    /// <summary>Against empirical Bayes, or against the last count where that is the model.</summary>
    public Contest? Contest()
    {
        if (Evidence is not { } scores)
        {
            return null;
        }

        var isEb = Fit.Method == HotspotMethod.Eb;
        var simple = isEb ? scores.LastCount : scores.Eb;
        var method = isEb ? "the last count" : "empirical Bayes";
        return new Contest("mean squared error", scores.Model.Mse, simple.Mse, method, Judge(scores));
    }

    public string? NameOf(SiteForecast site) => Fit.Names?[Positions[site.Site]];

    public Place? PlaceOf(SiteForecast site) => Fit.Places?[Positions[site.Site]];

    /// <summary>Its name followed by its id, or its id alone.</summary>
    public string Label(SiteForecast site) =>
        NameOf(site) is { Length: > 0 } name ? $"{name} ({site.Site})" : site.Site;

    /// <summary>The part of <see cref="NextYear"/> that can go on a map.</summary>
    public IEnumerable<(RankedSite Row, Place Place)> Placed()
    {
        foreach (var row in NextYear)
        {
            if (PlaceOf(row.Site) is { } place)
            {
                yield return (row, place);
            }
        }
    }

    private Standing Judge(HoldOut scores)
    {
        if (scores.Forecasts < FewestToJudge)
        {
            return Standing.Untested;
        }

        if (Fit.Method != HotspotMethod.Eb)
        {
            return Studies.Contest.Judge(scores.MseMinusEb, scores.MseMinusEbError);
        }

        double[] differences = [.. HeldOut().Select(held => held.Model.SquaredError() - held.LastCount.SquaredError())];
        return Studies.Contest.Judge(differences.Average(), Scores.PairedDifference(differences).Error);
    }

    private static Mixing MixingOf(SiteForecast[] sites)
    {
        var rates = Array.ConvertAll(sites, site => new Monitored(site.Site, site.Convergence));
        return new Mixing(rates, DrawsPerChain: sites.Max(site => site.DrawsPerChain), Divergences: 0);
    }
}
