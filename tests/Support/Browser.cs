using Microsoft.Playwright;

namespace RoadRisk.Tests.Support;

/// <summary>A page in the machine's Chromium, which records every console error and every request that leaves it.</summary>
internal sealed class Browser(IPlaywright driver, IBrowser chromium, IPage page) : IAsyncDisposable
{
    public IPage Page => page;

    public List<string> Errors { get; } = [];

    public List<string> Requests { get; } = [];

    public static async Task<Browser> OpenAsync(string address, int width = 1200)
    {
        var path = Environment.GetEnvironmentVariable("ROADRISK_CHROMIUM") ?? Needs.Program("chromium", "chromium-browser", "google-chrome");
        var driver = await Playwright.CreateAsync();
        var chromium = await driver.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server"] });
        var browser = new Browser(driver, chromium, await chromium.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 900 } }));
        browser.Page.SetDefaultTimeout((float)Wait.Patience.TotalMilliseconds / 2);
        browser.Page.Console += (_, message) => browser.Errors.AddRange(message.Type is "error" or "warning" ? [message.Text] : []);
        browser.Page.PageError += (_, error) => browser.Errors.Add(error);
        browser.Page.Request += (_, request) => browser.Requests.AddRange(request.Url.StartsWith("http", StringComparison.Ordinal) ? [request.Url] : []);
        await browser.Page.GotoAsync(address.StartsWith("http", StringComparison.Ordinal) ? address : new Uri(address).AbsoluteUri);
        await browser.Page.WaitForSelectorAsync("body[data-ready]");
        return browser;
    }

    public async Task<string[]> TextsAsync(string selector) => [.. await page.Locator(selector).AllTextContentsAsync()];

    /// <summary>Playwright's own wait for a function polls with eval, which the pages' content security policy forbids.</summary>
    public Task UntilAsync(string expression) => Wait.UntilAsync(() => page.EvaluateAsync<bool>(expression), expression);

    /// <summary>Every chart is drawn with both axes labelled, nothing is fetched, nothing fails, and nothing sticks out sideways.</summary>
    public async Task AssertSoundReportAsync(int charts)
    {
        Assert.Equal(charts, await page.Locator(".chart").CountAsync());
        Assert.Equal(charts, await page.Locator(".chart:has(.xtitle):has(.ytitle):has(.trace)").CountAsync());
        Assert.Equal(0, await page.EvaluateAsync<int>("document.documentElement.scrollWidth - document.documentElement.clientWidth"));
        Assert.DoesNotMatch(@"\bNaN\b|undefined|∞|Infinity", await page.InnerTextAsync("body"));
        Assert.Empty(Errors);
        Assert.Empty(Requests);
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        driver.Dispose();
    }
}
