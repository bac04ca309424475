namespace RoadRisk.Models.Roads;

/// <summary>Each road's long-run crash rate from the days up to an origin, by the simple methods.</summary>
internal sealed class RoadRates
{
    /// <summary>The gamma's shape stays within these, since its moment estimate is wild when there are few crashes.</summary>
    private const double SmallestShape = 0.01, LargestShape = 1000;

    public RoadRates(RoadGraph graph, RoadHistory history, int origin)
    {
        (Days, Counts) = (origin + 1, new double[graph.Count()]);
        var (crashes, score) = (0, 0.0);
        foreach (var crash in history.Between(0, origin))
        {
            (crashes, score) = (crashes + 1, score + history.Scores[crash]);
            Counts[history.Roads[crash]]++;
        }

        var roots = Array.ConvertAll(graph.Metres, metres => Math.Sqrt(metres + 1));
        var perRoot = Math.Max(crashes, 0.5) / roots.Sum();
        (Expected, MeanScore) = (Array.ConvertAll(roots, root => root * perRoot), crashes > 0 ? score / crashes : 1);
        Shape = Math.Clamp(Expected.Sum(mean => mean * mean) / Math.Max(1e-9, Counts.Zip(Expected, (count, mean) => (count - mean) * (count - mean) - mean).Sum()), SmallestShape, LargestShape);
        EmpiricalBayes = [.. Counts.Zip(Expected, (count, mean) => (Shape + count) / (Shape / mean + 1) / Days)];
    }

    public int Days { get; }

    public double[] Counts { get; }

    /// <summary>The count of a typical road of that length, which grows with its square root.</summary>
    public double[] Expected { get; }

    public double Shape { get; }

    public double MeanScore { get; }

    /// <summary>Crashes a day, by gamma–Poisson shrinkage of the count towards the expected one.</summary>
    public double[] EmpiricalBayes { get; }
}
