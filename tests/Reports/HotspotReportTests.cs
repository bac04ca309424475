namespace RoadRisk.Tests.Reports;

public sealed class HotspotReportTests : IDisposable
{
    private const string Names = "#sites tbody td:nth-child(2)";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_report_draws_sorts_filters_pages_and_prints()
    {
        var run = await Command.RunAsync(scratch["out"], "hotspots", scratch.Write("s.csv", Samples.Sites(700)), "--until", "2023", "--horizon", "2", "--draws", "200");
        var rows = run.Rows("hotspots.csv");
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"]);
        var page = browser.Page;
        await browser.AssertSoundReportAsync(charts: 7);
        Assert.Equal(rows[..15].Select(row => row.Text("site")), await browser.TextsAsync(Names));
        Assert.Equal(["RoadRisk (auto)", "Empirical Bayes", "Last count", "Similar sites alone"], await browser.TextsAsync("#scores tbody th"));

        await page.ClickAsync("button:text('Next')");
        Assert.Equal(rows[15].Text("site"), (await browser.TextsAsync(Names))[0]);

        await page.ClickAsync("th button:text('Excess')");
        Assert.Equal(rows[..700].MaxBy(row => row["excess"])?.Text("site"), (await browser.TextsAsync(Names))[0]);

        // This site is in the second chunk of charts.
        await page.FillAsync("input[type=search]", "willow street / avenue 35");
        await page.ClickAsync(Names);
        await page.WaitForSelectorAsync("#site-summary strong:text('Willow Street / Avenue 35')");
        await browser.UntilAsync("document.getElementById('exceedance').data[0].text.startsWith('Willow')");
        var counts = Csv.Read(scratch["s.csv"]).Where(row => row.Text("site") == "Willow Street / Avenue 35").Select(row => row["crashes"]);
        Assert.Equal(counts, await page.EvaluateAsync<double[]>("document.getElementById('history').data.find(trace => trace.name === 'Crashes').y"));

        await page.FillAsync("input[type=search]", "");
        await page.ClickAsync("th button:text('Rank')");
        await page.SelectOptionAsync("select[aria-label='Forecast year']", "2025");
        Assert.Equal(rows[700..715].Select(row => row.Text("site")), await browser.TextsAsync(Names));

        Assert.StartsWith("%PDF", System.Text.Encoding.ASCII.GetString(await page.PdfAsync()));
        Assert.Empty(browser.Errors);
    }

    [Fact]
    public async Task Awkward_names_stay_text_at_phone_width()
    {
        await Command.RunAsync(scratch["out"], "hotspots", scratch.Write("<b>&'.csv", Samples.AwkwardSites()), "--model", "paper");
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width: 375);
        Assert.Equal(Samples.AwkwardNames.Order(), (await browser.TextsAsync(Names)).Order());
        Assert.Equal(0, await browser.Page.Locator("img, header b").CountAsync());
        await browser.AssertSoundReportAsync(charts: 6);
    }

    [Fact]
    public async Task One_site_with_one_year_still_gets_a_sound_report()
    {
        await Command.RunAsync(scratch["out"], "hotspots", scratch.Write("s.csv", "site,year,crashes\nonly,2020,3\n"));
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"]);
        Assert.Contains("could not be checked", await browser.Page.InnerTextAsync("#evidence"));
        await browser.AssertSoundReportAsync(charts: 4);
    }
}
