using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <param name="Crashes">One count per month, from a January.</param>
internal sealed record SimulatedZone(string Name, Place Place, int[] Crashes);

/// <summary>Invented districts with a holiday dip, a wave that shifts from west to east, and drifts of their own and in common.</summary>
internal static class SimulatedRegion
{
    public static IEnumerable<SimulatedZone> Zones(long seed, int count, int months)
    {
        var (regional, level) = (new RandomStream(seed, "region", 0), 0.0);
        double[] shared = [.. Enumerable.Range(0, months).Select(_ => (level += regional.NormalFromMeanAndSd(0, 0.012)) + regional.NormalFromMeanAndSd(0, 0.03))];
        return Enumerable.Range(1, count).Select(number =>
        {
            var random = new RandomStream(seed, "region", number);
            var (east, north, own) = (random.Uniform(), random.Uniform(), random.NormalFromMeanAndSd(3.4, 0.7));
            return new SimulatedZone($"District {number:D2}", new Place(Math.Round(4 + 0.3 * east, 4), Math.Round(54 + 0.2 * north, 4)), [.. Enumerable.Range(0, months).Select(month =>
                random.PoissonFromMean(Math.Exp((own += random.NormalFromMeanAndSd(0, 0.008)) + shared[month] + 0.12 * double.CosPi((month - 9 - east) / 6) - (month % 12 == 7 ? 0.25 : 0))))]);
        });
    }
}
