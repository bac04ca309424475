using RoadRisk.Models.Scoring;
using RoadRisk.Models.Zones;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Zones;

public sealed partial class FitSection
{
    /// <summary>The pairs grow with the square of the zones, so the chart shows an even sample of them.</summary>
    private const int MaxPairs = 2000;

    /// <summary>The model's correlation is averaged over so many bands of distance, to draw it as a line.</summary>
    private const int DistanceBands = 6;

    private static readonly string[] EffectHeadings =
    [
        "Covariate",
        "Effect of one standard deviation more",
        "95% interval",
    ];

    private readonly ZoneResult result;
    private readonly FittedZone[] zones;
    private readonly ZonePair[] pairs;

    internal FitSection(ZoneResult result)
    {
        this.result = result;
        zones = [.. result.Fitted()];

        var allPairs = result.Groups.SelectMany(group => group.Pairs).ToArray();
        var stride = allPairs.Length / MaxPairs + 1;
        pairs = [.. allPairs.Where((_, index) => index % stride == 0)];
    }

    private string[] Names => Array.ConvertAll(zones, zone => zone.Name);

    private double? ShareInside()
    {
        var known = 0;
        var inside = 0;
        foreach (var zone in zones)
        {
            foreach (var (fitted, value) in zone.Fit.Fitted.Zip(result.Setup.Values[zone.Name]))
            {
                if (value is not null)
                {
                    known++;
                }

                if (fitted.Lower <= value && value <= fitted.Upper)
                {
                    inside++;
                }
            }
        }

        return known == 0 ? null : (double)inside / known;
    }

    private Chart WithinSample(FittedZone zone)
    {
        var axis = result.Setup.Axis;
        var months = zone.Fit.Fitted.Length;
        var model = Trace.Of("Model", Chart.Times(axis, first: 0, months), zone.Fit.Fitted);
        var observed = SeriesCharts.Observed(axis, result.Setup.Values[zone.Name], first: 0, months);
        return Chart.OverTime("Month", result.Unit, [.. model, observed]);
    }

    private static string[] EffectRow(string covariate, Estimate effect) =>
        [
            covariate,
            Figures.Percent(effect.Mean),
            $"{Figures.Percent(effect.Lower)} to {Figures.Percent(effect.Upper)}",
        ];

    private Chart Correlations()
    {
        var observed = new Trace(
            "In the data",
            Mark.Points,
            X: Array.ConvertAll(pairs, pair => pair.Km),
            Y: Array.ConvertAll(pairs, pair => pair.Observed)
        );

        var pairsInBand = (pairs.Length + DistanceBands - 1) / DistanceBands;
        var bands = pairs.OrderBy(pair => pair.Km).Chunk(pairsInBand).ToArray();
        var modelled = new Trace(
            "In the model",
            Mark.Forecast,
            X: Array.ConvertAll(bands, band => band.Average(pair => pair.Km)),
            Y: Array.ConvertAll(bands, band => band.Average(pair => pair.Modelled))
        );

        return new Chart("Distance between zones (km)", "Correlation", [observed, modelled]);
    }
}
