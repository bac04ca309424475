using RoadRisk.Models;
using RoadRisk.Reports.Checks;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Zones;

internal static class ZoneReport
{
    public static byte[] Render(ZoneResult result)
    {
        var setup = result.Setup;
        var report = new Report
        {
            Title = "Monthly forecasts by zone",
            Subtitle = Phrases.Subtitle(
                setup.File,
                Words.Count(result.Zones.Length, "zone"),
                $"fitted to {setup.Axis.Span(0, result.Series.Origin)}",
                $"model {Json.Word(setup.Method)}"
            ),
            Digest = ZoneWording.Digest(result),
            Tiles = Tiles(result),
            Sections = [.. Sections(result)],
        };
        return report.Render();
    }

    private static Tile[] Tiles(ZoneResult result)
    {
        var change = Figures.Change(result.Expected(result.Total), result.Earlier(result.Total));
        var (worstStep, _) = result.Total.Forecasts[0].Steps.Index().MaxBy(step => step.Item.Forecast.Mean);
        var worstMonth = result.Setup.Axis[result.Series.Origin + 1 + worstStep];
        var highest = result.Highest;
        return
        [
            new(change, "on the same months a year earlier"),
            new($"{worstMonth:MMM yyyy}", "is forecast to be the worst month"),
            new(ZoneWording.Amount(result, result.Expected(highest)), $"in {highest.Name}, the highest"),
            result.Series.ErrorTile(),
        ];
    }

    private static IEnumerable<Section> Sections(ZoneResult result)
    {
        var setup = result.Setup;
        yield return new("forecast", "Forecast", new ZoneForecastSection(result));
        yield return new("evidence", "Hold-out check", new SeriesEvidence(result.Series, Json.Word(setup.Method)));
        if (result.Fitted().Any())
        {
            yield return new("seasons", "Seasons", new SeasonsSection(result));
            yield return new("fit", "Fit to the past", new FitSection(result));
        }

        yield return new("convergence", "Convergence", new MixingSection(result.Mixing, setup.Chains, setup.Seed));
    }
}
