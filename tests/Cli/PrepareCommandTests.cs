using System.Text;
using System.Text.Json;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

public sealed class PrepareCommandTests : IDisposable
{
    private static readonly SimulatedStreets Town = new(1, 8);

    private readonly Scratch scratch = new();

    private string Crashes => scratch.Write("records.csv", SampleTables.Crashes(Town, 3, 2));

    private string Network => scratch.Write("roads.geojson", SampleTables.Network(Town));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Its_tables_add_up_and_feed_hotspots_which_gains_a_map()
    {
        var run = await Command.RunAsync(scratch["out"], "prepare", Crashes, "--network", Network);
        Assert.StartsWith("id,date,severity,lon,lat,road,snap_m,", run.Text("crashes.csv"));
        double Sum(string file) => run.Rows(file).Sum(row => row["crashes"]);
        Assert.Equal((run.Figure("crashes"), run.Figure("snapped"), run.Figure("located")), (Sum("days.csv"), Sum("sites.csv"), Sum("months.csv")));
        Assert.Contains(run.Rows("sites.csv"), site => site["crashes"] == 0);

        var hotspots = await Command.RunAsync(scratch["hot"], "hotspots", scratch["out/sites.csv"], "--draws", "200");
        var first = JsonElement.Parse(hotspots.Text("hotspots.geojson")).GetProperty("features")[0];
        var top = run.Rows("sites.csv").First(site => site.Text("site") == hotspots.Rows("hotspots.csv")[0].Text("site"));
        Assert.Equal($"Point [{top["lon"]},{top["lat"]}]", $"{first.GetProperty("geometry").GetProperty("type")} {first.GetProperty("geometry").GetProperty("coordinates")}");
        await using var browser = await Browser.OpenAsync(scratch["hot/report.html"]);
        await browser.AssertSoundReportAsync(charts: 8);
        Assert.Contains(top.Text("name"), await browser.Page.InnerTextAsync("#site-summary"));
    }

    [Theory]
    [InlineData("hotspots")]
    [InlineData("zones")]
    public async Task An_analysis_of_counts_sends_crash_records_to_it(string analysis)
    {
        var run = await Command.TryAsync(scratch["out"], analysis, Crashes);
        run.AssertRefused($"records.csv seems to have a row per crash, and {analysis} takes counts. Count them with roadrisk prepare");
    }

    [Fact]
    public async Task The_quality_page_draws_and_gives_each_list_as_a_download()
    {
        var run = await Command.RunAsync(scratch["out"], "prepare", Crashes, "--network", Network, "--snap-metres", "6");
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width: 375);
        await browser.AssertSoundReportAsync(charts: 2);
        var download = await browser.Page.RunAndWaitForDownloadAsync(() => browser.Page.ClickAsync("a:text('unsnapped.csv')"));
        Assert.Equal(run.Figure("located") - run.Figure("snapped"), Csv.Read(await download.PathAsync()).Count(row => row.Text("reason") == "more than 6 m from any road"));
    }

    [Fact]
    public async Task A_year_in_which_every_position_was_put_at_a_junction_gets_a_warning()
    {
        var moved = Encoding.UTF8.GetString(SampleTables.Crashes(Town, 3, 2)).Edit(row => row[1].StartsWith("2025", StringComparison.Ordinal) ? [.. row[..3], "4.00153", "54.0009"] : row);

        Assert.DoesNotContain("jumped", (await Command.RunAsync(scratch["out"], "prepare", Crashes, "--network", Network)).Errors);
        Assert.Contains("to 100% in 2025", (await Command.RunAsync(scratch["out"], "prepare", scratch.Write("moved.csv", moved), "--network", Network)).Errors);
    }

    [Fact]
    public async Task Its_output_never_replaces_its_input()
    {
        var records = scratch.Write("crashes.csv", SampleTables.Crashes(Town, 1, 1));
        (await Command.TryAsync(scratch.Root, "prepare", records)).AssertRefused("would replace your input");
        Assert.Equal(SampleTables.Crashes(Town, 1, 1), File.ReadAllBytes(records));
    }

    [Fact]
    public async Task Uploaded_records_with_a_mapping_feed_the_analyses()
    {
        scratch.Write("uploads/town/study.json", """{"prepare": {"time": "when", "x": "east", "y": "north"}, "hotspots": {"draws": 200}}""");
        scratch.Write("uploads/town/police.csv", Encoding.UTF8.GetString(SampleTables.Crashes(Town, 3, 2)).Replace("date,severity,lon,lat", "when,severity,east,north"));
        scratch.Write("uploads/town/roads.geojson", SampleTables.Network(Town));
        using var service = await Service.StartAsync(scratch.Root);
        var runs = (await service.EndedAsync("/api/studies/town", 3)).ToDictionary(run => Service.Text(run, "analysis"));
        Assert.All(["prepare", "hotspots", "zones"], analysis => Assert.True(Service.Text(runs[analysis], "status") == "succeeded", $"{runs[analysis]}"));
        Assert.Equal(6 * 12, (await service.CallAsync("GET", "/api/studies/town/runs/latest?analysis=zones")).GetProperty("rows").GetInt32());
    }
}
