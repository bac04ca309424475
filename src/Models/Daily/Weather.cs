namespace RoadRisk.Models.Daily;

/// <summary>Daily weather, from a first day that may be long before the crashes. Null where it is unknown.</summary>
/// <param name="Temperature">The day's mean, in °C.</param>
/// <param name="RainThreshold">In the unit of <paramref name="Precipitation"/>.</param>
internal sealed record Weather(DateOnly First, double?[] Temperature, double?[] Precipitation, double?[] Snow, double RainThreshold)
{
    public double? TemperatureOn(DateOnly day) => On(Temperature, day);

    public double? PrecipitationOn(DateOnly day) => On(Precipitation, day);

    public double? SnowOn(DateOnly day) => On(Snow, day);

    public double? Rain(DateOnly day) => PrecipitationOn(day) is { } amount ? amount > RainThreshold ? 1 : 0 : null;

    /// <summary>The paper's frost: three days running with a mean below zero. An unknown earlier day is taken as mild.</summary>
    public double? Frost(DateOnly day) => TemperatureOn(day) is { } today ? today < 0 && TemperatureOn(day.AddDays(-1)) < 0 && TemperatureOn(day.AddDays(-2)) < 0 ? 1 : 0 : null;

    private double? On(double?[] values, DateOnly day) => values.ElementAtOrDefault(day.DayNumber - First.DayNumber);
}
