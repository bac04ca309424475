using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using static RoadRisk.Tests.Support.Service;

namespace RoadRisk.Tests.Cli;

public sealed class ServeTests(Azurite azurite) : IDisposable
{
    private const string Town = "/api/studies/town", Key = "a-key-for-this-test-only";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Halle_uploaded_in_a_browser_ends_with_734_rows_in_table_storage_and_the_report_on_screen()
    {
        var (sites, storage) = (Needs.Shared("data/halle/sites.csv"), await azurite.NewAccountAsync());
        using var service = await StartAsync(scratch.Root, ["--storage", storage]);
        await using var browser = await Browser.OpenAsync($"{service.Http.BaseAddress}");
        await browser.Page.SetInputFilesAsync("#files", sites);
        await browser.Page.FillAsync("#name", "Halle (Saale)");
        await browser.Page.ClickAsync("#send");
        await browser.Page.WaitForSelectorAsync("progress");

        var report = browser.Page.FrameLocator("#report");
        await report.Locator("body[data-ready]").WaitForAsync();
        Assert.Contains("of 734 sites", await report.Locator("#headline").InnerTextAsync());
        Assert.Equal(734, new TableClient(storage, "hotspots").Query<TableEntity>().Count());
        Assert.Empty(browser.Errors);
        Assert.All(browser.Requests, address => Assert.StartsWith($"{service.Http.BaseAddress}", address));
    }

    [Fact]
    public async Task The_page_asks_for_the_key_and_shows_a_bad_files_message_as_text()
    {
        using var service = await StartAsync(scratch["data"], ["--key", Key]);
        await using var browser = await Browser.OpenAsync($"{service.Http.BaseAddress}", width: 375);
        await browser.Page.FillAsync("#key", Key);
        await browser.Page.ClickAsync("#use-key");
        await browser.Page.SetInputFilesAsync("#files", scratch.Write("<img src=x>.csv", "site,year,crashes\na,2020,<img src=x>\n"));
        await browser.Page.ClickAsync("#send");
        await browser.Page.WaitForSelectorAsync("td.failed");
        Assert.Contains("<img src=x>.csv, row 2, column crashes: \"<img src=x>\" is not a count", await browser.Page.InnerTextAsync("#runs"));
        Assert.Equal(0, await browser.Page.Locator("img").CountAsync());
        Assert.Equal(0, await browser.Page.EvaluateAsync<int>("document.documentElement.scrollWidth - document.documentElement.clientWidth"));
    }

    [Fact]
    public async Task Files_dropped_together_make_one_run_and_a_bad_one_leaves_the_last_good_result()
    {
        using var service = await StartAsync(scratch.Root, ["--quiet-seconds", "8"]);
        scratch.Write("uploads/town/sites.csv", Samples.Sites());
        await service.Process.LineAsync("SubmitStudy finished");
        scratch.Write("uploads/town/study.json", """{"hotspots": {"threshold": 3}}""");
        scratch.Write("uploads/town/~$sites.xlsx", "a spreadsheet's lock file");
        Assert.Contains("more than 3 crashes", Text(Assert.Single(await service.EndedAsync(Town)), "message"));
        var good = await service.TableAsync(Town);

        scratch.Write("uploads/town/newer.csv", "what,is\nthis,file\n");
        var runs = await service.EndedAsync(Town, 2);
        Assert.Equal(["failed", "succeeded"], runs.Select(run => Text(run, "status")));
        Assert.Contains("newer.csv: no column is recognised", Text(runs[0], "message"));

        await service.StartRunAsync(Town);
        Assert.Single(service.Process.Lines, line => line.Contains("FitApm stopped"));
        Assert.Equal(good, await service.TableAsync(Town));
    }

    [Fact]
    public async Task A_timer_says_how_stale_each_study_is_whatever_is_wrong_with_the_others()
    {
        scratch.Write("uploads/broken/sites.csv", Samples.Sites(5));
        scratch.Write("runs/broken/status.json", "damaged");
        scratch.Write("uploads/settings/sites.csv", Samples.Sites(5));
        scratch.Write("uploads/settings/study.json", "{ nonsense");
        File.SetLastWriteTimeUtc(scratch.Write("uploads/town/sites.csv", Samples.Sites(5)), DateTime.UtcNow.AddDays(-400.5));
        using var service = await StartAsync(scratch.Root, ["--annual-schedule", "*/2 * * * * *"]);

        await Wait.UntilAsync(async () => (await service.RunsAsync(Town)).Length > 0 && Text(await service.CallAsync("GET", Town), "notices").Contains("stale"), "the notice");
        Assert.Matches(@"It ends on 2025-12-31, [\d,]+ days ago, and was uploaded 400 days ago", Text(await service.CallAsync("GET", Town), "notices"));
        Assert.Single(await service.RunsAsync(Town));
        Assert.Contains("study.json, line 1", Text(Assert.Single(await service.EndedAsync("/api/studies/settings")), "message"));
        Assert.Equal(3, (await service.CallAsync("GET", "/api/studies")).GetProperty("studies").GetArrayLength());
    }

