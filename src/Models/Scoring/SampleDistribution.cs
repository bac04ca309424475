namespace RoadRisk.Models.Scoring;

/// <summary>A mean with its central 95% interval.</summary>
internal readonly record struct Estimate(double Mean, double Lower, double Upper);

/// <summary>A distribution known by at least one draw.</summary>
internal sealed class SampleDistribution
{
    private readonly double[] sorted;

    public SampleDistribution(IEnumerable<double> draws) => Array.Sort(sorted = [.. draws]);

    public SampleDistribution(float[] draws) => Array.Sort(sorted = Array.ConvertAll(draws, draw => (double)draw));

    /// <summary>The interval's ends are draws, so those of counts are whole.</summary>
    public Estimate Estimate() => new(sorted.Average(), Quantile(Outcome.LowerTail), Quantile(Outcome.UpperTail));

    public Outcome Score(double observed, double uniform)
    {
        var (distance, spread, below, tied) = (0.0, 0.0, 0, 0);
        for (var i = 0; i < sorted.Length; i++)
        {
            distance += Math.Abs(sorted[i] - observed);
            spread += sorted[i] * (2 * i + 1 - sorted.Length);
            (below, tied) = (below + (sorted[i] < observed ? 1 : 0), tied + (sorted[i] == observed ? 1 : 0));
        }

        var estimate = Estimate();
        return new Outcome(
            observed, estimate.Mean, (distance - spread / sorted.Length) / sorted.Length, null, estimate.Lower <= observed && observed <= estimate.Upper, (below + uniform * tied) / sorted.Length);
    }

    private double Quantile(double probability) => sorted[Math.Max(0, (int)Math.Ceiling(probability * sorted.Length) - 1)];
}
