using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>The zones' values on the model's scale, with a current draw for each that is missing or known only within bounds.</summary>
internal sealed class HiddenValues
{
    /// <summary>The filter costs zones³ a month. It is needed only to cross long gaps quickly, so larger models use it less often.</summary>
    private const int ZonesPerFilterPause = 12;

    private readonly ScaledZone[] zones;
    private readonly RandomStream random;
    private readonly (double Lower, double Upper)[] bounds;
    private readonly int[][] seen;
    private readonly RandomWalkFilter? filter;
    private readonly double[][] units;
    private int sweeps;

    public HiddenValues(ScaledZone[] zones, int months, RandomStream random)
    {
        (this.zones, this.random) = (zones, random);
        Values = Dense.Of(zones.Length, months, (j, t) => zones[j].Value(t) ?? zones[j].Centre);
        bounds = [.. zones.SelectMany(zone => Enumerable.Range(0, months).Select(zone.Bounds))];
        seen = Array.ConvertAll(zones, zone => Enumerable.Range(0, months).Where(t => zone.Value(t) is not null).ToArray());
        units = [.. zones.Select((_, j) => zones.Select((_, i) => i == j ? 1.0 : 0).ToArray())];
        IsComplete = Array.TrueForAll(bounds, cell => cell.Lower == cell.Upper);

        // A start this vague stands in for the flat prior on the first level.
        filter = Array.TrueForAll(seen, known => known.Length == months) ? null
            : new RandomWalkFilter(Array.ConvertAll(zones, zone => zone.Centre), Dense.Diagonal(Array.ConvertAll(zones, zone => 1e6 * zone.TypicalNoise)), months);
    }

    public Dense Values { get; }

    public bool IsComplete { get; }

    /// <summary>
    /// Draws the hidden values again. Where months are missing it first redraws the levels and each gappy zone's log V from the
    /// observed months alone, so that neither is tied to the last imputation.
    /// </summary>
    /// <param name="offsets">All of each value's mean but the level.</param>
    /// <param name="logs">The variance parameters, of which the first are the zones' log V.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(Dense offsets, Dense levels, Variances variances, double[] logs, bool learns)
    {
        if (filter is not null && sweeps++ % (1 + zones.Length / ZonesPerFilterPause) == 0)
        {
            RedrawLevels(filter, offsets, levels, variances.Drift, logs);
        }

        for (var j = 0; j < zones.Length; j++)
        {
            if (learns && seen[j].Length < Values.Columns)
            {
                logs[j] = RedrawNoise(variances.Priors[j], logs[j], seen[j].Length, SquaredErrors(j, offsets, levels));
            }

            var sd = Math.Exp(logs[j] / 2);
            for (var cell = j * Values.Columns; cell < (j + 1) * Values.Columns; cell++)
            {
                var (mean, (lower, upper)) = (offsets.Data[cell] + levels.Data[cell], bounds[cell]);
                Values.Data[cell] = lower == upper ? lower : mean + sd * random.NormalBetween((lower - mean) / sd, (upper - mean) / sd);
            }
        }
    }

    private double SquaredErrors(int zone, Dense offsets, Dense levels) => seen[zone].Sum(t => Math.Pow(Values[zone, t] - offsets[zone, t] - levels[zone, t], 2));

    private void RedrawLevels(RandomWalkFilter walk, Dense offsets, Dense levels, Dense drift, double[] logs)
    {
        Moment[] moments = [.. Enumerable.Range(0, Values.Columns).Select(t => new Moment(1,
            [.. Enumerable.Range(0, zones.Length).Where(j => zones[j].Zone.Values[t] is not null).Select(j => new Reading(units[j], Values[j, t] - offsets[j, t], j))]))];
        var states = new Dense(Values.Columns, zones.Length);
        walk.Forward(moments, drift, Array.ConvertAll(logs[..zones.Length], Math.Exp));
        walk.SampleBackward(moments, drift, random, states);
        levels.SetTransposed(states);
    }

    private double RedrawNoise(Prior prior, double log, int count, double squares)
    {
        double LogDensity(double at) => prior.At(at).LogDensity - (count * at + squares * Math.Exp(-at)) / 2;
        for (var step = 0; step < 5; step++)
        {
            var proposal = log + 2.4 * Math.Sqrt(2.0 / (count + 2)) * random.StandardNormal();
            log = Math.Log(random.Uniform()) < LogDensity(proposal) - LogDensity(log) ? proposal : log;
        }

        return log;
    }
}
