using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <param name="Temperature">The day's mean, in °C.</param>
/// <param name="Rain">In mm.</param>
internal sealed record SimulatedDay(DateOnly Date, double Temperature, double Rain);

/// <summary>Invented weather, with winters cold enough for frost.</summary>
internal static class SimulatedClimate
{
    private const double HalfYearDays = 182.6;

    // The usual temperature runs from 0 °C on 20 January to 18 °C in July.
    private const double MeanTemperature = 9;
    private const double SeasonalSwing = 9;
    private const int ColdestDayOfYear = 20;

    // A warm or cold spell halves in about three days.
    private const double SpellMemory = 0.8;
    private const double SpellStepSd = 2;

    // It rains on about a third of days: 5 mm on average, and now and then far more.
    private const double RainChance = 0.35;
    private const double RainShape = 0.8;
    private const double RainRate = 0.15;

    public static IEnumerable<SimulatedDay> Days(long seed, DateOnly first, int days)
    {
        var random = new RandomStream(seed, "weather", chain: 0);
        var spell = 0.0;
        for (var day = 0; day < days; day++)
        {
            var date = first.AddDays(day);
            spell = SpellMemory * spell + random.NormalFromMeanAndSd(0, SpellStepSd);
            var temperature = MeanTemperature - SeasonalSwing * YearlyWave(date, ColdestDayOfYear) + spell;
            var rain = random.Uniform() < RainChance ? random.GammaFromShapeAndRate(RainShape, RainRate) : 0;
            yield return new SimulatedDay(date, Math.Round(temperature, 1), Math.Round(rain, 1));
        }
    }

    /// <summary>1 on the given day of the year, and −1 half a year from it.</summary>
    public static double YearlyWave(DateOnly date, int peakDayOfYear) =>
        double.CosPi((date.DayOfYear - peakDayOfYear) / HalfYearDays);
}