    [Fact]
    public async Task A_time_that_was_missed_fires_once_at_the_next_start()
    {
        scratch.Write("service/annual-timer.json", """{"format_version":1,"time":"2020-06-01T00:00:00+00:00"}""");
        using var service = await StartAsync(scratch.Root);
        await service.Process.LineAsync("ListStudies finished");
        await Wait.UntilAsync(() => Task.FromResult(!File.ReadAllText(scratch["service/annual-timer.json"]).Contains("2020-06")), "the timer's record");
        Assert.Contains("The Annual timer fired (late: True)", Assert.Single(service.Process.Lines, line => line.Contains("timer fired")));
    }

    [Fact]
    public async Task Twenty_uploads_at_once_all_finish_and_awkward_names_stay_in_their_own_studies()
    {
        var storage = await azurite.NewAccountAsync();
        using var service = await StartAsync(scratch.Root, ["--storage", storage]);
        string[] names = [.. Samples.AwkwardNames, "Town", "town", "town ", .. Enumerable.Range(0, 6).Select(i => $"study {i}")];
        var studies = await Task.WhenAll(names.Select((name, i) => service.UploadAsync(name, $"../{name}.csv", $"site,year,crashes\n\"x{name.Replace("\"", "\"\"")}x\",2020,{i + 1}\n")));
        Assert.Equal(20, studies.Distinct().Count());

        foreach (var (name, study) in names.Zip(studies))
        {
            Assert.Equal("succeeded", Text(Assert.Single(await service.EndedAsync(study)), "status"));
            Assert.Equal(name, Text(await service.CallAsync("GET", study), "name"));
            Assert.Equal($"x{name}x", Text(Assert.Single((await service.CallAsync("GET", $"{study}/runs/latest/results")).GetProperty("rows").EnumerateArray()), "site"));
        }

        Assert.All(new BlobContainerClient(storage, "runs").GetBlobs(), blob => Assert.Contains($"/api/studies/{blob.Name.Split('/')[0]}", studies));
    }

    [Theory]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    [InlineData("Sec-Fetch-Site", "same-site", 403)]
    [InlineData("Origin", "http://elsewhere.invalid", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Host", "rebound.invalid", 403)]
    [InlineData("Sec-Fetch-Site", "same-origin", 201)]
    public async Task Requests_from_other_sites_are_refused(string header, string value, int status)
    {
        using var service = await StartAsync(scratch.Root);
        using var response = await service.SendAsync("PUT", "/api/uploads?study=a&file=a.pdf", "x", (header, value));
        Assert.Equal((status, status == 201), ((int)response.StatusCode, File.Exists(scratch["uploads/a/a.pdf"])));
    }

    [Fact]
    public async Task With_a_key_only_its_holders_get_in()
    {
        using var service = await StartAsync(scratch.Root, environment: new() { ["ROADRISK_KEY"] = Key });
        async Task<HttpStatusCode> StatusAsync(string path, params (string, string)[] headers) => (await service.SendAsync("GET", path, null, headers)).StatusCode;
        Assert.Equal(
            [HttpStatusCode.Unauthorized, HttpStatusCode.Unauthorized, HttpStatusCode.OK, HttpStatusCode.OK],
            [await StatusAsync("/api/studies"), await StatusAsync("/api/studies", ("x-functions-key", "wrong")), await StatusAsync("/api/studies", ("x-functions-key", Key)), await StatusAsync($"/api/studies?code={Key}")]);
    }

    [Theory]
    [InlineData("--host", "192.0.2.1", "so it needs a key")]
    [InlineData("--key", "short", "at least 16")]
    [InlineData("--annual-schedule", "every january", "Give six fields")]
    [InlineData("--quiet-seconds", "-1", "from 0 to 3600")]
    public async Task An_unsafe_or_senseless_option_is_refused_before_anything_listens(string option, string value, string message) =>
        (await Command.TryAsync(scratch.Root, "serve", option, value)).AssertRefused(message);

    [Fact]
    public async Task Logs_and_traces_carry_the_study_and_the_run()
    {
        var exported = new ConcurrentQueue<string>();
        await using var collector = await Loopback.ServeAsync(async context => exported.Enqueue(await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync()));
        using var service = await StartAsync(scratch.Root, environment: new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.First(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "100",
        });
        var run = (await service.StartRunAsync(await service.UploadAsync("town", "sites.csv", Samples.Sites(5)))).Split('/')[^1];

        var state = JsonElement.Parse(await service.Process.LineAsync("RankSites finished")).GetProperty("State");
        Assert.Equal(("town", run), (Text(state, "Study"), Text(state, "Run")));
        var spans = await Wait.ForAsync(() => Task.FromResult(exported.FirstOrDefault(batch => batch.Contains("RankSites"))), "the span");
        Assert.Matches($@"(?s)RankSites.*roadrisk\.study.{{1,6}}town.*roadrisk\.run.{{1,6}}{run}", spans);
    }
}
