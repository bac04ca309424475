using RoadRisk.Models.Zones;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Zones;

public sealed partial class ZoneForecastSection
{
    /// <summary>Four years of the past, in which the season can be seen to repeat.</summary>
    private const int MonthsBefore = 48;

    private readonly ZoneResult result;
    private readonly ZoneSummary[] charted;

    internal ZoneForecastSection(ZoneResult result)
    {
        this.result = result;
        charted = result.ShowsTotal ? [result.Total, .. result.Zones] : result.Zones;
    }

    private string[] Names => Array.ConvertAll(charted, zone => zone.Name);

    private IEnumerable<Cell[]> Rows => result.Zones.Select(zone => ZoneWording.Row(result, zone));

    /// <summary>Its first step is the whole period, and the rest are the months.</summary>
    private Map Forecasts()
    {
        var byName = result.Zones.ToDictionary(zone => zone.Name);
        var zones = Array.ConvertAll(result.Setup.Features, feature => byName[feature.Name]);

        double[] InMonth(int step) => Array.ConvertAll(zones, zone => zone.Forecasts[0].Steps[step].Forecast.Mean);

        var months = Enumerable.Range(0, result.Series.Horizon).Select(InMonth);
        return new Map(
            result.Setup.Features,
            AreAreas: true,
            Meaning: $"{result.Unit} forecast",
            Values: [Array.ConvertAll(zones, result.Expected), .. months],
            Steps: [result.Series.Ahead, .. result.Series.TimesAhead()],
            Cuts: Map.Fifths
        );
    }
}
