namespace RoadRisk.Tests.Cli;

public sealed class DemoCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_demo_runs_all_five_analyses_and_its_briefing_draws_at_any_width()
    {
        var briefing = scratch["demo/report.html"];

        var demo = await Command.RunAsync(scratch["demo"], "demo");

        Assert.EndsWith(briefing, demo.Output.TrimEnd());
        Assert.Equal("succeeded succeeded succeeded succeeded succeeded succeeded", demo.Statuses());
        await AssertDrawsAndLinksAsync(briefing, Browser.DesktopWidth);
        await AssertDrawsAndLinksAsync(briefing, Browser.PhoneWidth);
    }

    private static async Task AssertDrawsAndLinksAsync(string briefing, int width)
    {
        await using var browser = await Browser.OpenAsync(briefing, width);
        await browser.AssertSoundReportAsync(charts: 5);
        Assert.Equal(5, await browser.CountAsync("#contests tbody tr"));

        await browser.Page.ClickAsync("#flow a");
        await browser.Page.WaitForSelectorAsync("h1:text('Traffic flow forecasts')");
    }
}
