using RoadRisk.Models;
using RoadRisk.Models.Hotspots;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

/// <summary>report.html: the answer, then the evidence, then the diagnostics.</summary>
internal static class HotspotReport
{
    /// <summary>Sites' charts are packed in chunks, so that the browser unpacks only the one that it needs.</summary>
    private const int SitesPerChunk = 500;

    /// <summary>Below this rank the map gives only the rank, which keeps a large report small.</summary>
    private const int NamedOnMap = 5000;

    public static byte[] Render(HotspotResult result)
    {
        var (fit, digest) = (result.Fit, HotspotWording.Digest(result));
        var title = $"Hotspots for {Words.Years(fit.Origin + 1, result.Forecasts.Ranked[^1].Year)}";
        return Report.Render(
            title,
            $"{fit.File} · {Words.Count(result.NextYear.Count, "site")} · fitted to {Words.Years(fit.FirstYear, fit.Origin)} · model {Json.Word(fit.Method)}",
            digest,
            Answer(result),
            [Ranking(result, digest), Where(result), HotspotEvidence.Render(result), HotspotDiagnostics.Apm(fit), HotspotDiagnostics.Chains(result)],
            "hotspots.js");
    }

    private static Html Answer(HotspotResult result)
    {
        var rows = result.NextYear;
        var top = rows[..((rows.Count + 19) / 20)];
        var total = rows.Sum(row => row.Forecast.Mean);
        return $"""
            {(rows.Count > 3 ? Html.Of($"<p class=\"lead\">The first to look at are {Words.List(rows.Take(3).Select(row => result.Label(row.Site)))}.</p>") : Html.Empty)}
            {Page.Tiles(
                (Figures.Fixed(rows.Sum(row => row.Forecast.PExceed), 0), $"sites expected to pass {HotspotWording.Crashes(result.Fit.Threshold)}, adding up every site's chance"),
                (Figures.Fixed(total, 0), $"crashes forecast at all sites in {result.Fit.Origin + 1}"),
                ($"{100 * top.Sum(row => row.Forecast.Mean) / total:F0}%", $"of them at the top {Words.Count(top.Count, "site")}"),
                (Figures.Short(result.Evidence?.Model.Mse), result.Contest() is { } contest ? $"squared error on held-out counts, against {Figures.Short(contest.Simple)} for {contest.Method}" : "no year could be held out for a check"))}
            """;
    }

    private static Section Ranking(HotspotResult result, Digest digest) => new("ranking", "Ranking", $"""
        <p>Sites are ranked by {HotspotWording.RankedBy(result.Fit)}. <em>Excess</em> is the forecast less what similar sites can expect: the crashes that treatment could hope to remove.
        <span class="screen">Choose a row to see its history below, or a heading to sort.</span></p>
        <div id="sites">{Page.Table(digest.Columns, digest.Rows, "top-sites")}<p class="note">The full table and the charts need JavaScript. hotspots.csv has every site.</p></div>
        <div id="site" hidden>
        <p class="lead" id="site-summary" aria-live="polite"></p>
        <div class="pair">
        <figure><h3>History and forecast</h3><div id="history" class="chart" role="img" aria-label="The site's history and forecast"></div>
        <figcaption>The fitted rate is the site's underlying risk, with the luck of each year taken out. Bands and bars are 95% intervals.</figcaption></figure>
        <figure><h3>Chance of passing any threshold in {result.Fit.Origin + 1}</h3><div id="exceedance" class="chart" role="img" aria-label="Exceedance curves"></div>
        <figcaption>Read off the chance for a threshold of your own.</figcaption></figure>
        </div></div>
        {Data(result)}
        """);

    private static Section? Where(HotspotResult result)
    {
        var placed = result.NextYear.Select(row => (Row: row, Place: result.Fit.Places?[result.Positions[row.Site.Site]])).Where(site => site.Place is not null).ToArray();
        return placed.Length == 0 ? null : new Section("where", "Where", new Map(
            [.. placed.Select(site => MapFeature.At($"{site.Row.Rank}. {(site.Row.Rank <= NamedOnMap ? result.Label(site.Row.Site) : "")}", site.Place ?? new Place(0, 0)))],
            AreAreas: false, $"Crashes forecast in {result.Fit.Origin + 1}", [[.. placed.Select(site => site.Row.Forecast.Mean)]], [], Map.TopHeavy)
            .Figure("map", "Every site", "The darkest are the top 1%. hotspots.geojson has the same points for a GIS."));
    }

    /// <summary>Columns, not rows, since they pack far smaller.</summary>
    private static Html Data(HotspotResult result)
    {
        var (fit, sites) = (result.Fit, result.Forecasts.Sites);
        var years = result.Forecasts.Ranked.Chunk(sites.Length).Select(year =>
        {
            var ranks = year.ToDictionary(row => row.Site.Site, row => row.Rank);
            var step = year[0].Year - fit.Origin - 1;
            double?[] Column(Func<YearForecast, double?> value) => Array.ConvertAll(sites, site => ForecastTable.Rounded(value(site.Years[step]), 6));
            return new
            {
                year[0].Year,
                Rank = Array.ConvertAll(sites, site => ranks[site.Site]),
                Mean = Column(forecast => forecast.Mean),
                Lower = Column(forecast => forecast.Lower),
                Upper = Column(forecast => forecast.Upper),
                PExceed = Column(forecast => forecast.PExceed),
                Expected = Column(forecast => forecast.Expected),
                Eb = Column(forecast => forecast.EmpiricalBayes),
                Observed = Column(forecast => forecast.Observed),
            };
        });
        var table = new
        {
            fit.Threshold,
            fit.FirstYear,
            SitesPerChunk,
            Site = Array.ConvertAll(sites, result.Label),
            LastCount = Array.ConvertAll(sites, site => site.LastCount),
            Converged = Array.ConvertAll(sites, site => site.Convergence.IsReached()),
            Years = years.ToArray(),
        };
        return $"{Page.Data("ranked", table)}{Html.Each(sites.Select(site => site.Chart).Chunk(SitesPerChunk).Index(), chunk => Page.Data($"charts-{chunk.Index}", chunk.Item))}";
    }
}
