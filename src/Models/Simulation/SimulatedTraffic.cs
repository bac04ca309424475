using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <summary>Two approaches, and the road that they feed a step later.</summary>
internal static class SimulatedTraffic
{
    public static readonly string[] Detectors = ["North approach", "East approach", "High Street"];

    /// <summary>Vehicles a minute on an approach in the dead of night.</summary>
    private const double NightRate = 0.4;

    // A busy or quiet spell halves in about seven steps.
    private const double SpellMemory = 0.9;
    private const double SpellStepSd = 0.03;

    // The shares of the approaches' vehicles that reach the High Street in the next step, and in the same one.
    private const double ShareArrivingLater = 0.6;
    private const double ShareArrivingAtOnce = 0.2;

    private static readonly Peak Daytime = new(Hour: 14, SdHours: 4, Rate: 7);

    /// <summary>The north approach is busier in the morning, and the east one in the evening.</summary>
    private static readonly Approach[] Approaches =
    [
        new(Morning: new Peak(Hour: 8, SdHours: 1, Rate: 11), Evening: new Peak(Hour: 17.5, SdHours: 1.3, Rate: 4)),
        new(Morning: new Peak(Hour: 8, SdHours: 1, Rate: 5), Evening: new Peak(Hour: 17.5, SdHours: 1.3, Rate: 9)),
    ];

    /// <summary>
    /// Each step's three counts, from a midnight. Weekdays have two peaks and weekends one, and busy spells last a few
    /// hours.
    /// </summary>
    public static IEnumerable<int[]> Readings(long seed, TimeAxis axis, int steps)
    {
        var random = new RandomStream(seed, "traffic", chain: 0);
        var spells = new double[Approaches.Length];
        var passedBefore = 0;
        for (var step = 0; step < steps; step++)
        {
            var counts = new int[Approaches.Length];
            foreach (var (index, approach) in Approaches.Index())
            {
                spells[index] = SpellMemory * spells[index] + random.NormalFromMeanAndSd(0, SpellStepSd);
                var mean = axis.Minutes * Math.Exp(spells[index]) * approach.RateAt(axis[step]);
                counts[index] = random.PoissonFromMean(mean);
            }

            var passed = counts.Sum();
            var highStreet = random.PoissonFromMean(ShareArrivingLater * passedBefore + ShareArrivingAtOnce * passed);
            passedBefore = passed;
            yield return [.. counts, highStreet];
        }
    }

    /// <summary>A bell-shaped rise in traffic.</summary>
    /// <param name="Rate">The vehicles a minute that it adds at its top.</param>
    private sealed record Peak(double Hour, double SdHours, double Rate)
    {
        public double RateAt(double hour) => Rate * Math.Exp(-Math.Pow((hour - Hour) / SdHours, 2) / 2);
    }

    private sealed record Approach(Peak Morning, Peak Evening)
    {
        /// <summary>The usual vehicles a minute.</summary>
        public double RateAt(DateTime time)
        {
            var hour = time.TimeOfDay.TotalHours;
            var isWeekend = time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
            var commuters = isWeekend ? 0 : Morning.RateAt(hour) + Evening.RateAt(hour);
            return NightRate + Daytime.RateAt(hour) + commuters;
        }
    }
}
