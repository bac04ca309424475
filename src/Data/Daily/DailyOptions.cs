using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Data.Zones;

namespace RoadRisk.Data.Daily;

/// <summary>How to read a table of days.</summary>
/// <param name="Covariates">If null, every other column of numbers that does not describe the crashes.</param>
internal sealed record DailyOptions(
    SeriesOptions Series,
    int Horizon,
    string? Covariates = null,
    double RainThreshold = WeatherReader.UsualRainThreshold
)
{
    public static SeriesOptions Usual { get; } =
        new(Kind: "series", SeriesNames: ["series", .. ZoneFile.Names, "city", "id"])
        {
            ValueNames = ["claims", "value"],
        };

    /// <summary>Keeps the weather and the covariates from being taken for series of crashes.</summary>
    public SeriesOptions ForLayout() => Series with { IsExtra = IsExtra };

    private bool IsExtra(Column column) => WeatherReader.IsWeather(column) || CovariateFormula.Uses(Covariates, column);
}
