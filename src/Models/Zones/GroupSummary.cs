using MathNet.Numerics.Statistics;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Zones;

/// <summary>How alike two zones' changes from a year earlier are, in the data and under the fitted model.</summary>
internal sealed record ZonePair(double Km, double Observed, double Modelled);

/// <summary>All that one job's chains say.</summary>
/// <param name="Effects">Of a standard deviation of each covariate, as a share of a zone's mean.</param>
/// <param name="Disruption">The mean effect of rare events in each fitted month.</param>
internal sealed record GroupSummary(ZoneSummary[] Zones, Mixing Mixing, Estimate[] Effects, double[] Disruption, ZonePair[] Pairs)
{
    private const int FewestPairedMonths = 12;

    /// <param name="series">Each series of <see cref="ZoneChain.Run(ZoneJob, int, int)"/>, with its chains joined.</param>
    public static Mixing MixingOf(Draws[] series, int chains) => Mixing.Of(
        series.SelectMany(draws => draws.Parameters.Where(parameter => ZoneDraws.Monitored.Contains(parameter.Name.Split('[')[0]))
            .Select(parameter => (draws.Series.Length > 0 ? $"{parameter.Name} of {draws.Series}" : parameter.Name, parameter.Values))),
        chains,
        (int)series[0][ZoneDraws.Divergent].Sum());

    public static GroupSummary Of(ZoneJob job, Draws[] series, Mixing mixing)
    {
        var (shared, byName) = (series[0], series.Skip(1).ToDictionary(draws => draws.Series));
        var scaled = job.Panel.Zones.Where(zone => UnmodelledZones.IsModelled(zone, job)).ToDictionary(zone => zone.Name, zone => new ScaledZone(zone, job));
        return new GroupSummary(
            Array.ConvertAll(job.Panel.Zones, zone =>
                ZoneSummary.Of(zone.Name, byName[zone.Name], zone.Values, job.Origins, scaled.TryGetValue(zone.Name, out var inModel) ? ZoneFit.Of(byName[zone.Name], inModel.Size) : null)),
            mixing,
            [.. shared.Vector(ZoneDraws.Beta).Select(draws => new SampleDistribution(draws).Estimate())],
            [.. shared.Vector(ZoneDraws.Disruption).Select(month => (double)month.Average())],
            [.. PairsOf([.. scaled.Values], byName, shared, job)]);
    }

    /// <summary>A change over twelve months has twelve drifts and two noises in it, and no season.</summary>
    private static IEnumerable<ZonePair> PairsOf(ScaledZone[] zones, Dictionary<string, Draws> draws, Draws shared, ZoneJob job)
    {
        if (zones.Length < 2 || zones[0].Zone.Place is null)
        {
            yield break;
        }

        var (sds, decays, events) = (shared.Vector(ZoneDraws.LogSigma), shared.Vector(ZoneDraws.LogPhi), Array.ConvertAll(shared.Vector(ZoneDraws.Disruption), month => (double)month.Average()));
        double Shared(double km) => Enumerable.Range(2, sds.Length - 2).Sum(process =>
            (process == 2 ? 12 : 2) * Enumerable.Range(0, Math.Min(100, sds[0].Length)).Select(draw => draw * (sds[0].Length / Math.Min(100, sds[0].Length)))
                .Average(draw => Math.Exp(2 * sds[process][draw] - Math.Exp(decays[process][draw]) * km)));
        var variances = Array.ConvertAll(zones, zone => Shared(0) + 12 * draws[zone.Zone.Name][ZoneDraws.LogW].Average(log => Math.Exp(log)) + 2 * draws[zone.Zone.Name][ZoneDraws.LogV].Average(log => Math.Exp(log)));
        var changes = Array.ConvertAll(zones, zone => Enumerable.Range(0, job.Origins[0] + 1).Skip(ZonePanel.Season)
            .Select(t => zone.Value(t) - zone.Value(t - ZonePanel.Season) - events.ElementAtOrDefault(t) + events.ElementAtOrDefault(t - ZonePanel.Season)).ToArray());
        var distances = new Distances([.. zones.Select(zone => zone.Zone)], nugget: 0);
        foreach (var (i, j) in zones.SelectMany((_, i) => Enumerable.Range(0, i).Select(j => (i, j))))
        {
            var both = changes[i].Zip(changes[j]).Where(pair => pair is (not null, not null)).ToArray();
            if (both.Length >= FewestPairedMonths && Correlation.Pearson(both.Select(pair => pair.First ?? 0), both.Select(pair => pair.Second ?? 0)) is var observed && double.IsFinite(observed))
            {
                yield return new ZonePair(distances.Km[i, j], observed, Shared(distances.Km[i, j]) / Math.Sqrt(variances[i] * variances[j]));
            }
        }
    }
}
