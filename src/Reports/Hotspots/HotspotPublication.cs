using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Hotspots;

internal static class HotspotPublication
{
    private const int TopOnMap = 30;

    public static Publication Of(HotspotResult result)
    {
        var (fit, sites) = (result.Fit, result.Forecasts.Sites);
        (MapFeature, double)[] placed = [.. result.NextYear.SelectMany(row => fit.Places?[result.Positions[row.Site.Site]] is { } place
            ? [(MapFeature.At($"{row.Rank}. {result.Label(row.Site)}", place), row.Forecast.Mean)] : Array.Empty<(MapFeature, double)>())];
        return Publication.Of(
            "hotspots", HotspotWording.Digest(result), HotspotTables.Forecasts(result), () => HotspotReport.Render(result), () => HotspotSummary.ToJson(result),
            result.Backtest.Length > 0 ? () => HotspotTables.Backtest(result).ToCsv() : null, ResultFile.If(fit.Places is not null, "hotspots.geojson", () => HotspotTables.Features(result))) with
        {
            Highlight = new Highlight(result.Contest(), $"The top {Math.Min(TopOnMap, placed.Length)} sites", Map: Highlight.MapOfTop(placed, TopOnMap, $"Crashes forecast in {fit.Origin + 1}"), IsRanking: true),
            Ledger = () => new Ledger(Years(fit.Origin + 1, sites[0].Years.Length), Years(fit.FirstYear, fit.Origin + 1 - fit.FirstYear + sites[0].Years.Length), Array.ConvertAll(sites, site => LedgerEntry.Of(
                site.Site,
                site.Years.Select(year => year.Observed is null ? (new Estimate(year.Mean, year.Lower, year.Upper), year.EmpiricalBayes) : ((Estimate, double?)?)null),
                (site.Chart?.Counts ?? []).Concat(site.Years.Select(year => year.Observed)).Select((count, year) => (year, (double?)count))))),
        };
    }

    private static string[] Years(int first, int count) => [.. Enumerable.Range(first, count).Select(year => $"{year}")];
}
