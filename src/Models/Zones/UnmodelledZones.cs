using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>Forecasts for the zones that the model cannot fit: those with no data, and those with almost no crashes.</summary>
internal sealed class UnmodelledZones(ZoneJob job, Zone[] modelled, Zone[] others, RandomStream random)
{
    /// <summary>A zone that is nearly always zero says too little of its level for a flat prior to be proper.</summary>
    private const int FewestBusyMonths = 6, RecentMonths = 60;

    /// <summary>Zones' log rates are taken to differ by about 0.7, with the weight of two zones' evidence.</summary>
    private const double PriorVariance = 0.5, PriorZones = 2;

    private readonly bool[] hasData = Array.ConvertAll(others, zone => zone.Known(job.Origins[0]).Any());
    private readonly Dictionary<int, (double[] Weights, double Variance)> kriging = [];

    public static bool IsModelled(Zone zone, ZoneJob job) => zone.Known(job.Origins[0]).ToArray() is { Length: > 0 } known
        && known.Count(month => month.Value > 0) >= (job.Method == ZoneMethod.Auto ? Math.Min(FewestBusyMonths, (known.Length + 1) / 2) : 1);

    public bool HasData(int index) => hasData[index];

    /// <param name="paths">The modelled zones' paths in this draw.</param>
    public double[] Forecast(int index, int origin, Dense paths)
    {
        var zone = others[index];
        if (!hasData[index])
        {
            return Interpolate(index, origin, paths);
        }

        // A steady rate: under Jeffreys's prior for counts, and otherwise a resampling of recent months.
        var known = zone.Known(origin).TakeLast(RecentMonths).ToArray();
        var rate = random.GammaFromShapeAndRate(known.Sum(month => month.Value) + 0.5, known.Sum(month => month.Exposure));
        return [.. Enumerable.Range(origin + 1, job.Horizon).Select(month => job.Panel.IsCounts
            ? random.PoissonFromMean(rate * zone.ExposureAt(month))
            : known[(int)(random.Uniform() * known.Length)] is var past ? past.Value / past.Exposure * zone.ExposureAt(month) : 0)];
    }

    /// <summary>Ordinary kriging of the modelled zones' log rates, with a Student t error since their spread is itself estimated.</summary>
    private double[] Interpolate(int index, int origin, Dense paths)
    {
        if (modelled.Length == 0)
        {
            return new double[job.Horizon];
        }

        var (weights, variance) = kriging.TryGetValue(index, out var known) ? known : kriging[index] = Krige(others[index]);
        var rates = Dense.Of(modelled.Length, job.Horizon, (j, step) => paths[j, step] / modelled[j].ExposureAt(origin + 1 + step));
        double[] means = [.. modelled.Select((zone, j) => rates.Row(j).ToArray().Average() + 0.05 * zone.Known(origin).Average(month => month.Value / month.Exposure))];
        var (logs, freedom) = (Array.ConvertAll(means, Math.Log), modelled.Length - 1 + PriorZones);
        var spread = (PriorZones * PriorVariance + (modelled.Length > 1 ? (modelled.Length - 1) * logs.Variance() : 0)) / random.GammaFromShapeAndRate(freedom / 2, 0.5);

        // The tails are cut at a factor of 50, beyond which the mean would not exist.
        var level = Math.Exp(Lanes.Dot(weights, logs) + Math.Clamp(Math.Sqrt(spread * variance) * random.StandardNormal(), -4, 4));
        return [.. Enumerable.Range(0, job.Horizon).Select(step =>
        {
            var mean = level * modelled.Select((_, j) => rates[j, step]).Sum() / means.Sum() * others[index].ExposureAt(origin + 1 + step);
            return job.Panel.IsCounts ? random.PoissonFromMean(Math.Min(mean, 1e8)) : mean;
        })];
    }

    /// <summary>Half of the variance is taken as spatial, with the typical distance as its range.</summary>
    private (double[] Weights, double Variance) Krige(Zone target)
    {
        var distances = new Distances([.. modelled, target], nugget: 0);
        double Covariance(int i, int j) => i == j ? 1 : Math.Exp(-distances.Km[i, j] / distances.Typical) / 2;
        var factor = Dense.Of(modelled.Length, modelled.Length, Covariance);
        double[] towards = [.. modelled.Select((_, j) => Covariance(j, modelled.Length))], weights = [.. towards], ones = [.. modelled.Select(_ => 1.0)];
        factor.Factorise();
        factor.Solve(weights);
        factor.Solve(ones);
        var (unexplained, missing) = (1 - Lanes.Dot(weights, towards), 1 - weights.Sum());
        Lanes.AddScaled(weights, ones, missing / ones.Sum());
        return (weights, unexplained + missing * missing / ones.Sum());
    }
}
