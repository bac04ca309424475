namespace RoadRisk.Models.Scoring;

/// <summary>A distribution known by at least one draw.</summary>
internal sealed class SampleDistribution
{
    private readonly double[] sorted;

    public SampleDistribution(IEnumerable<double> draws)
    {
        sorted = [.. draws];
        Array.Sort(sorted);
    }

    public SampleDistribution(float[] draws)
    {
        sorted = Array.ConvertAll(draws, draw => (double)draw);
        Array.Sort(sorted);
    }

    /// <summary>The interval's ends are draws, so those of counts are whole.</summary>
    public Estimate Estimate() => new(sorted.Average(), Quantile(Outcome.LowerTail), Quantile(Outcome.UpperTail));

    /// <param name="uniform">A random number, which spreads the PIT over the draws that equal the outcome.</param>
    public Outcome Score(double observed, double uniform)
    {
        var estimate = Estimate();
        return new Outcome(
            Observed: observed,
            Mean: estimate.Mean,
            Crps: Crps(observed),
            LogScore: null,
            Covered: estimate.Covers(observed),
            Pit: RandomisedPit(observed, uniform)
        );
    }

    /// <summary>The mean distance from a draw to the outcome, less half the mean distance between two draws.</summary>
    private double Crps(double observed)
    {
        var toOutcome = 0.0;
        var betweenPairs = 0.0;
        for (var i = 0; i < sorted.Length; i++)
        {
            toOutcome += Math.Abs(sorted[i] - observed);

            // A draw is added once for each draw below it, and subtracted once for each above.
            var drawsAbove = sorted.Length - 1 - i;
            betweenPairs += sorted[i] * (i - drawsAbove);
        }

        return (toOutcome - betweenPairs / sorted.Length) / sorted.Length;
    }

    private double RandomisedPit(double observed, double uniform)
    {
        var below = 0;
        var tied = 0;
        foreach (var draw in sorted)
        {
            if (draw < observed)
            {
                below++;
            }
            else if (draw == observed)
            {
                tied++;
            }
        }

        return (below + uniform * tied) / sorted.Length;
    }

    private double Quantile(double probability)
    {
        var rank = (int)Math.Ceiling(probability * sorted.Length);
        return sorted[Math.Max(0, rank - 1)];
    }
}
