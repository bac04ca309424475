using Microsoft.Playwright;

namespace RoadRisk.Tests.Support;

/// <summary>
/// A page in the machine's Chromium, which records every console error and every request that leaves it.
/// </summary>
internal sealed class Browser(IPlaywright driver, IBrowser chromium, IPage page) : IAsyncDisposable
{
    public const int DesktopWidth = 1200;
    public const int PhoneWidth = 375;

    private const int Height = 900;

    /// <summary>These keep Chromium from making requests of its own.</summary>
    private static readonly string[] QuietFlags =
    [
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--no-proxy-server",
    ];

    public IPage Page => page;

    public List<string> Errors { get; } = [];

    public List<string> Requests { get; } = [];

    /// <summary>Opens a URL or a file's path, and waits until the page says that it is ready.</summary>
    public static async Task<Browser> OpenAsync(string address, int width = DesktopWidth)
    {
        var browser = await LaunchAsync(width);
        browser.StartRecording();

        var url = IsHttp(address) ? address : new Uri(address).AbsoluteUri;
        await browser.Page.GotoAsync(url);
        await browser.Page.WaitForSelectorAsync("body[data-ready]");
        return browser;
    }

    public async Task<string[]> TextsAsync(string selector) => [.. await page.Locator(selector).AllTextContentsAsync()];

    public Task<int> CountAsync(string selector) => page.Locator(selector).CountAsync();

    /// <summary>How many pixels wider than its window the page is.</summary>
    public Task<int> OverflowAsync() =>
        page.EvaluateAsync<int>("document.documentElement.scrollWidth - document.documentElement.clientWidth");

    /// <summary>
    /// Playwright's own wait for a function polls with eval, which the pages' content security policy forbids.
    /// </summary>
    public Task UntilAsync(string expression) =>
        Wait.UntilAsync(() => page.EvaluateAsync<bool>(expression), expression);

    /// <summary>
    /// Every chart is drawn with both axes labelled, nothing is fetched, nothing fails, and nothing sticks out
    /// sideways.
    /// </summary>
    public async Task AssertSoundReportAsync(int charts)
    {
        Assert.Equal(charts, await CountAsync(".chart"));
        Assert.Equal(charts, await CountAsync(".chart:has(.xtitle):has(.ytitle):has(.trace)"));
        Assert.Equal(0, await OverflowAsync());
        Assert.DoesNotMatch(@"\bNaN\b|undefined|∞|Infinity", await page.InnerTextAsync("body"));
        Assert.Empty(Errors);
        Assert.Empty(Requests);
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        driver.Dispose();
    }

    private static async Task<Browser> LaunchAsync(int width)
    {
        var path = Environment.GetEnvironmentVariable("ROADRISK_CHROMIUM")
            ?? Needs.Program("chromium", "chromium-browser", "google-chrome");
        var driver = await Playwright.CreateAsync();
        var chromium = await driver.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = QuietFlags });

        var viewport = new ViewportSize { Width = width, Height = Height };
        var page = await chromium.NewPageAsync(new() { ViewportSize = viewport });
        page.SetDefaultTimeout((float)Wait.Patience.TotalMilliseconds / 2);
        return new Browser(driver, chromium, page);
    }

    private static bool IsHttp(string address) => address.StartsWith("http", StringComparison.Ordinal);

    private void StartRecording()
    {
        page.Console += (_, message) =>
        {
            if (message.Type is "error" or "warning")
            {
                Errors.Add(message.Text);
            }
        };
        page.PageError += (_, error) => Errors.Add(error);
        page.Request += (_, request) =>
        {
            if (IsHttp(request.Url))
            {
                Requests.Add(request.Url);
            }
        };
    }
}
