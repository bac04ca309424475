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
    /// <summary>
    /// Sites more likely than this to exceed are tied: their last digits are rounding error, and the mean is the better
    /// guide.
    /// </summary>
    private const double AllButCertain = 0.9999995;

    /// <summary>
    /// Ranks each year after <paramref name="origin"/> on its own. Ties go to the higher mean, then to the first id.
    /// </summary>
    public static RankedSite[] Of(SiteForecast[] sites, int origin, RankBy by)
    {
        var horizon = sites[0].Years.Length;
        return [.. Enumerable.Range(0, horizon).SelectMany(step => RankYear(sites, origin, step, by))];
    }

    /// <param name="step">Which forecast year, from 0.</param>
    private static IEnumerable<RankedSite> RankYear(SiteForecast[] sites, int origin, int step, RankBy by)
    {
        var year = origin + step + 1;
        var ordered = sites
            .OrderByDescending(site => Key(site.Years[step], by))
            .ThenByDescending(site => site.Years[step].Mean)
            .ThenBy(site => site.Site, StringComparer.Ordinal);
        return ordered.Select((site, index) => new RankedSite(Rank: index + 1, year, site, site.Years[step]));
    }

    private static double Key(YearForecast forecast, RankBy by) =>
        by switch
        {
            RankBy.Mean => forecast.Mean,
            RankBy.Excess => forecast.Excess(),
            _ => forecast.PExceed > AllButCertain ? 1 : forecast.PExceed,
        };
}
