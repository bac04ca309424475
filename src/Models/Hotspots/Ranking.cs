namespace RoadRisk.Models.Hotspots;

internal enum RankBy
{
    Exceedance,
    Mean,
    Excess,
}

/// <summary>A site's place among all sites in one forecast year.</summary>
internal sealed record RankedSite(int Rank, int Year, SiteForecast Site, YearForecast Forecast);

internal static class Ranking
{
    /// <summary>Ranks each year after <paramref name="origin"/> on its own. Ties go to the higher mean, then to the first id.</summary>
    public static RankedSite[] Of(SiteForecast[] sites, int origin, RankBy by) =>
    [
        .. Enumerable.Range(0, sites[0].Years.Length).SelectMany(step => sites
            .OrderByDescending(site => Key(site.Years[step], by))
            .ThenByDescending(site => site.Years[step].Mean)
            .ThenBy(site => site.Site, StringComparer.Ordinal)
            .Select((site, index) => new RankedSite(index + 1, origin + step + 1, site, site.Years[step]))),
    ];

    private static double Key(YearForecast forecast, RankBy by) => by switch
    {
        RankBy.Mean => forecast.Mean,
        RankBy.Excess => forecast.Excess(),

        // Among sites that are all but certain to exceed, the last digits are rounding error, and the mean is the better guide.
        _ => forecast.PExceed > 0.9999995 ? 1 : forecast.PExceed,
    };
}
