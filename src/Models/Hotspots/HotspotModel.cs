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
    /// <summary>
    /// The default threshold comes from this many years: recent ones, and more than a single odd one.
    /// </summary>
    public const int ThresholdYears = 3;

    /// <summary>At most one count in this many exceeds the default threshold, which is 5%.</summary>
    public const int CountsPerExceedance = 20;

    public static HotspotModel Fit(HotspotMethod method, SiteHistory[] sites, double dispersion)
    {
        var fading = method switch
        {
            HotspotMethod.Auto => FadingFit.Learn(sites, dispersion),
            HotspotMethod.Eb => Fading.None,
            _ => null,
        };
        return new HotspotModel(dispersion, fading);
    }

    /// <summary>
    /// The smallest count that at most 5% of sites exceeded, over the last three years that have counts.
    /// </summary>
    public static int DefaultThreshold(SitePanel panel, int origin)
    {
        var cells = panel.CountedCells(origin);
        var years = cells.Select(panel.YearOf).Distinct().Order();
        var since = years.TakeLast(ThresholdYears).First();

        var recentCells = cells.Where(cell => panel.YearOf(cell) >= since);
        int[] counts = [.. recentCells.Select(cell => panel.Counts[cell].GetValueOrDefault())];
        Array.Sort(counts);

        var mayExceed = counts.Length / CountsPerExceedance;
        return counts[^(mayExceed + 1)];
    }

    public SiteModel ForSites() => Fading is null ? new PaperModel(Dispersion) : new FadingModel(Dispersion, Fading);
}
