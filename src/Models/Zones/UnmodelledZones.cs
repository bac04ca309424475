using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// Forecasts for the zones that the model cannot fit: those with no data, and those with almost no crashes.
/// </summary>
/// <param name="modelled">The zones that it does fit.</param>
/// <param name="others">The zones to forecast, which the methods take by index.</param>
internal sealed class UnmodelledZones(ZoneJob job, Zone[] modelled, Zone[] others, RandomStream random)
{
    /// <summary>A zone that is nearly always zero says too little of its level for a flat prior to be proper.</summary>
    private const int FewestBusyMonths = 6;

    /// <summary>A steady rate cannot drift, so it comes from only the last five years of known months.</summary>
    private const int RecentMonths = 60;

    /// <summary>
    /// Jeffreys's prior for a Poisson rate is the limit of a gamma with this shape and a rate of zero.
    /// </summary>
    private const double JeffreysShape = 0.5;

    /// <summary>
    /// The variance of zones' log rates has a scaled inverse chi-squared prior with this scale: they are taken to
    /// differ by about 0.7.
    /// </summary>
    private const double PriorVariance = 0.5;

    /// <summary>That prior's degrees of freedom: it has the weight of two zones' evidence.</summary>
    private const double PriorZones = 2;

    /// <summary>This share of a zone's past rate is added to a path's, so that all zeros have a logarithm.</summary>
    private const double PastRateShare = 0.05;

    /// <summary>The error's tails are cut at a factor of about 50, without which the mean would not exist.</summary>
    private const double MaxLogError = 4;

    /// <summary>Keeps a Poisson draw within an int.</summary>
    private const double MaxPoissonMean = 1e8;

    private readonly bool[] hasData = Array.ConvertAll(others, zone => zone.Known(job.Origins[0]).Any());
    private readonly Dictionary<int, Kriging> krigings = [];

    public static bool IsModelled(Zone zone, ZoneJob job)
    {
        var known = zone.Known(job.Origins[0]).ToArray();
        if (known.Length == 0)
        {
            return false;
        }

        var halfOfKnown = (known.Length + 1) / 2;
        var fewestBusy = job.Method == ZoneMethod.Auto ? Math.Min(FewestBusyMonths, halfOfKnown) : 1;
        return known.Count(month => month.Value > 0) >= fewestBusy;
    }

    public bool HasData(int index) => hasData[index];

    /// <param name="paths">The modelled zones' paths in this draw.</param>
    public double[] Forecast(int index, int origin, Dense paths) =>
        hasData[index] ? ForecastSteadyRate(others[index], origin) : Interpolate(index, origin, paths);

    /// <summary>Counts are Poisson around the rate's gamma posterior. Rates are resampled from recent months.</summary>
    private double[] ForecastSteadyRate(Zone zone, int origin)
    {
        var recent = zone.Known(origin).TakeLast(RecentMonths).ToArray();
        var crashes = recent.Sum(month => month.Value);
        var pastExposure = recent.Sum(month => month.Exposure);
        var rate = random.GammaFromShapeAndRate(crashes + JeffreysShape, pastExposure);

        var path = new double[job.Horizon];
        for (var step = 0; step < path.Length; step++)
        {
            var exposure = zone.ExposureAt(origin + 1 + step);
            if (job.Panel.IsCounts)
            {
                path[step] = random.PoissonFromMean(rate * exposure);
            }
            else
            {
                var past = recent[(int)(random.Uniform() * recent.Length)];
                path[step] = past.Value / past.Exposure * exposure;
            }
        }

        return path;
    }

    /// <summary>The zone's level is kriged, and it moves from month to month as the modelled zones' sum does.</summary>
    private double[] Interpolate(int index, int origin, Dense paths)
    {
        var path = new double[job.Horizon];
        if (modelled.Length == 0)
        {
            return path;
        }

        double RateAt(int zone, int step) => paths[zone, step] / modelled[zone].ExposureAt(origin + 1 + step);

        var rates = Dense.Of(modelled.Length, job.Horizon, RateAt);
        var meanRates = MeanRates(rates, origin);
        var level = DrawLevel(KrigingOf(index), meanRates);

        var sumOfMeans = meanRates.Sum();
        for (var step = 0; step < path.Length; step++)
        {
            var sumOfRates = Enumerable.Range(0, modelled.Length).Sum(zone => rates[zone, step]);
            var mean = level * sumOfRates / sumOfMeans * others[index].ExposureAt(origin + 1 + step);
            path[step] = job.Panel.IsCounts ? random.PoissonFromMean(Math.Min(mean, MaxPoissonMean)) : mean;
        }

        return path;
    }

    private Kriging KrigingOf(int index)
    {
        if (!krigings.TryGetValue(index, out var kriging))
        {
            kriging = Kriging.Of(modelled, others[index]);
            krigings[index] = kriging;
        }

        return kriging;
    }

    /// <summary>Each modelled zone's rate over the horizon.</summary>
    private double[] MeanRates(Dense rates, int origin)
    {
        var means = new double[modelled.Length];
        for (var zone = 0; zone < modelled.Length; zone++)
        {
            var pastRate = modelled[zone].Known(origin).Average(month => month.Value / month.Exposure);
            means[zone] = rates.Row(zone).ToArray().Average() + PastRateShare * pastRate;
        }

        return means;
    }

    /// <summary>Kriges the log rates, with a Student t error since their variance is itself estimated.</summary>
    private double DrawLevel(Kriging kriging, double[] meanRates)
    {
        var logRates = Array.ConvertAll(meanRates, Math.Log);
        var dataFreedom = logRates.Length - 1;
        var squares = dataFreedom > 0 ? dataFreedom * logRates.Variance() : 0;

        var freedom = dataFreedom + PriorZones;
        var chiSquared = random.GammaFromShapeAndRate(shape: freedom / 2, rate: 0.5);
        var variance = (PriorZones * PriorVariance + squares) / chiSquared;

        var error = Math.Sqrt(variance * kriging.ErrorVariance) * random.StandardNormal();
        return Math.Exp(Lanes.Dot(kriging.Weights, logRates) + Math.Clamp(error, -MaxLogError, MaxLogError));
    }
}
