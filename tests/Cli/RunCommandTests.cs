using System.Text;
using System.Text.Json;
using MiniExcelLibs;
using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

public sealed class RunCommandTests(Azurite azurite) : IDisposable
{
    private const string Quick = """{"roads": {"model": "eb"}, "daily": {"order": "1,0"}, "hotspots": {"model": "eb", "draws": 200}}""";

    private static readonly SimulatedStreets Town = new(1, 6);
    private static readonly string Records = Encoding.UTF8.GetString(SampleTables.Crashes(Town, 4, 2));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_demo_runs_all_five_analyses_and_its_briefing_draws_at_any_width()
    {
        var demo = await Command.RunAsync(scratch["demo"], "demo");

        Assert.EndsWith(scratch["demo/report.html"], demo.Output.TrimEnd());
        Assert.Equal("succeeded succeeded succeeded succeeded succeeded succeeded", Statuses(demo));
        foreach (var width in (int[])[1200, 375])
        {
            await using var browser = await Browser.OpenAsync(scratch["demo/report.html"], width);
            await browser.AssertSoundReportAsync(charts: 5);
            Assert.Equal(5, (await browser.TextsAsync("#contests tbody tr")).Length);
            await browser.Page.ClickAsync("#flow a");
            await browser.Page.WaitForSelectorAsync("h1:text('Traffic flow forecasts')");
        }
    }

    [Fact]
    public async Task Later_data_scores_the_published_forecasts_and_says_what_changed()
    {
        scratch.Write("town/study.json", Quick);
        scratch.Write("town/notes.txt", "Checked with the police in May.");
        scratch.Write("town/gis/network.geojson", SampleTables.Network(Town));
        scratch.Write("town/crashes.csv", Records.Edit(row => row[1].StartsWith("2025", StringComparison.Ordinal) ? null : row));
        var first = await RunAsync();
        var published = first.Rows("daily/daily.csv");
        Assert.Equal("succeeded succeeded succeeded locked succeeded succeeded", Statuses(first));
        Assert.Contains("Not run. Add a table of detectors' volumes", first.Output);
        Assert.Contains("No analysis used notes.txt", first.Errors);

        scratch.Write("town/crashes.csv", Records);
        var second = await RunAsync();

        JsonElement Score(string analysis) => Analysis(second, analysis).GetProperty("record").EnumerateArray().Single().GetProperty("score");
        var (days, sites) = (published.Join(second.Rows("prepare/days.csv"), row => row.Text("time"), row => row.Text("date"), (forecast, day) => forecast["mean"] - day["crashes"]), second.Rows("prepare/sites.csv").Where(row => row["year"] == 2025));
        Statistics.AssertClose(Math.Sqrt(days.Average(miss => miss * miss)), Score("daily").GetProperty("error").GetDouble(), 1e-4);
        Assert.Equal(sites.Sum(row => row["crashes"]), Score("hotspots").GetProperty("observed").GetDouble());
        Assert.Equal((6 * 12, 60 * 14), (Score("zones").GetProperty("forecasts").GetInt32(), Score("roads").GetProperty("forecasts").GetInt32()));
        await using var browser = await Browser.OpenAsync(scratch["town/out/report.html"], width: 375);
        await browser.AssertSoundReportAsync(charts: 4);
        Assert.Equal(4, (await browser.TextsAsync("#record tbody tr")).Length);
        Assert.Contains("crashes.csv changed.", await browser.TextsAsync("#changes li"));
    }

    [Fact]
    public async Task A_changed_file_reruns_only_what_depends_on_it_and_a_broken_one_loses_nothing_else()
    {
        scratch.Write("town/sites.csv", Samples.AwkwardSites());
        scratch.Write("town/days.csv", Samples.Days());
        scratch.Write("town/study.json", Quick);
        var first = await RunAsync();
        var (hotspots, daily) = (Service.Text(Analysis(first, "hotspots"), "run"), first.Text("daily/daily.csv"));

        scratch.Write("town/days.csv", Samples.Days() + "2026-01-01,-3\n");
        var second = await Command.TryAsync(scratch["town/out"], "run", scratch["town"]);

        second.AssertRefused("days.csv, row 1463", "hotspots: nothing that it depends on has changed.");
        Assert.Equal(("succeeded locked failed locked locked locked", hotspots, daily), (Statuses(second), Service.Text(Analysis(second, "hotspots"), "run"), second.Text("daily/daily.csv")));
        var sheet = MiniExcel.Query(scratch["town/out/tables.xlsx"], useHeaderRow: true, sheetName: "hotspots").Cast<IDictionary<string, object>>().ToArray();
        Assert.Equal(Samples.AwkwardNames.Order(), sheet.Select(row => (string)row["site"]).Order());
        Assert.Equal(second.Rows("hotspots/hotspots.csv").Select(row => row["mean"]), sheet.Select(row => (double)row["mean"]));
        await using var browser = await Browser.OpenAsync(scratch["town/out/report.html"]);
        await browser.AssertSoundReportAsync(charts: 1);
        Assert.Contains("so an earlier one is shown", await browser.Page.InnerTextAsync(".alert"));
    }

