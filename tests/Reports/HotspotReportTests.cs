using System.Text;

namespace RoadRisk.Tests.Reports;

public sealed class HotspotReportTests : IDisposable
{
    private const string Names = "#sites tbody td:nth-child(2)";
    private const int RowsOnAPage = 15;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_report_draws_sorts_filters_pages_and_prints()
    {
        // More sites than fit in one chunk of charts.
        const int Sites = 700;
        const string SiteInSecondChunk = "Willow Street / Avenue 35";
        var file = scratch.Write("s.csv", Samples.Sites(Sites));
        string[] options = ["--until", "2023", "--horizon", "2", "--draws", "200"];

        var run = await Command.RunAsync(scratch["out"], ["hotspots", file, .. options]);

        var rows = run.Rows("hotspots.csv");
        var firstYear = rows[..Sites];
        var secondYear = rows[Sites..];
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"]);

        await AssertDrawsAsync(browser, firstYear);
        await AssertTurnsThePageAsync(browser, firstYear);
        await AssertSortsByExcessAsync(browser, firstYear);
        await AssertFindsAndChartsAsync(browser, SiteInSecondChunk, Csv.Read(file));
        await AssertShowsYearAsync(browser, "2025", secondYear);
        Assert.StartsWith("%PDF", Encoding.ASCII.GetString(await browser.Page.PdfAsync()));
        Assert.Empty(browser.Errors);
    }

    [Fact]
    public async Task Awkward_names_stay_text_at_phone_width()
    {
        var file = scratch.Write("<b>&'.csv", Samples.AwkwardSites());

        await Command.RunAsync(scratch["out"], "hotspots", file, "--model", "paper");

        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width: 375);
        var shown = await browser.TextsAsync(Names);
        Assert.Equal(Samples.AwkwardNames.Order(), shown.Order());
        Assert.Equal(0, await browser.Page.Locator("img, header b").CountAsync());
        await browser.AssertSoundReportAsync(charts: 6);
    }

    [Fact]
    public async Task One_site_with_one_year_still_gets_a_sound_report()
    {
        var file = scratch.Write("s.csv", "site,year,crashes\nonly,2020,3\n");

        await Command.RunAsync(scratch["out"], "hotspots", file);

        await using var browser = await Browser.OpenAsync(scratch["out/report.html"]);
        Assert.Contains("could not be checked", await browser.Page.InnerTextAsync("#evidence"));
        await browser.AssertSoundReportAsync(charts: 4);
    }

    private static IEnumerable<string> FirstPage(Row[] ranking) =>
        ranking[..RowsOnAPage].Select(row => row.Text("site"));

    private static async Task AssertDrawsAsync(Browser browser, Row[] ranking)
    {
        string[] methods = ["RoadRisk (auto)", "Empirical Bayes", "Last count", "Similar sites alone"];

        await browser.AssertSoundReportAsync(charts: 7);
        Assert.Equal(FirstPage(ranking), await browser.TextsAsync(Names));
        Assert.Equal(methods, await browser.TextsAsync("#scores tbody th"));
    }

    private static async Task AssertTurnsThePageAsync(Browser browser, Row[] ranking)
    {
        await browser.Page.ClickAsync("button:text('Next')");

        var shown = await browser.TextsAsync(Names);
        Assert.Equal(ranking[RowsOnAPage].Text("site"), shown[0]);
    }

    private static async Task AssertSortsByExcessAsync(Browser browser, Row[] ranking)
    {
        await browser.Page.ClickAsync("th button:text('Excess')");

        var shown = await browser.TextsAsync(Names);
        Assert.Equal(ranking.MaxBy(row => row["excess"])?.Text("site"), shown[0]);
    }

    private static async Task AssertFindsAndChartsAsync(Browser browser, string site, Row[] input)
    {
        var street = site.Split(' ')[0];
        var counts = input.Where(row => row.Text("site") == site).Select(row => row["crashes"]);

        await browser.Page.FillAsync("input[type=search]", site.ToLowerInvariant());
        await browser.Page.ClickAsync(Names);

        await browser.Page.WaitForSelectorAsync($"#site-summary strong:text('{site}')");
        await browser.UntilAsync($"document.getElementById('exceedance').data[0].text.startsWith('{street}')");
        const string Charted = "document.getElementById('history').data.find(trace => trace.name === 'Crashes').y";
        Assert.Equal(counts, await browser.Page.EvaluateAsync<double[]>(Charted));
    }

    private static async Task AssertShowsYearAsync(Browser browser, string year, Row[] ranking)
    {
        await browser.Page.FillAsync("input[type=search]", "");
        await browser.Page.ClickAsync("th button:text('Rank')");

        await browser.Page.SelectOptionAsync("select[aria-label='Forecast year']", year);

        Assert.Equal(FirstPage(ranking), await browser.TextsAsync(Names));
    }
}
