namespace RoadRisk.Models.Zones;

/// <summary>Every prior of the joint model's variances and seasons: the user's, or else the model's default.</summary>
/// <param name="Noise">Each zone's V.</param>
/// <param name="Drift">Each zone's W.</param>
/// <param name="Decay">Of every kernel, each of which has its own φ.</param>
/// <param name="SharedNoiseSd">Of a month's shock that near zones share. Null in the paper's model.</param>
/// <param name="RegionalSeasonSd">Of the part of a seasonal term that all zones share. Null in the paper's.</param>
internal sealed record JointPriors(
    Prior[] Noise,
    Prior[] Drift,
    Prior SharedDriftSd,
    Prior SeasonalSd,
    Prior Decay,
    double SeasonalMean,
    Prior? SharedNoiseSd,
    Prior? RegionalSeasonSd
)
{
    public static JointPriors Of(ZoneJob job, ScaledZone[] zones, double typicalKm)
    {
        if (job.Method == ZoneMethod.Auto)
        {
            return ForAuto(job.Priors, zones, typicalKm, job.Panel.IsCounts);
        }

        return ForPaper(job.Priors, zones, typicalKm);
    }

    private static JointPriors ForAuto(ZonePriors given, ScaledZone[] zones, double typicalKm, bool isCounts)
    {
        return new JointPriors(
            Noise: Array.ConvertAll(zones, zone => given.Noise ?? AutoPriors.Noise(zone, isCounts)),
            Drift: Array.ConvertAll(zones, _ => given.Drift ?? AutoPriors.Drift),
            SharedDriftSd: given.SharedDriftSd ?? AutoPriors.SharedDriftSd,
            SeasonalSd: given.SeasonalSd ?? AutoPriors.SeasonalSd,
            Decay: given.Decay ?? AutoPriors.Decay(typicalKm),
            SeasonalMean: given.SeasonalMean ?? 0,
            SharedNoiseSd: AutoPriors.SharedNoiseSd,
            RegionalSeasonSd: AutoPriors.RegionalSeasonSd
        );
    }

    private static JointPriors ForPaper(ZonePriors given, ScaledZone[] zones, double typicalKm)
    {
        var kernelSd = PaperPriors.KernelSd(zones);
        return new JointPriors(
            Noise: Array.ConvertAll(zones, zone => given.Noise ?? PaperPriors.Noise(zone)),
            Drift: Array.ConvertAll(zones, zone => given.Drift ?? PaperPriors.LevelDrift(zone)),
            SharedDriftSd: given.SharedDriftSd ?? kernelSd,
            SeasonalSd: given.SeasonalSd ?? kernelSd,
            Decay: given.Decay ?? PaperPriors.Decay(typicalKm),
            SeasonalMean: given.SeasonalMean ?? 0,
            SharedNoiseSd: null,
            RegionalSeasonSd: null
        );
    }
}
