namespace RoadRisk.Models.Hotspots;

internal enum HotspotMethod
{
    Auto,
    Paper,
    Eb,
}

/// <summary>Everything that stage 2 needs besides a site's own history.</summary>
/// <param name="Fading">Null for the paper's model, whose priors are fixed.</param>
internal sealed record HotspotModel(double Dispersion, Fading? Fading)
{
    public static HotspotModel Fit(HotspotMethod method, SiteHistory[] sites, double dispersion) => new(dispersion, method switch
    {
        HotspotMethod.Auto => FadingFit.Learn(sites, dispersion),
        HotspotMethod.Eb => Fading.None,
        _ => null,
    });

    /// <summary>The smallest count that at most 5% of sites exceeded, over the last three years that have counts.</summary>
    public static int DefaultThreshold(SitePanel panel, int origin)
    {
        var cells = panel.CountedCells(origin);
        var since = cells.Select(panel.YearOf).Distinct().Order().TakeLast(3).First();
        int[] counts = [.. cells.Where(cell => panel.YearOf(cell) >= since).Select(cell => panel.Counts[cell].GetValueOrDefault())];
        Array.Sort(counts);
        return counts[^(counts.Length / 20 + 1)];
    }

    public SiteModel ForSites() => Fading is null ? new PaperModel(Dispersion) : new FadingModel(Dispersion, Fading);
}
