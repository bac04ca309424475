using RoadRisk.Models.Hotspots;
using static RoadRisk.Reports.ForecastTable;

namespace RoadRisk.Reports.Hotspots;

/// <summary>hotspots.csv, hotspots.geojson and backtest.csv.</summary>
internal static class HotspotTables
{
    private static readonly string[] Columns =
    [
        "rank",
        "site",
        "year",
        "mean",
        "lower",
        "upper",
        "p_exceed",
        "ess",
        "rhat",
        "converged",
        "expected",
        "excess",
        "eb",
        "last_count",
        "p_trend",
        "observed",
    ];

    public static ForecastTable Forecasts(HotspotResult result) =>
        new(Columns, Array.ConvertAll(result.Forecasts.Ranked, Row));

    public static ForecastTable Backtest(HotspotResult result)
    {
        var rows = new List<object?[]>();
        foreach (var forecasts in result.Backtest)
        {
            foreach (var ranked in forecasts.Ranked)
            {
                rows.Add([forecasts.Origin, .. Row(ranked)]);
            }
        }

        return new ForecastTable(["origin", .. Columns], rows);
    }

    public static byte[] Features(HotspotResult result)
    {
        var ranking = result.Forecasts.Ranked;
        double[]? PointOf(int row) => result.PlaceOf(ranking[row].Site) is { } place ? [place.Lon, place.Lat] : null;

        var rows = ranking.Select(object?[] (ranked) => [.. Row(ranked), result.NameOf(ranked.Site)]);
        return GeoJson.Of(new ForecastTable([.. Columns, "name"], [.. rows]), PointOf);
    }

    private static object?[] Row(RankedSite ranked)
    {
        var site = ranked.Site;
        var year = ranked.Forecast;
        return
        [
            ranked.Rank,
            site.Site,
            ranked.Year,
            Rounded(year.Mean),
            year.Lower,
            year.Upper,
            Rounded(year.PExceed, digits: 6),
            Rounded(site.Convergence.EssBulk, digits: 5),
            Rounded(site.Convergence.Rhat, digits: 6),
            site.Convergence.IsReached(),
            Rounded(year.Expected),
            Rounded(year.Excess()),
            Rounded(year.EmpiricalBayes),
            site.LastCount,
            Rounded(site.PTrend, digits: 4),
            year.Observed,
        ];
    }
}
