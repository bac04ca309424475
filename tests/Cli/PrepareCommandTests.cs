using System.Text;
using System.Text.Json;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

/// <summary>The prepare command on a simulated town's crash records, from 2023 to 2025.</summary>
public sealed class PrepareCommandTests : IDisposable
{
    private static readonly SimulatedStreets Town = new(seed: 1, side: 8);

    /// <summary>Columns: id, date, severity, lon, lat.</summary>
    private static readonly string Records = Encoding.UTF8.GetString(SampleTables.Crashes(Town, years: 3, perDay: 2));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Its_tables_add_up_and_feed_hotspots_which_gains_a_map()
    {
        var run = await PrepareAsync(WriteRecords());

        var sites = run.Rows("sites.csv");
        Assert.StartsWith("id,date,severity,lon,lat,road,snap_m,", run.Text("crashes.csv"));
        Assert.Equal(run.Figure("crashes"), run.Rows("days.csv").Total("crashes"));
        Assert.Equal(run.Figure("snapped"), sites.Total("crashes"));
        Assert.Equal(run.Figure("located"), run.Rows("months.csv").Total("crashes"));
        Assert.Contains(sites, site => site["crashes"] == 0);

        var hotspots = await Command.RunAsync(scratch["hot"], "hotspots", scratch["out/sites.csv"], "--draws", "200");

        var topSite = hotspots.Rows("hotspots.csv")[0].Text("site");
        var top = sites.First(site => site.Text("site") == topSite);
        var features = JsonElement.Parse(hotspots.Text("hotspots.geojson")).GetProperty("features");
        var geometry = features[0].GetProperty("geometry");
        Assert.Equal("Point", Service.Text(geometry, "type"));
        Assert.Equal($"[{top["lon"]},{top["lat"]}]", Service.Text(geometry, "coordinates"));

        await using var browser = await Browser.OpenAsync(scratch["hot/report.html"]);
        await browser.AssertSoundReportAsync(charts: 8);
        Assert.Contains(top.Text("name"), await browser.Page.InnerTextAsync("#site-summary"));
    }

    [Theory]
    [InlineData("hotspots")]
    [InlineData("zones")]
    public async Task An_analysis_of_counts_sends_crash_records_to_it(string analysis)
    {
        var run = await Command.TryAsync(scratch["out"], analysis, WriteRecords());

        run.AssertRefused(
            $"records.csv seems to have a row per crash, and {analysis} takes counts. Count them with roadrisk prepare"
        );
    }

    [Fact]
    public async Task The_quality_page_draws_and_gives_each_list_as_a_download()
    {
        var run = await PrepareAsync(WriteRecords(), "--snap-metres", "6");
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], Browser.PhoneWidth);
        await browser.AssertSoundReportAsync(charts: 2);

        var page = browser.Page;
        var download = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("a:text('unsnapped.csv')"));

        var tooFar = Csv.Read(await download.PathAsync()).Having("reason", "more than 6 m from any road");
        Assert.Equal(run.Figure("located") - run.Figure("snapped"), tooFar.Length);
    }

    [Fact]
    public async Task A_year_in_which_every_position_was_put_at_a_junction_gets_a_warning()
    {
        string[] junction = ["4.00153", "54.0009"];
        var movedRecords = Records.Edit(row => row[1].IsIn("2025") ? [.. row[..3], .. junction] : row);

        var plain = await PrepareAsync(WriteRecords());
        var moved = await PrepareAsync(scratch.Write("moved.csv", movedRecords));

        Assert.DoesNotContain("jumped", plain.Errors);
        Assert.Contains("to 100% in 2025", moved.Errors);
    }

    [Fact]
    public async Task Its_output_never_replaces_its_input()
    {
        var original = SampleTables.Crashes(Town, years: 1, perDay: 1);
        var input = scratch.Write("crashes.csv", original);

        var run = await Command.TryAsync(scratch.Root, "prepare", input);

        run.AssertRefused("would replace your input");
        Assert.Equal(original, File.ReadAllBytes(input));
    }

    [Fact]
    public async Task Uploaded_records_with_a_mapping_feed_the_analyses()
    {
        var settings = """{"prepare": {"time": "when", "x": "east", "y": "north"}, "hotspots": {"draws": 200}}""";
        scratch.Write("uploads/town/study.json", settings);
        scratch.Write("uploads/town/police.csv", Records.Replace("date,severity,lon,lat", "when,severity,east,north"));
        scratch.Write("uploads/town/roads.geojson", SampleTables.Network(Town));

        using var service = await Service.StartAsync(scratch.Root);
        var ended = await service.EndedAsync("/api/studies/town", count: 3);

        var runs = ended.ToDictionary(run => Service.Text(run, "analysis"));
        JsonElement[] mustSucceed = [runs["prepare"], runs["hotspots"], runs["zones"]];
        Assert.All(mustSucceed, run => Assert.True(Service.Text(run, "status") == "succeeded", $"{run}"));

        // Six districts, for twelve months.
        var zones = await service.CallAsync("GET", "/api/studies/town/runs/latest?analysis=zones");
        Assert.Equal(6 * 12, zones.GetProperty("rows").GetInt32());
    }

    private string WriteRecords() => scratch.Write("records.csv", Records);

    private Task<Command> PrepareAsync(string records, params string[] options)
    {
        var network = scratch.Write("roads.geojson", SampleTables.Network(Town));
        return Command.RunAsync(scratch["out"], ["prepare", records, "--network", network, .. options]);
    }
}
