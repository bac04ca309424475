using RoadRisk.Models;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

/// <summary>report.html: the answer, then the evidence, then the diagnostics.</summary>
internal static class HotspotReport
{
    /// <summary>How many sites the report names as the first to look at.</summary>
    private const int FirstFew = 3;

    public static byte[] Render(HotspotResult result)
    {
        var fit = result.Fit;
        var digest = HotspotWording.Digest(result);
        var report = new Report
        {
            Title = $"Hotspots for {Words.Years(result.FirstForecastYear, result.Forecasts.Ranked[^1].Year)}",
            Subtitle = Phrases.Subtitle(
                fit.File,
                Words.Count(result.NextYear.Count, "site"),
                $"fitted to {Words.Years(fit.FirstYear, fit.Origin)}",
                $"model {Json.Word(fit.Method)}"
            ),
            Digest = digest,
            Advice = Advice(result),
            Tiles = Tiles(result),
            Sections = [.. Sections(result, digest)],
            Scripts = ["hotspots.js"],
        };
        return report.Render();
    }

    private static IEnumerable<Section> Sections(HotspotResult result, Digest digest)
    {
        yield return new("ranking", "Ranking", new RankingSection(result, digest));
        if (result.Placed().Any())
        {
            yield return new("where", "Where", new SiteMapSection(result));
        }

        yield return new("evidence", "Hold-out check", new HotspotEvidence(result));
        yield return new("apm", "What similar sites can expect", new ApmSection(result.Fit));
        yield return new("convergence", "Convergence", new ChainsSection(result));
    }

    private static string? Advice(HotspotResult result)
    {
        if (result.NextYear.Count <= FirstFew)
        {
            return null;
        }

        var labels = result.NextYear.Take(FirstFew).Select(row => result.Label(row.Site));
        return $"The first to look at are {Words.List(labels)}.";
    }

    private static Tile[] Tiles(HotspotResult result)
    {
        var rows = result.NextYear;
        var passing = Figures.Fixed(rows.Sum(row => row.Forecast.PExceed), decimals: 0);
        var threshold = HotspotWording.Crashes(result.Fit.Threshold);
        var crashes = rows.Sum(row => row.Forecast.Mean);

        var topTwentieth = (rows.Count + 19) / 20;
        var percentAtTop = 100 * rows.Take(topTwentieth).Sum(row => row.Forecast.Mean) / crashes;
        return
        [
            new(passing, $"sites expected to pass {threshold}, adding up every site's chance"),
            new(Figures.Fixed(crashes, decimals: 0), $"crashes forecast at all sites in {result.FirstForecastYear}"),
            new($"{percentAtTop:F0}%", $"of them at the top {Words.Count(topTwentieth, "site")}"),
            ErrorTile(result),
        ];
    }

    private static Tile ErrorTile(HotspotResult result)
    {
        if (result.Contest() is not { } contest)
        {
            return new Tile(Figures.None, "no year could be held out for a check");
        }

        var meaning = $"squared error on held-out counts, against {Figures.Short(contest.Simple)} for {contest.Method}";
        return new Tile(Figures.Short(contest.Model), meaning);
    }
}