    [Fact]
    public async Task A_refusal_that_names_an_option_says_where_a_study_takes_it()
    {
        scratch.Write("town/crashes.csv", "date,x,y\n2020-01-13,435110,389005\n2020-01-14,435350,389012\n");
        (await Command.TryAsync(scratch["town/out"], "run", scratch["town"])).AssertRefused("--crs", """{"prepare": {"crs": "EPSG:27700"}}""");
    }

    [Fact]
    public async Task The_zone_forecasts_read_the_zones_file_with_the_encoding_and_coordinate_system_of_the_records()
    {
        var polish = RoadRisk.Data.Tables.TextEncodings.Find("windows-1250") ?? throw new InvalidOperationException();
        var days = Enumerable.Range(0, 500).Select(day => $"{new DateOnly(2023, 1, 1).AddDays(day):yyyy-MM-dd},{435000 + day},389000,{(day % 3 == 0 ? "Łęg" : "Śródka")}\n");
        scratch.Write("town/crashes.csv", polish.GetBytes($"date,x,y,district\n{string.Concat(days)}"));
        scratch.Write("town/zones.csv", polish.GetBytes("zone,x,y\nŁęg,435000,389000\nŚródka,437000,389000\nŻabie,436000,390000\n"));
        scratch.Write("town/study.json", """{"prepare": {"crs": "EPSG:27700", "encoding": "windows-1250"}, "daily": {"order": "1,0"}, "zones": {"draws": 100, "chains": 2}}""");

        var forecast = (await RunAsync()).Rows("zones/zones.csv").Select(row => row.Text("series")).ToHashSet();

        Assert.Superset(new HashSet<string> { "Łęg", "Śródka", "Żabie" }, forecast);
    }

    [Fact]
    public async Task An_upload_gets_the_same_briefing_in_storage_through_the_API_and_on_the_page()
    {
        var account = await azurite.NewAccountAsync();
        using var service = await Service.StartAsync(scratch.Root, ["--storage", account]);
        await service.UploadAsync("town", "sites.csv", Samples.Sites());
        var study = await service.UploadAsync("town", "days.csv", Samples.Days());
        var store = new RoadRisk.Pipeline.Stores.BlobStore(new Azure.Storage.Blobs.BlobServiceClient(account));

        var stored = await Wait.ForAsync(async () => await store.ReadAsync("runs/town/summary.json") is { } bytes && Encoding.UTF8.GetString(bytes) is var text && text.Split("\"succeeded\"").Length == 3 ? text : null, "the briefing");

        Assert.Equal(stored, await service.Http.GetStringAsync($"{study}/summary"));
        Assert.Equal(["summary", "hotspots", "daily"], new MemoryStream(await service.Http.GetByteArrayAsync($"{study}/workbook")).GetSheetNames());
        await using var browser = await Browser.OpenAsync($"{service.Http.BaseAddress}#town");
        Assert.Equal("Road safety briefing: town", await browser.Page.FrameLocator("#report").Locator("h1").InnerTextAsync());
    }

    [Fact]
    public async Task A_folder_that_it_cannot_run_is_refused_with_the_cause()
    {
        (await Command.TryAsync(scratch["out"], "run", scratch["nowhere"])).AssertRefused("There is no folder");
        scratch.Write("town/map.png", [0x89, 0x50, 0, 1]);
        (await Command.TryAsync(scratch["out"], "run", scratch["town"])).AssertRefused("nothing to analyse", "a table of crashes by site and year");
        (await Command.TryAsync(scratch["town"], "run", scratch["town"])).AssertRefused("--out must not be");
        scratch.Write("town/study.json", """{"dayly": {}}""");
        (await Command.TryAsync(scratch["out"], "run", scratch["town"])).AssertRefused("Did you mean \"daily\"?");
    }

    [Fact]
    public async Task The_published_schema_is_that_of_the_settings()
    {
        var output = new StringWriter();

        await CommandLine.RunAsync(["schema"], new Screen(output, output));

        Assert.Equal(File.ReadAllText(Path.Combine(Needs.Root, "docs/study.schema.json")), output.ToString());
    }

    private static JsonElement Analysis(Command run, string name) => run.Summary.GetProperty("analyses").GetProperty(name);

    private static string Statuses(Command run) => string.Join(' ', run.Summary.GetProperty("analyses").EnumerateObject().Select(analysis => Service.Text(analysis.Value, "status")));

    private Task<Command> RunAsync() => Command.RunAsync(scratch["town/out"], "run", scratch["town"]);
}
