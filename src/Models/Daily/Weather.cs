namespace RoadRisk.Models.Daily;

/// <summary>Daily weather, from a first day that may be long before the crashes. Null where it is unknown.</summary>
/// <param name="Temperature">The day's mean, in °C.</param>
/// <param name="RainThreshold">In the unit of <paramref name="Precipitation"/>.</param>
internal sealed record Weather(DateOnly First, double?[] Temperature, double?[] Precipitation, double?[] Snow, double RainThreshold)
{
    private double? TemperatureOn(DateOnly day) => On(Temperature, day);

    private double? PrecipitationOn(DateOnly day) => On(Precipitation, day);

    private double? SnowOn(DateOnly day) => On(Snow, day);

    public double? Rain(DateOnly day) => PrecipitationOn(day) is { } amount ? amount > RainThreshold ? 1 : 0 : null;

    /// <summary>The paper's frost: three days running with a mean below zero. An unknown earlier day is taken as mild.</summary>
    public double? Frost(DateOnly day) => TemperatureOn(day) is { } today ? today < 0 && TemperatureOn(day.AddDays(-1)) < 0 && TemperatureOn(day.AddDays(-2)) < 0 ? 1 : 0 : null;

    /// <summary>The paper's terms, and those that auto adds. One is left out if the weather has nothing for it.</summary>
    public IEnumerable<Term> Terms(DateOnly first, int days)
    {
        static double? Above(double? value, double limit) => value is { } known ? known > limit ? 1 : 0 : null;
        Term Of(string name, TermKind kind, Func<DateOnly, double?> on, string meaning) => new(name, kind, [.. Enumerable.Range(0, days).Select(day => on(first.AddDays(day)) ?? double.NaN)], meaning);
        return ((Term[])
        [
            Of("frost", TermKind.Weather, Frost, "The third or later day in a row below 0 °C"),
            Of("rain", TermKind.Weather, Rain, "A wet day"),
            Of("frost_rain", TermKind.Weather, day => Frost(day) * Rain(day), "Frost and rain together, beyond their separate effects"),
            Of("november_frost", TermKind.Further, day => Above(-TemperatureOn(day), 0) * (day.Month == 11 ? 1 : 0), "A November day below 0 °C"),
            Of("heavy_rain", TermKind.Detail, day => Above(PrecipitationOn(day), 5 * RainThreshold), "A very wet day, beyond a wet one"),
            Of("snow", TermKind.Detail, day => Above(SnowOn(day), 0), "A day with snowfall"),
            Of("warmth", TermKind.Detail, day => (TemperatureOn(day) - Enumerable.Range(1, 14).Average(back => TemperatureOn(day.AddDays(-back)))) / 10, "A day 10 °C warmer than the fortnight before"),
        ]).Where(term => Array.Exists(term.Values, double.IsFinite));
    }

    private double? On(double?[] values, DateOnly day) => values.ElementAtOrDefault(day.DayNumber - First.DayNumber);
}
