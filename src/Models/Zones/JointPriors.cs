using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Zones;

/// <summary>Every prior of the joint model: the user's, or else one scaled to the data.</summary>
/// <param name="SharedNoiseSd">Of a month's shock that near zones share. Null in the paper's model, which has none.</param>
/// <param name="RegionalSeasonSd">Of the part of a seasonal term that all zones share. Null in the paper's model.</param>
internal sealed record JointPriors(Prior[] Noise, Prior[] Drift, Prior SharedDriftSd, Prior SeasonalSd, Prior Decay, double SeasonalMean, Prior? SharedNoiseSd, Prior? RegionalSeasonSd)
{
    public static JointPriors Of(ZoneJob job, ScaledZone[] zones, double typicalKm)
    {
        var (given, isAuto) = (job.Priors, job.Method == ZoneMethod.Auto);

        // On auto's scale, 0.01 is a change of 1% in any zone. The paper's scales have no such unit, so theirs is the noise.
        var spread = 0.35 * Math.Sqrt(zones.Select(zone => zone.TypicalNoise).Median());
        return new JointPriors(
            Array.ConvertAll(zones, zone => given.Noise ?? new Prior(zone.TypicalNoise, !isAuto ? 2 : job.Panel.IsCounts ? 1 : 1.5)),
            Array.ConvertAll(zones, zone => given.Drift ?? (isAuto ? new Prior(0.01 * 0.01, 1.5) : new Prior(zone.TypicalNoise / 40, 2))),
            given.SharedDriftSd ?? new Prior(isAuto ? 0.015 : spread, 1),
            given.SeasonalSd ?? new Prior(isAuto ? 0.02 : spread, 1),
            given.Decay ?? new Prior(isAuto ? 0.5 / typicalKm : 1 / typicalKm, isAuto ? 1.5 : 1),
            given.SeasonalMean ?? 0,
            isAuto ? new Prior(0.03, 1) : null,
            isAuto ? new Prior(0.03, 1.25) : null);
    }
}
