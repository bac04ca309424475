using MathNet.Numerics.Statistics;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>How alike two zones' changes from a year earlier are, in the data and under the fitted model.</summary>
internal sealed record ZonePair(double Km, double Observed, double Modelled);

/// <summary>
/// A check of the spatial kernels against the data, by the correlation of zones' changes over twelve months. Such a
/// change has twelve drifts and two noises in it, and no season.
/// </summary>
/// <param name="shared">The draws of what the zones share.</param>
/// <param name="disruption">The mean effect of rare events in each month. Empty if the model has none.</param>
/// <param name="origin">The last fitted month.</param>
internal sealed class ZonePairs(Draws shared, Dictionary<string, Draws> drawsByZone, double[] disruption, int origin)
{
    private const int DriftsPerChange = ZonePanel.Season;
    private const int NoisesPerChange = 2;

    /// <summary>A correlation from less than a year of changes says too little to show.</summary>
    private const int FewestPairedMonths = 12;

    /// <summary>The kernels are averaged again for every pair, so they use only some evenly spaced draws.</summary>
    private const int MaxKernelDraws = 100;

    private readonly float[][] logSds = shared.Vector(ZoneDraws.LogSigma);
    private readonly float[][] logDecays = shared.Vector(ZoneDraws.LogPhi);

    /// <summary>Every pair that has enough months in common. There are none if the zones have no positions.</summary>
    public ZonePair[] Among(ScaledZone[] zones)
    {
        if (zones.Length < 2 || zones[0].Zone.Place is null)
        {
            return [];
        }

        var variances = Array.ConvertAll(zones, ModelledVariance);
        var changes = Array.ConvertAll(zones, YearlyChanges);
        var distances = new Distances(Array.ConvertAll(zones, zone => zone.Zone), nugget: 0);

        List<ZonePair> pairs = [];
        for (var i = 0; i < zones.Length; i++)
        {
            for (var j = 0; j < i; j++)
            {
                if (ObservedCorrelation(changes[i], changes[j]) is { } observed)
                {
                    var km = distances.Km[i, j];
                    var modelled = SharedCovariance(km) / Math.Sqrt(variances[i] * variances[j]);
                    pairs.Add(new ZonePair(km, observed, modelled));
                }
            }
        }

        return [.. pairs];
    }

    /// <summary>Null if too few months have both changes, or if one of them never varies.</summary>
    private static double? ObservedCorrelation(double?[] first, double?[] second)
    {
        var both = first.Zip(second).Where(month => month is (not null, not null)).ToArray();
        if (both.Length < FewestPairedMonths)
        {
            return null;
        }

        var correlation = Correlation.Pearson(
            both.Select(month => month.First.GetValueOrDefault()),
            both.Select(month => month.Second.GetValueOrDefault())
        );
        return double.IsFinite(correlation) ? correlation : null;
    }

    /// <summary>With rare events taken out. Null where either month is unknown.</summary>
    private double?[] YearlyChanges(ScaledZone zone)
    {
        List<double?> changes = [];
        for (var month = ZonePanel.Season; month <= origin; month++)
        {
            var yearBefore = month - ZonePanel.Season;
            var change = zone.Value(month) - zone.Value(yearBefore);
            changes.Add(change - disruption.ElementAtOrDefault(month) + disruption.ElementAtOrDefault(yearBefore));
        }

        return [.. changes];
    }

    private double ModelledVariance(ScaledZone zone)
    {
        var draws = drawsByZone[zone.Zone.Name];
        var drift = draws[ZoneDraws.LogW].Average(log => Math.Exp(log));
        var noise = draws[ZoneDraws.LogV].Average(log => Math.Exp(log));
        return SharedCovariance(km: 0) + DriftsPerChange * drift + NoisesPerChange * noise;
    }

    /// <summary>What the shared drift and any shared noise add to the covariance of two zones' changes.</summary>
    private double SharedCovariance(double km)
    {
        var covariance = 0.0;
        for (var kernel = ZoneDraws.SharedDriftKernel; kernel < logSds.Length; kernel++)
        {
            var timesPerChange = kernel == ZoneDraws.SharedDriftKernel ? DriftsPerChange : NoisesPerChange;
            covariance += timesPerChange * MeanKernel(kernel, km);
        }

        return covariance;
    }

    /// <summary>The posterior mean of σ² exp(−φ d).</summary>
    private double MeanKernel(int kernel, double km)
    {
        var count = Math.Min(MaxKernelDraws, logSds[kernel].Length);
        var spacing = logSds[kernel].Length / count;
        var sum = 0.0;
        for (var i = 0; i < count; i++)
        {
            var draw = i * spacing;
            sum += Math.Exp(2 * logSds[kernel][draw] - Math.Exp(logDecays[kernel][draw]) * km);
        }

        return sum / count;
    }
}
