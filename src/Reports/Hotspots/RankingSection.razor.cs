using RoadRisk.Models.Hotspots;

namespace RoadRisk.Reports.Hotspots;

public sealed partial class RankingSection
{
    /// <summary>Sites' charts are packed in chunks, so that the browser unpacks only the one that it needs.</summary>
    private const int SitesPerChunk = 500;

    private readonly HotspotResult result;
    private readonly Digest digest;

    internal RankingSection(HotspotResult result, Digest digest)
    {
        this.result = result;
        this.digest = digest;
    }

    private SiteForecast[] Sites => result.Forecasts.Sites;

    private IEnumerable<SiteChart?[]> ChartChunks() => Sites.Select(site => site.Chart).Chunk(SitesPerChunk);

    /// <summary>What hotspots.js takes: columns, not rows, since they pack far smaller.</summary>
    private object Table() =>
        new
        {
            result.Fit.Threshold,
            result.Fit.FirstYear,
            SitesPerChunk,
            Site = Array.ConvertAll(Sites, result.Label),
            LastCount = Array.ConvertAll(Sites, site => site.LastCount),
            Converged = Array.ConvertAll(Sites, site => site.Convergence.IsReached()),
            Years = result.Forecasts.Ranked.Chunk(Sites.Length).Select(ColumnsOfYear).ToArray(),
        };

    private object ColumnsOfYear(RankedSite[] ranking)
    {
        var year = ranking[0].Year;
        var step = year - result.FirstForecastYear;
        var ranks = ranking.ToDictionary(row => row.Site.Site, row => row.Rank);

        double?[] Column(Func<YearForecast, double?> value) =>
            Array.ConvertAll(Sites, site => ForecastTable.Rounded(value(site.Years[step]), digits: 6));

        return new
        {
            Year = year,
            Rank = Array.ConvertAll(Sites, site => ranks[site.Site]),
            Mean = Column(forecast => forecast.Mean),
            Lower = Column(forecast => forecast.Lower),
            Upper = Column(forecast => forecast.Upper),
            PExceed = Column(forecast => forecast.PExceed),
            Expected = Column(forecast => forecast.Expected),
            Eb = Column(forecast => forecast.EmpiricalBayes),
            Observed = Column(forecast => forecast.Observed),
        };
    }
}
