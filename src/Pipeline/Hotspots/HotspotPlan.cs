using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Hotspots;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>The batches of the first origin come first, then those of the second, and so on.</summary>
/// <param name="Origins">The forecast's, then the rehearsal's or the rest of the backtest's.</param>
/// <param name="FirstSites">The first site of each of an origin's batches.</param>
internal sealed record HotspotPlan(
    HotspotFit Fit,
    int[] Origins,
    bool IsBacktest,
    string[] FirstSites,
    int LastCountedYear
) : IPlan
{
    public Fan Fan() => new(Parts: Origins.Length * FirstSites.Length, Fit.Chains);

    /// <summary>The first origin's batch that would hold a site of this name.</summary>
    public int BatchOf(string site)
    {
        var found = Array.BinarySearch(FirstSites, site, StringComparer.Ordinal);
        if (found >= 0)
        {
            return found;
        }

        var nextBatch = ~found;
        return Math.Max(0, nextBatch - 1);
    }
}

/// <summary>All that is needed to sample and forecast some sites from one origin.</summary>
/// <param name="HeldOut">For each site, the counts of the forecast years.</param>
internal sealed record Batch(
    HotspotModel Model,
    int Threshold,
    long Seed,
    int Chains,
    int Draws,
    bool WithCharts,
    SiteHistory[] Sites,
    int?[][] HeldOut
)
{
    /// <summary>Each round's chains are twice as long as the last's.</summary>
    public int DrawsIn(Round round) => Draws << round.Index;
}

internal sealed record BatchForecasts(SiteForecast[] Sites)
{
    /// <summary>Each site's forecast from before this round, or null if it still needs longer chains.</summary>
    public static async Task<SiteForecast?[]> SettledBeforeAsync(IArtifactStore store, Round round, Batch batch)
    {
        if (round.Index == 0)
        {
            return new SiteForecast?[batch.Sites.Length];
        }

        var previous = round with { Index = round.Index - 1 };
        var interim = await store.GetAsync<BatchForecasts>(previous.Interim());
        return Array.ConvertAll(interim.Sites, site => site.Convergence.IsReached() ? site : null);
    }
}
