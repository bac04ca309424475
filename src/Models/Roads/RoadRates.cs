namespace RoadRisk.Models.Roads;

/// <summary>Each road's long-run crash rate from the days up to an origin, by the simple methods.</summary>
internal sealed class RoadRates
{
    // The gamma's shape stays within these, since its moment estimate is wild when there are few crashes.
    private const double SmallestShape = 0.01;
    private const double LargestShape = 1000;

    /// <summary>Counts that vary no more than Poisson ones get this excess, and so the largest shape.</summary>
    private const double SmallestExcessVariance = 1e-9;

    /// <summary>Stands in for no crashes at all, so that every rate is above zero.</summary>
    private const double FewestCrashes = 0.5;

    public RoadRates(RoadGraph graph, RoadHistory history, int origin)
    {
        Days = origin + 1;
        Counts = new double[graph.Count()];
        var crashes = 0;
        var totalScore = 0.0;
        foreach (var crash in history.Between(0, origin))
        {
            Counts[history.Roads[crash]]++;
            crashes++;
            totalScore += history.Scores[crash];
        }

        MeanScore = crashes > 0 ? totalScore / crashes : 1;
        Expected = ShareByRootOfLength(graph, Math.Max(crashes, FewestCrashes));
        Shape = ShapeByMoments(Counts, Expected);
        EmpiricalBayes = [.. Counts.Zip(Expected, (count, mean) => (Shape + count) / (Shape / mean + 1) / Days)];
    }

    public int Days { get; }

    public double[] Counts { get; }

    /// <summary>The count of a typical road of that length, which grows with its square root.</summary>
    public double[] Expected { get; }

    /// <summary>Of the gamma distribution of roads' rates about the expected ones.</summary>
    public double Shape { get; }

    public double MeanScore { get; }

    /// <summary>Crashes a day, by gamma–Poisson shrinkage of the count towards the expected one.</summary>
    public double[] EmpiricalBayes { get; }

    private static double[] ShareByRootOfLength(RoadGraph graph, double crashes)
    {
        // The added metre gives a road of no length a share too.
        var roots = Array.ConvertAll(graph.Metres, metres => Math.Sqrt(metres + 1));
        var perRoot = crashes / roots.Sum();
        return Array.ConvertAll(roots, root => root * perRoot);
    }

    /// <summary>A gamma–Poisson count's variance exceeds its mean by mean² / shape.</summary>
    private static double ShapeByMoments(double[] counts, double[] expected)
    {
        var excessVariance = counts.Zip(expected, (count, mean) => (count - mean) * (count - mean) - mean).Sum();
        var shape = expected.Sum(mean => mean * mean) / Math.Max(SmallestExcessVariance, excessVariance);
        return Math.Clamp(shape, SmallestShape, LargestShape);
    }
}
