using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Zones;

/// <summary>All that one job's chains say.</summary>
/// <param name="Effects">Of a standard deviation of each covariate, as a share of a zone's mean.</param>
/// <param name="Disruption">The mean effect of rare events in each fitted month.</param>
internal sealed record GroupSummary(
    ZoneSummary[] Zones,
    Mixing Mixing,
    Estimate[] Effects,
    double[] Disruption,
    ZonePair[] Pairs
)
{
    /// <param name="series">Each series of <see cref="ZoneChain.Run"/>, with its chains joined.</param>
    public static Mixing MixingOf(Draws[] series, int chains)
    {
        var divergences = (int)series[0][ZoneDraws.Divergent].Sum();
        return Mixing.Of(series.SelectMany(MonitoredParameters), chains, divergences);
    }

    public static GroupSummary Of(ZoneJob job, Draws[] series, Mixing mixing)
    {
        var shared = series[0];
        var drawsByZone = series.Skip(1).ToDictionary(draws => draws.Series);
        var modelled = ScaledZone.OfModelled(job);
        var modelledByName = modelled.ToDictionary(scaled => scaled.Zone.Name);

        ZoneSummary Summarise(Zone zone)
        {
            var draws = drawsByZone[zone.Name];
            var fit = modelledByName.TryGetValue(zone.Name, out var scaled) ? ZoneFit.Of(draws, scaled.Size) : null;
            return ZoneSummary.Of(zone.Name, draws, zone.Values, job.Origins, fit);
        }

        var disruption = Array.ConvertAll(shared.Vector(ZoneDraws.Disruption), month => (double)month.Average());
        return new GroupSummary(
            Zones: Array.ConvertAll(job.Panel.Zones, Summarise),
            Mixing: mixing,
            Effects: Array.ConvertAll(shared.Vector(ZoneDraws.Beta), draws => new SampleDistribution(draws).Estimate()),
            Disruption: disruption,
            Pairs: new ZonePairs(shared, drawsByZone, disruption, job.Origins[0]).Among(modelled)
        );
    }

    /// <summary>A zone's parameters are named after it, as in "theta[1] of Gràcia".</summary>
    private static IEnumerable<(string Name, float[] Values)> MonitoredParameters(Draws draws)
    {
        foreach (var (name, values) in draws.Parameters)
        {
            var nameWithoutIndex = name.Split('[')[0];
            if (ZoneDraws.Monitored.Contains(nameWithoutIndex))
            {
                var label = draws.Series.Length > 0 ? $"{name} of {draws.Series}" : name;
                yield return (label, values);
            }
        }
    }
}
