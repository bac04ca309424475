namespace RoadRisk.Models.Zones;

/// <summary>
/// The default priors of <c>auto</c>. On its scale 0.01 is a change of 1% in any zone, so most are fixed numbers.
/// Those of rare events are in <see cref="Disruptions"/>.
/// </summary>
/// <remarks>
/// A log-normal has 95% of its mass within a factor of 7 of its median if its log sd is 1, and of 19 if it is 1.5.
/// </remarks>
internal static class AutoPriors
{
    /// <summary>W, a variance. A monthly step of 1% lets a zone's own level wander by about 3.5% in a year.</summary>
    public static readonly Prior Drift = Prior.LogNormal(median: 0.01 * 0.01, logSd: 1.5);

    /// <summary>σ₃. A monthly step of 1.5% lets near zones wander together by about 5% in a year.</summary>
    public static readonly Prior SharedDriftSd = Prior.LogNormal(median: 0.015, logSd: 1);

    /// <summary>A shock of about 3% that near zones share, and that is gone the next month.</summary>
    public static readonly Prior SharedNoiseSd = Prior.LogNormal(median: 0.03, logSd: 1);

    /// <summary>The part of each sine's or cosine's coefficient that all zones share is about 3%.</summary>
    public static readonly Prior RegionalSeasonSd = Prior.LogNormal(median: 0.03, logSd: 1.25);

    /// <summary>
    /// σ of each sine or cosine. A zone departs from the regional coefficient by about 2%, so that eleven terms are
    /// pooled across the zones unless the data say otherwise.
    /// </summary>
    public static readonly Prior SeasonalSd = Prior.LogNormal(median: 0.02, logSd: 1);

    /// <summary>
    /// V, a variance. For counts its centre follows from their mean. For rates it is only a rough estimate from
    /// month-to-month changes, and the prior is wider.
    /// </summary>
    public static Prior Noise(ScaledZone zone, bool isCounts) =>
        Prior.LogNormal(median: zone.TypicalNoise, logSd: isCounts ? 1 : 1.5);

    /// <summary>φ, per km. At its median, zones a typical distance apart have a correlation of 0.6.</summary>
    public static Prior Decay(double typicalKm) => Prior.LogNormal(median: 0.5 / typicalKm, logSd: 1.5);
}
