using RoadRisk.Data.Geo;
using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Zones;

/// <summary>How to read a table of zones by month.</summary>
/// <param name="WithCalendar">Add working days and Easter as covariates.</param>
internal sealed record ZoneOptions(
    SeriesOptions Series,
    int Horizon,
    string? Exposure = null,
    string? Covariates = null,
    Crs? Crs = null,
    bool WithCalendar = false
)
{
    public static SeriesOptions Usual { get; } =
        new(Kind: "zone", SeriesNames: [.. ZoneFile.Names, "id"])
        {
            ValueNames = ["rate", "crashrate", "collisionrate", "accidentrate", "value"],
        };

    /// <summary>Of the zones file.</summary>
    public string? PlacesEncoding { get; init; } = Series.Table.Encoding;

    /// <summary>The layer of the zones file, if it has several.</summary>
    public string? ZonesLayer { get; init; }

    /// <summary>Keeps the exposure, the covariates and any positions from being taken for zones' crashes.</summary>
    public SeriesOptions ForLayout() => Series with { IsExtra = IsExtra };

    private bool IsExtra(Column column)
    {
        // A column called y may be the count.
        var isPosition = PositionColumns.IsUsualName(column.Key) && column.Key != "y";
        var isExposure = Exposure is not null && ColumnNames.Key(Exposure) == column.Key;
        var isNamedByUser = isExposure || CovariateFormula.Uses(Covariates, column);
        return column.Key == "exposure" || isPosition || isNamedByUser;
    }
}
