using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

public sealed partial class SiteMapSection
{
    /// <summary>Below this rank the map gives only the rank, which keeps a large report small.</summary>
    private const int NamedOnMap = 5000;

    private readonly HotspotResult result;

    internal SiteMapSection(HotspotResult result) => this.result = result;

    private Map Sites()
    {
        var points = new List<MapFeature>();
        var forecasts = new List<double>();
        foreach (var (row, place) in result.Placed())
        {
            var label = row.Rank <= NamedOnMap ? result.Label(row.Site) : "";
            points.Add(MapFeature.At($"{row.Rank}. {label}", place));
            forecasts.Add(row.Forecast.Mean);
        }

        return new Map(
            Features: [.. points],
            AreAreas: false,
            Meaning: HotspotWording.MapMeaning(result),
            Values: [forecasts.ToArray()],
            Steps: [],
            Cuts: Map.TopHeavy
        );
    }
}
