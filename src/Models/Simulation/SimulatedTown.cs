using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <param name="Crashes">One count per year, oldest first.</param>
internal sealed record SimulatedSite(string Name, int MajorVolume, int MinorVolume, string Control, int SpeedLimit, int[] Crashes);

/// <summary>
/// An invented town for the demo, tests and benchmarks. Its risks drift and a few of its sites trend, so that it follows none of
/// the fitted models exactly.
/// </summary>
internal static class SimulatedTown
{
    private static readonly string[] Trees =
        ["Alder", "Ash", "Beech", "Birch", "Cedar", "Cherry", "Chestnut", "Elm", "Fir", "Hawthorn", "Hazel", "Holly", "Larch", "Lime", "Maple", "Oak", "Pine", "Poplar", "Rowan", "Willow"];

    private static readonly (string Name, double LogRatio)[] Controls = [("give way", 0), ("give way", 0), ("signals", 0.35), ("roundabout", -0.4)];

    /// <summary>A larger town starts with the junctions of a smaller one.</summary>
    public static IEnumerable<SimulatedSite> Junctions(long seed, int count, int years) => Enumerable.Range(0, count).Select(index =>
    {
        var name = $"{Trees[index % Trees.Length]} Street / Avenue {index / Trees.Length + 1}";
        var random = new RandomStream(seed, "town/" + name, 0);
        var major = (int)Math.Exp(random.NormalFromMeanAndSd(8.8, 0.7));
        var minor = random.Uniform() < 0.15 ? 0 : (int)(major * 0.6 * random.Uniform());
        var (control, controlEffect) = Controls[(int)(random.Uniform() * Controls.Length)];
        var speedLimit = 30 + 20 * (int)(random.Uniform() * 3);

        var typical = Math.Exp(-5.2 + 0.55 * Math.Log(major) + 0.14 * Math.Log(1 + minor) + controlEffect + 0.008 * speedLimit);
        var level = typical * random.GammaFromShapeAndRate(2.5, 2.5);
        var trend = -0.02 + (random.Uniform() < 0.15 ? random.NormalFromMeanAndSd(0, 0.08) : 0);
        var crashes = new int[years];
        for (var year = 0; year < years; year++)
        {
            crashes[year] = random.PoissonFromMean(level);
            level *= Math.Exp(random.NormalFromMeanAndSd(trend - 0.01, 0.14));
        }

        return new SimulatedSite(name, major, minor, control, speedLimit, crashes);
    });
}
