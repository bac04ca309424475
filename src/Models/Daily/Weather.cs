namespace RoadRisk.Models.Daily;

/// <summary>Daily weather, from a first day that may be long before the crashes. Null where it is unknown.</summary>
/// <param name="Temperature">The day's mean, in °C.</param>
/// <param name="RainThreshold">In the unit of <paramref name="Precipitation"/>.</param>
internal sealed record Weather(
    DateOnly First,
    double?[] Temperature,
    double?[] Precipitation,
    double?[] Snow,
    double RainThreshold
)
{
    /// <summary>A very wet day has this many times the threshold, so that it is in the user's unit too.</summary>
    private const int HeavyRainMultiple = 5;

    /// <summary>Warmth is measured against the fortnight before, which takes out the season.</summary>
    private const int WarmthDays = 14;

    /// <summary>Warmth is in tens of degrees, to be of a size with the terms that are 0 or 1.</summary>
    private const int WarmthUnit = 10;

    private const int November = 11;

    public double? Rain(DateOnly day) => Exceeds(PrecipitationOn(day), RainThreshold);

    /// <summary>
    /// The paper's frost: three days running with a mean below zero. An unknown earlier day is taken as mild.
    /// </summary>
    public double? Frost(DateOnly day)
    {
        if (TemperatureOn(day) is null)
        {
            return null;
        }

        var isFrost = IsFreezing(day) && IsFreezing(day.AddDays(-1)) && IsFreezing(day.AddDays(-2));
        return isFrost ? 1 : 0;
    }

    /// <summary>The paper's terms, and those that auto adds. One is left out if nothing is known of it.</summary>
    public IEnumerable<Term> Terms(DateOnly first, int days)
    {
        Term Of(string name, TermKind kind, Func<DateOnly, double?> valueOn, string meaning)
        {
            var values = Enumerable.Range(0, days).Select(day => valueOn(first.AddDays(day)) ?? double.NaN);
            return new Term(name, kind, [.. values], meaning);
        }

        Term[] terms =
        [
            Of("frost", TermKind.Weather, Frost, "The third or later day in a row below 0 °C"),
            Of("rain", TermKind.Weather, Rain, "A wet day"),
            Of("frost_rain", TermKind.Weather, FrostAndRain, "Frost and rain together, beyond their separate effects"),
            Of("november_frost", TermKind.Further, NovemberFrost, "A November day below 0 °C"),
            Of("heavy_rain", TermKind.Detail, HeavyRain, "A very wet day, beyond a wet one"),
            Of("snow", TermKind.Detail, Snowfall, "A day with snowfall"),
            Of("warmth", TermKind.Detail, Warmth, "A day 10 °C warmer than the fortnight before"),
        ];
        return terms.Where(term => Array.Exists(term.Values, double.IsFinite));
    }

    /// <summary>1 or 0, or null if the value is unknown.</summary>
    private static double? Exceeds(double? value, double limit)
    {
        if (value is null)
        {
            return null;
        }

        return value > limit ? 1 : 0;
    }

    private double? FrostAndRain(DateOnly day) => Frost(day) * Rain(day);

    private double? NovemberFrost(DateOnly day)
    {
        if (TemperatureOn(day) is null)
        {
            return null;
        }

        return day.Month == November && IsFreezing(day) ? 1 : 0;
    }

    private double? HeavyRain(DateOnly day) => Exceeds(PrecipitationOn(day), HeavyRainMultiple * RainThreshold);

    private double? Snowfall(DateOnly day) => Exceeds(On(Snow, day), limit: 0);

    private double? Warmth(DateOnly day)
    {
        var lately = Enumerable.Range(1, WarmthDays).Average(back => TemperatureOn(day.AddDays(-back)));
        return (TemperatureOn(day) - lately) / WarmthUnit;
    }

    private bool IsFreezing(DateOnly day) => TemperatureOn(day) < 0;

    private double? TemperatureOn(DateOnly day) => On(Temperature, day);

    private double? PrecipitationOn(DateOnly day) => On(Precipitation, day);

    private double? On(double?[] values, DateOnly day) => values.ElementAtOrDefault(day.DayNumber - First.DayNumber);
}
