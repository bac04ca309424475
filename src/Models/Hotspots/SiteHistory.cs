namespace RoadRisk.Models.Hotspots;

/// <summary>What stage 2 knows of one site.</summary>
/// <param name="Counts">Consecutive years that end at the origin, where time is 0. Null where unknown.</param>
/// <param name="Expected">The APM's mean, above zero, for those years and for each year to forecast.</param>
internal sealed record SiteHistory(string Id, int?[] Counts, double[] Expected)
{
    /// <summary>The index of the last fitted year.</summary>
    public int Origin() => Counts.Length - 1;

    /// <summary>How many years there are to forecast.</summary>
    public int Horizon() => Expected.Length - Counts.Length;
}
