using System.Text;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using MiniExcelLibs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Tests.Cli.Serve;

/// <summary>The service's own page, in a browser.</summary>
public sealed class PageTests(Azurite azurite) : IDisposable
{
    private const string Key = "a-key-for-this-test-only";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Halle_uploaded_in_a_browser_ends_with_734_rows_in_table_storage_and_the_report_on_screen()
    {
        var sites = Needs.Shared("data/halle/sites.csv");
        var storage = await azurite.NewAccountAsync();
        using var service = await Service.StartAsync(scratch.Root, ["--storage", storage]);
        var home = $"{service.Http.BaseAddress}";
        await using var browser = await Browser.OpenAsync(home);

        await browser.Page.SetInputFilesAsync("#files", sites);
        await browser.Page.FillAsync("#name", "Halle (Saale)");
        await browser.Page.ClickAsync("#send");
        await browser.Page.WaitForSelectorAsync("progress");
        var report = browser.Page.FrameLocator("#report");
        await report.Locator("body[data-ready]").WaitForAsync();

        Assert.Contains("of 734 sites", await report.Locator("#headline").InnerTextAsync());
        Assert.Equal(734, new TableClient(storage, "hotspots").Query<TableEntity>().Count());
        Assert.Empty(browser.Errors);
        Assert.All(browser.Requests, address => Assert.StartsWith(home, address));
    }

    [Fact]
    public async Task The_page_asks_for_the_key_and_shows_a_bad_files_message_as_text()
    {
        var badFile = scratch.Write("<img src=x>.csv", "site,year,crashes\na,2020,<img src=x>\n");
        using var service = await Service.StartAsync(scratch["data"], ["--key", Key]);
        await using var browser = await Browser.OpenAsync($"{service.Http.BaseAddress}", Browser.PhoneWidth);

        await browser.Page.FillAsync("#key", Key);
        await browser.Page.ClickAsync("#use-key");
        await browser.Page.SetInputFilesAsync("#files", badFile);
        await browser.Page.ClickAsync("#send");
        await browser.Page.WaitForSelectorAsync("td.failed");

        var runs = await browser.Page.InnerTextAsync("#runs");
        Assert.Contains("<img src=x>.csv, row 2, column crashes: \"<img src=x>\" is not a count", runs);
        Assert.Equal(0, await browser.CountAsync("img"));
        Assert.Equal(0, await browser.OverflowAsync());
    }

    [Fact]
    public async Task An_upload_gets_the_same_briefing_in_storage_through_the_API_and_on_the_page()
    {
        var storage = await azurite.NewAccountAsync();
        using var service = await Service.StartAsync(scratch.Root, ["--storage", storage]);
        var store = new BlobStore(new BlobServiceClient(storage));

        await service.UploadAsync("town", "sites.csv", Samples.Sites());
        var study = await service.UploadAsync("town", "days.csv", Samples.Days());
        var stored = await Wait.ForAsync(() => SummaryIfBothSucceededAsync(store), "the briefing");

        Assert.Equal(stored, await service.Http.GetStringAsync($"{study}/summary"));

        using var workbook = new MemoryStream(await service.Http.GetByteArrayAsync($"{study}/workbook"));
        Assert.Equal(["summary", "hotspots", "daily"], workbook.GetSheetNames());

        await using var browser = await Browser.OpenAsync($"{service.Http.BaseAddress}#town");
        var heading = browser.Page.FrameLocator("#report").Locator("h1");
        Assert.Equal("Road safety briefing: town", await heading.InnerTextAsync());
    }

    private static async Task<string?> SummaryIfBothSucceededAsync(BlobStore store)
    {
        var bytes = await store.ReadAsync("runs/town/summary.json");
        if (bytes is null)
        {
            return null;
        }

        var summary = Encoding.UTF8.GetString(bytes);
        var successes = summary.Split("\"succeeded\"").Length - 1;
        return successes == 2 ? summary : null;
    }
}
