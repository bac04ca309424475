using RoadRisk.Models;
using RoadRisk.Reports.Checks;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Flow;

internal static class FlowReport
{
    public static byte[] Render(FlowResult result)
    {
        var setup = result.Setup;
        var detectors = Words.Count(result.Series.Forecasts.Length, "detector");
        var fitted = result.Series.Axis.Span(0, setup.Jobs[0].Origin);
        var report = new Report
        {
            Title = "Traffic flow forecasts",
            Subtitle = Phrases.Subtitle(setup.File, detectors, $"fitted to {fitted}", $"model {setup.Model}"),
            Digest = FlowWording.Digest(result),
            Tiles = Tiles(result.Series),
            Sections = [.. Sections(result)],
        };
        return report.Render();
    }

    private static Tile[] Tiles(SeriesResult series)
    {
        var lastSeen = series.Axis[series.Origin];
        return
        [
            new($"{lastSeen:ddd HH:mm}", $"on {lastSeen:yyyy-MM-dd} is the last step seen"),
            new(Figures.Percent(series.Evidence?.Model.Coverage), "of held-out readings fell in their 95% interval"),
            series.ErrorTile(),
        ];
    }

    private static IEnumerable<Section> Sections(FlowResult result)
    {
        yield return new("forecast", "Forecast", new FlowForecastSection(result));
        yield return new("evidence", "Hold-out check", new SeriesEvidence(result.Series, result.Setup.Model));
        if (result.Curves.Count > 0)
        {
            yield return new("variants", "Variants", new VariantsSection(result));
        }

        var job = result.Setup.Jobs[0];
        yield return new("effects", "Between detectors", new CrossEffectsSection(result));
        yield return new("convergence", "Convergence", new MixingSection(result.Mixing, job.Chains, job.Seed));
    }
}
