using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Hotspots;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>The batches of the first origin come first, then those of the second, and so on.</summary>
/// <param name="Origins">The forecast's, then the rehearsal's or the rest of the backtest's.</param>
/// <param name="FirstSites">The first site of each of an origin's batches.</param>
internal sealed record HotspotPlan(HotspotFit Fit, int[] Origins, bool IsBacktest, string[] FirstSites, int LastCountedYear) : IPlan
{
    public Fan Fan() => new(Origins.Length * FirstSites.Length, Fit.Chains);
}

/// <summary>All that is needed to sample and forecast some sites from one origin.</summary>
/// <param name="HeldOut">For each site, the counts of the forecast years.</param>
internal sealed record Batch(HotspotModel Model, int Threshold, long Seed, int Chains, int Draws, bool WithCharts, SiteHistory[] Sites, int?[][] HeldOut);

internal sealed record BatchForecasts(SiteForecast[] Sites)
{
    /// <summary>Each site's forecast from before this round, or null if it still needs longer chains.</summary>
    public static async Task<SiteForecast?[]> SettledBeforeAsync(IArtifactStore store, Round round, Batch batch) => round.Index == 0
        ? new SiteForecast?[batch.Sites.Length]
        : Array.ConvertAll((await store.GetAsync<BatchForecasts>((round with { Index = round.Index - 1 }).Interim())).Sites, site => site.Convergence.IsReached() ? site : null);
}
