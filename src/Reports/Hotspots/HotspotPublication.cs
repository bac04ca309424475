using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Hotspots;

internal static class HotspotPublication
{
    /// <summary>How many sites the front page's map shows in colour.</summary>
    private const int TopOnMap = 30;

    public static Publication Of(HotspotResult result)
    {
        var hasPlaces = result.Fit.Places is not null;
        var publication = Publication.Of(
            "hotspots",
            HotspotWording.Digest(result),
            HotspotTables.Forecasts(result),
            report: () => HotspotReport.Render(result),
            summary: () => HotspotSummary.ToJson(result),
            backtest: result.Backtest.Length > 0 ? () => HotspotTables.Backtest(result).ToCsv() : null,
            others: ResultFile.If(hasPlaces, "hotspots.geojson", () => HotspotTables.Features(result))
        );
        return publication with { Highlight = HighlightOf(result), Ledger = () => LedgerOf(result) };
    }

    private static Highlight HighlightOf(HotspotResult result)
    {
        var points = new List<(MapFeature Feature, double Value)>();
        foreach (var (row, place) in result.Placed())
        {
            var feature = MapFeature.At($"{row.Rank}. {result.Label(row.Site)}", place);
            points.Add((feature, row.Forecast.Mean));
        }

        var top = Math.Min(TopOnMap, points.Count);
        var map = Highlight.MapOfTop(points, top, HotspotWording.MapMeaning(result));
        return new Highlight(result.Contest(), $"The top {top} sites", Map: map, IsRanking: true);
    }

    private static Ledger LedgerOf(HotspotResult result)
    {
        var fittedYears = result.FirstForecastYear - result.Fit.FirstYear;
        return new Ledger(
            Ahead: Years(result.FirstForecastYear, result.Horizon),
            Seen: Years(result.Fit.FirstYear, fittedYears + result.Horizon),
            Entries: Array.ConvertAll(result.Forecasts.Sites, EntryOf)
        );
    }

    private static LedgerEntry EntryOf(SiteForecast site)
    {
        var fitted = site.Chart?.Counts ?? [];
        var counts = fitted.Concat(site.Years.Select(year => year.Observed)).Select(count => (double?)count);
        return LedgerEntry.Of(site.Site, site.Years.Select(StillOpen), counts.Index());
    }

    private static OpenForecast? StillOpen(YearForecast year)
    {
        if (year.Observed is not null)
        {
            return null;
        }

        return new OpenForecast(new Estimate(year.Mean, year.Lower, year.Upper), year.EmpiricalBayes);
    }

    private static string[] Years(int first, int count) =>
        [.. Enumerable.Range(first, count).Select(year => $"{year}")];
}
