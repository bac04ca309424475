using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The default priors of <c>paper</c> and <c>single</c>. Those of Hewett et al., section 5, suit only rates near 6 in
/// zones 10 km apart. These models' scales have no natural unit, so the priors are measured against the data's noise.
/// </summary>
/// <remarks>
/// A log-normal has 95% of its mass within a factor of 7 of its median if its log sd is 1, and of 50 if it is 2. The
/// variances get the wider one, since the paper's priors for them are vague.
/// </remarks>
internal static class PaperPriors
{
    /// <summary>The rate that the paper's priors suit.</summary>
    private const double PaperRate = 6;

    /// <summary>The paper's C₀ for the sine's and the cosine's coefficients.</summary>
    private const double PaperWaveVariance = 1.5;

    /// <summary>The paper's C₀ for the level.</summary>
    private const double PaperLevelVariance = 20;

    /// <summary>V, a variance, centred on a rough estimate from month-to-month changes.</summary>
    public static Prior Noise(ScaledZone zone) => Prior.LogNormal(median: zone.TypicalNoise, logSd: 2);

    /// <summary>W of the level, a variance. In a year the level wanders by about half of the noise's sd.</summary>
    public static Prior LevelDrift(ScaledZone zone) => Prior.LogNormal(median: zone.TypicalNoise / 40, logSd: 2);

    /// <summary>
    /// W of the sine's and the cosine's coefficients under <c>single</c>. It is a tenth of the level's, and the paper
    /// finds them plausibly constant.
    /// </summary>
    public static Prior WaveDrift(ScaledZone zone) => Prior.LogNormal(median: zone.TypicalNoise / 400, logSd: 2);

    /// <summary>
    /// σ₁, σ₂ and σ₃, which share a prior as in the paper: about a third of the middle zone's noise sd.
    /// </summary>
    public static Prior KernelSd(ScaledZone[] zones)
    {
        var noiseSd = Math.Sqrt(zones.Select(zone => zone.TypicalNoise).Median());
        return Prior.LogNormal(median: 0.35 * noiseSd, logSd: 1);
    }

    /// <summary>φ, per km. As in the paper, the length scale is about the typical distance between zones.</summary>
    public static Prior Decay(double typicalKm) => Prior.LogNormal(median: 1 / typicalKm, logSd: 1);

    /// <summary>
    /// The variances of the normal priors of the first sine, cosine and level under <c>single</c>: the paper's C₀,
    /// scaled from its rate to the zone's own.
    /// </summary>
    public static double[] StartVariances(ScaledZone zone)
    {
        double Scaled(double variance) => variance * zone.Size * zone.Size / (PaperRate * PaperRate);

        return [Scaled(PaperWaveVariance), Scaled(PaperWaveVariance), Scaled(PaperLevelVariance)];
    }
}
