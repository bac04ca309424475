using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The zones' values on the model's scale, with a current draw for each that is missing or known only within bounds.
/// </summary>
internal sealed class HiddenValues
{
    /// <summary>
    /// The filter costs zones³ a month. It is needed only to cross long gaps quickly, so it sits out one more sweep
    /// for each this many zones.
    /// </summary>
    private const int ZonesPerFilterPause = 12;

    /// <summary>A start with this many times the noise's variance stands in for the first level's flat prior.</summary>
    private const double VagueStartFactor = 1e6;

    /// <summary>The Metropolis steps that a gappy zone's log V takes in each sweep.</summary>
    private const int NoiseSteps = 5;

    /// <summary>In posterior standard deviations: the best step of a random walk in one dimension.</summary>
    private const double NoiseStepSize = 2.4;

    private readonly ScaledZone[] zones;
    private readonly int months;
    private readonly RandomStream random;

    /// <summary>Of each entry of <see cref="Values"/>, in the same order.</summary>
    private readonly (double Lower, double Upper)[] bounds;

    /// <summary>Each zone's months that are not missing.</summary>
    private readonly int[][] observedMonths;

    /// <summary>Null if no month is missing.</summary>
    private readonly RandomWalkFilter? filter;

    /// <summary>For each zone, the vector that picks its level out of the filter's state.</summary>
    private readonly double[][] loadings;
    private int sweeps;

    public HiddenValues(ScaledZone[] zones, int months, RandomStream random)
    {
        this.zones = zones;
        this.months = months;
        this.random = random;

        var everyMonth = Enumerable.Range(0, months);
        Values = Dense.Of(zones.Length, months, (zone, month) => zones[zone].Value(month) ?? zones[zone].Centre);
        bounds = [.. zones.SelectMany(zone => everyMonth.Select(zone.Bounds))];
        IsComplete = Array.TrueForAll(bounds, cell => cell.Lower == cell.Upper);

        observedMonths = [.. zones.Select(zone => everyMonth.Where(month => zone.Value(month) is not null).ToArray())];
        loadings = [.. Enumerable.Range(0, zones.Length).Select(UnitVector)];
        if (Array.Exists(observedMonths, observed => observed.Length < months))
        {
            var startMeans = Array.ConvertAll(zones, zone => zone.Centre);
            var startVariances = Array.ConvertAll(zones, zone => VagueStartFactor * zone.TypicalNoise);
            filter = new RandomWalkFilter(startMeans, Dense.Diagonal(startVariances), months);
        }
    }

    /// <summary>A row for each zone, and a column for each month.</summary>
    public Dense Values { get; }

    /// <summary>Every value is known exactly, so there is nothing to draw.</summary>
    public bool IsComplete { get; }

    /// <summary>
    /// Draws the hidden values again. Where months are missing it first redraws the levels and each gappy zone's log V
    /// from the observed months alone, so that neither is tied to the last imputation.
    /// </summary>
    /// <param name="offsets">All of each value's mean but the level.</param>
    /// <param name="logs">The variance parameters, of which the first are the zones' log V.</param>
    /// <param name="learns">False to leave <paramref name="logs"/> as they are.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(Dense offsets, Dense levels, Variances variances, double[] logs, bool learns)
    {
        var sweepsPerFilter = 1 + zones.Length / ZonesPerFilterPause;
        if (filter is not null && sweeps % sweepsPerFilter == 0)
        {
            RedrawLevels(filter, offsets, levels, variances.Drift, logs);
        }

        sweeps++;
        for (var zone = 0; zone < zones.Length; zone++)
        {
            var observed = observedMonths[zone].Length;
            if (learns && observed < months)
            {
                var squaredErrors = SquaredErrors(zone, offsets, levels);
                logs[zone] = RedrawNoise(variances.Priors[zone], logs[zone], observed, squaredErrors);
            }

            RedrawValues(zone, offsets, levels, noiseSd: Math.Exp(logs[zone] / 2));
        }
    }

    private double[] UnitVector(int zone)
    {
        var vector = new double[zones.Length];
        vector[zone] = 1;
        return vector;
    }

    private void RedrawLevels(RandomWalkFilter walk, Dense offsets, Dense levels, Dense drift, double[] logs)
    {
        var moments = new Moment[months];
        for (var month = 0; month < months; month++)
        {
            moments[month] = new Moment(Elapsed: 1, ReadingsOf(month, offsets));
        }

        var noiseVariances = Array.ConvertAll(logs[..zones.Length], Math.Exp);
        var states = new Dense(months, zones.Length);
        walk.Forward(moments, drift, noiseVariances);
        walk.SampleBackward(moments, drift, random, states);
        levels.SetTransposed(states);
    }

    /// <summary>What each zone that was observed in the month says of its level.</summary>
    private Reading[] ReadingsOf(int month, Dense offsets)
    {
        var observed = Enumerable.Range(0, zones.Length).Where(zone => zones[zone].Zone.Values[month] is not null);
        return [.. observed.Select(ReadingOf)];

        Reading ReadingOf(int zone) => new(loadings[zone], Values[zone, month] - offsets[zone, month], Noise: zone);
    }

    private double SquaredErrors(int zone, Dense offsets, Dense levels)
    {
        var sum = 0.0;
        foreach (var month in observedMonths[zone])
        {
            sum += Math.Pow(Values[zone, month] - offsets[zone, month] - levels[zone, month], 2);
        }

        return sum;
    }

    /// <summary>
    /// Moves a log variance, given the number of normal errors that have it and their summed squares.
    /// </summary>
    private double RedrawNoise(Prior prior, double logVariance, int count, double squaredErrors)
    {
        double LogDensity(double log) => prior.At(log).LogDensity - (count * log + squaredErrors * Math.Exp(-log)) / 2;

        var roughPosteriorSd = Math.Sqrt(2.0 / (count + 2));
        for (var step = 0; step < NoiseSteps; step++)
        {
            var proposal = logVariance + NoiseStepSize * roughPosteriorSd * random.StandardNormal();
            if (Math.Log(random.Uniform()) < LogDensity(proposal) - LogDensity(logVariance))
            {
                logVariance = proposal;
            }
        }

        return logVariance;
    }

    /// <summary>Each value is normal around its mean, confined to its bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RedrawValues(int zone, Dense offsets, Dense levels, double noiseSd)
    {
        for (var cell = zone * months; cell < (zone + 1) * months; cell++)
        {
            var (lower, upper) = bounds[cell];
            if (lower == upper)
            {
                Values.Data[cell] = lower;
                continue;
            }

            var mean = offsets.Data[cell] + levels.Data[cell];
            var standardised = random.NormalBetween((lower - mean) / noiseSd, (upper - mean) / noiseSd);
            Values.Data[cell] = mean + noiseSd * standardised;
        }
    }
}
