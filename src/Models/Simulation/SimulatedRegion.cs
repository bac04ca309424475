using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <param name="Crashes">One count per month, from a January.</param>
internal sealed record SimulatedZone(string Name, Place Place, int[] Crashes);

/// <summary>
/// Invented districts with a holiday dip, a wave that shifts from west to east, and drifts of their own and in common.
/// </summary>
internal static class SimulatedRegion
{
    // In degrees: about 20 km each way, in the North Sea, so that it is no real place.
    private const double West = 4;
    private const double South = 54;
    private const double Width = 0.3;
    private const double Height = 0.2;
    private const int PlaceDecimals = 4;

    // A district has about 30 crashes a month, give or take a factor of two.
    private const double MeanLogLevel = 3.4;
    private const double LogLevelSd = 0.7;

    // Monthly changes in the log of the mean. Drifts last, and a shock is for one month only.
    private const double SharedDriftSd = 0.012;
    private const double SharedShockSd = 0.03;
    private const double OwnDriftSd = 0.008;

    /// <summary>The yearly wave raises and lowers the mean by about 12%.</summary>
    private const double WaveHeight = 0.12;

    /// <summary>From 0 in January. The wave peaks then in the west, and a month later in the east.</summary>
    private const int October = 9;

    private const int August = 7;

    /// <summary>August is about a fifth quieter, which one harmonic cannot follow.</summary>
    private const double HolidayDip = 0.25;

    public static IEnumerable<SimulatedZone> Zones(long seed, int count, int months)
    {
        var shared = SharedEffects(seed, months);
        return Enumerable.Range(1, count).Select(number => District(seed, number, shared));
    }

    /// <summary>What each month adds to the log of every district's mean.</summary>
    private static double[] SharedEffects(long seed, int months)
    {
        var random = new RandomStream(seed, "region", chain: 0);
        var effects = new double[months];
        var level = 0.0;
        for (var month = 0; month < months; month++)
        {
            level += random.NormalFromMeanAndSd(0, SharedDriftSd);
            effects[month] = level + random.NormalFromMeanAndSd(0, SharedShockSd);
        }

        return effects;
    }

    private static SimulatedZone District(long seed, int number, double[] shared)
    {
        var random = new RandomStream(seed, "region", chain: number);
        var east = random.Uniform();
        var north = random.Uniform();
        var lon = Math.Round(West + Width * east, PlaceDecimals);
        var lat = Math.Round(South + Height * north, PlaceDecimals);

        var level = random.NormalFromMeanAndSd(MeanLogLevel, LogLevelSd);
        var crashes = new int[shared.Length];
        for (var month = 0; month < crashes.Length; month++)
        {
            level += random.NormalFromMeanAndSd(0, OwnDriftSd);
            var wave = WaveHeight * double.CosPi((month - October - east) / 6);
            var dip = month % 12 == August ? HolidayDip : 0;
            crashes[month] = random.PoissonFromMean(Math.Exp(level + shared[month] + wave - dip));
        }

        return new SimulatedZone($"District {number:D2}", new Place(lon, lat), crashes);
    }
}
