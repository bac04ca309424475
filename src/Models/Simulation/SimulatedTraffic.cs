using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <summary>Two approaches, and the road that they feed a step later.</summary>
internal static class SimulatedTraffic
{
    public static readonly string[] Detectors = ["North approach", "East approach", "High Street"];

    /// <summary>Each step's three counts, from a midnight. Weekdays have two peaks and weekends one, and busy spells last a few hours.</summary>
    public static IEnumerable<int[]> Readings(long seed, TimeAxis axis, int steps)
    {
        var (random, spells, passed) = (new RandomStream(seed, "traffic", 0), new double[2], 0);
        return Enumerable.Range(0, steps).Select(step =>
        {
            var (hour, isWeekend) = (axis[step].TimeOfDay.TotalHours, axis[step].DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday);
            double Peak(double at, double hours) => Math.Exp(-Math.Pow((hour - at) / hours, 2) / 2);
            int[] counts = [.. Enumerable.Range(0, 2).Select(approach => random.PoissonFromMean(axis.Minutes * Math.Exp(spells[approach] = 0.9 * spells[approach] + random.NormalFromMeanAndSd(0, 0.03))
                * (0.4 + 7 * Peak(14, 4) + (isWeekend ? 0 : (11 - 6 * approach) * Peak(8, 1) + (4 + 5 * approach) * Peak(17.5, 1.3)))))];
            (var arriving, passed) = (passed, counts.Sum());
            return (int[])[.. counts, random.PoissonFromMean(0.6 * arriving + 0.2 * passed)];
        });
    }
}
