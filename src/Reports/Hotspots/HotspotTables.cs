using RoadRisk.Models.Hotspots;
using static RoadRisk.Reports.ForecastTable;

namespace RoadRisk.Reports.Hotspots;

/// <summary>hotspots.csv and backtest.csv.</summary>
internal static class HotspotTables
{
    private static readonly string[] Columns =
        ["rank", "site", "year", "mean", "lower", "upper", "p_exceed", "ess", "rhat", "converged", "expected", "excess", "eb", "last_count", "p_trend", "observed"];

    public static ForecastTable Forecasts(HotspotResult result) => new(Columns, Array.ConvertAll(result.Forecasts.Ranked, Row));

    public static ForecastTable Backtest(HotspotResult result) =>
        new(["origin", .. Columns], [.. result.Backtest.SelectMany(origin => origin.Ranked.Select(row => (object?[])[origin.Origin, .. Row(row)]))]);

    public static byte[] Features(HotspotResult result)
    {
        int Position(int row) => result.Positions[result.Forecasts.Ranked[row].Site.Site];
        var table = new ForecastTable([.. Columns, "name"], [.. result.Forecasts.Ranked.Select((row, index) => (object?[])[.. Row(row), result.Fit.Names?[Position(index)]])]);
        return GeoJson.Of(table, row => result.Fit.Places?[Position(row)] is { } place ? [place.Lon, place.Lat] : null);
    }

    private static object?[] Row(RankedSite row)
    {
        var (site, year) = (row.Site, row.Forecast);
        return
        [
            row.Rank, site.Site, row.Year, Rounded(year.Mean), year.Lower, year.Upper, Rounded(year.PExceed, 6),
            Rounded(site.Convergence.EssBulk, 5), Rounded(site.Convergence.Rhat, 6), site.Convergence.IsReached(),
            Rounded(year.Expected), Rounded(year.Excess()), Rounded(year.EmpiricalBayes), site.LastCount, Rounded(site.PTrend, 4), year.Observed,
        ];
    }
}
