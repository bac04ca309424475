using RoadRisk.Models.Daily;
using RoadRisk.Reports.Checks;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;
using static RoadRisk.Reports.Daily.DailyWording;

namespace RoadRisk.Reports.Daily;

internal static class DailyReport
{
    /// <summary>What the paper's variants 1, 2 and 3 have in them.</summary>
    private static readonly string[] VariantNames = ["weather", "no weather", "weather and further terms"];

    public static byte[] Render(DailyResult result)
    {
        var setup = result.Setup;
        var model = Json.Word(setup.Method);
        var fitted = setup.Axis.Span(0, result.Series.Origin);
        var report = new Report
        {
            Title = "Daily forecasts",
            Subtitle = Phrases.Subtitle(setup.File, $"fitted to {fitted}", $"model {model}"),
            Digest = DailyWording.Digest(result),
            Tiles = [.. Tiles(result)],
            Sections =
            [
                new("forecast", "Forecast", new DailyForecastSection(result)),
                new("patterns", "Seasons and weather", new PatternsSection(result)),
                new("evidence", "Hold-out check", new SeriesEvidence(result.Series, model, [.. Variants(result)])),
                new("search", "The paper's search", new SearchSection(result)),
                new("residuals", "Residual checks", new ResidualsSection(result)),
            ],
        };
        return report.Render();
    }

    /// <summary>Every series' rows, with a first column that names the series if there are several.</summary>
    public static LongTable Table(
        DailyResult result,
        string id,
        string noun,
        string[] headings,
        Func<DailySummary, IEnumerable<Cell[]>> rowsOf
    )
    {
        if (!result.HasSeveralSeries)
        {
            return new LongTable(id, noun, headings, rowsOf(result.Fits[0]));
        }

        var rows = result.Fits.SelectMany(rowsOf, Cell[] (fit, row) => [new(DailyResult.NameOf(fit)), .. row]);
        return new LongTable(id, noun, ["Series", .. headings], rows);
    }

    private static IEnumerable<Tile> Tiles(DailyResult result)
    {
        var largest = result.Largest;
        var (worstDay, change) = largest.Weekdays.Index().MaxBy(day => day.Item.Mean);
        yield return new(Weekdays[worstDay], $"is the worst day, at {Signed(change.Mean)} on the average");

        foreach (var rain in largest.Effects.Where(effect => effect.Term == "rain"))
        {
            yield return new(Signed(rain.Change.Mean), $"on a wet day ({SignedRange(rain.Change)})");
        }

        yield return result.Series.ErrorTile();
    }

    private static IEnumerable<ScoredMethod> Variants(DailyResult result)
    {
        foreach (var (variant, scores) in result.Variants())
        {
            yield return new($"The paper's variant {variant} ({VariantNames[variant - 1]})", scores);
        }
    }
}
