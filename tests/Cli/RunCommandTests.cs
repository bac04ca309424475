using System.Text;
using MiniExcelLibs;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

/// <summary>The run command, which takes a study's folder through every analysis that its files allow.</summary>
public sealed class RunCommandTests : IDisposable
{
    private const string QuickSettings = """
        {"roads": {"model": "eb"}, "daily": {"order": "1,0"}, "hotspots": {"model": "eb", "draws": 200}}
        """;

    /// <summary>It has 60 roads, in six districts.</summary>
    private static readonly SimulatedStreets Town = new(seed: 1, side: 6);

    /// <summary>From 2022 to 2025. Columns: id, date, severity, lon, lat.</summary>
    private static readonly string Records = Encoding.UTF8.GetString(SampleTables.Crashes(Town, years: 4, perDay: 2));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Later_data_scores_the_published_forecasts_and_says_what_changed()
    {
        scratch.Write("town/study.json", QuickSettings);
        scratch.Write("town/notes.txt", "Checked with the police in May.");
        scratch.Write("town/gis/network.geojson", SampleTables.Network(Town));
        scratch.Write("town/crashes.csv", Records.DropRows(row => row[1].IsIn("2025")));
        var first = await RunAsync();
        var published = first.Rows("daily/daily.csv");
        Assert.Equal("succeeded succeeded succeeded locked succeeded succeeded", first.Statuses());
        Assert.Contains("Not run. Add a table of detectors' volumes", first.Output);
        Assert.Contains("No analysis used notes.txt", first.Errors);

        scratch.Write("town/crashes.csv", Records);
        var second = await RunAsync();

        // The tolerance allows for the rounding of the published table.
        var dailyError = RootMeanSquaredError(published, days: second.Rows("prepare/days.csv"));
        var recordedError = second.RecordedScore("daily").GetProperty("error").GetDouble();
        Statistics.AssertClose(dailyError, recordedError, tolerance: 1e-4);

        var crashesAtSites = second.Rows("prepare/sites.csv").Where(row => row["year"] == 2025).Total("crashes");
        Assert.Equal(crashesAtSites, second.RecordedScore("hotspots").GetProperty("observed").GetDouble());

        // Each district has twelve months, and each road fourteen days.
        Assert.Equal(6 * 12, second.RecordedScore("zones").GetProperty("forecasts").GetInt32());
        Assert.Equal(60 * 14, second.RecordedScore("roads").GetProperty("forecasts").GetInt32());

        await using var browser = await Browser.OpenAsync(scratch["town/out/report.html"], Browser.PhoneWidth);
        await browser.AssertSoundReportAsync(charts: 4);
        Assert.Equal(4, await browser.CountAsync("#record tbody tr"));
        Assert.Contains("crashes.csv changed.", await browser.TextsAsync("#changes li"));
    }

    [Fact]
    public async Task A_changed_file_reruns_only_what_depends_on_it_and_a_broken_one_loses_nothing_else()
    {
        scratch.Write("town/sites.csv", Samples.AwkwardSites());
        scratch.Write("town/days.csv", Samples.Days());
        scratch.Write("town/study.json", QuickSettings);
        var first = await RunAsync();
        var hotspotsRun = Service.Text(first.Analysis("hotspots"), "run");
        var dailyTable = first.Text("daily/daily.csv");

        scratch.Write("town/days.csv", Samples.Days() + "2026-01-01,-3\n");
        var second = await Command.TryAsync(scratch["town/out"], "run", scratch["town"]);

        second.AssertRefused("days.csv, row 1463", "hotspots: nothing that it depends on has changed.");
        Assert.Equal("succeeded locked failed locked locked locked", second.Statuses());
        Assert.Equal(hotspotsRun, Service.Text(second.Analysis("hotspots"), "run"));
        Assert.Equal(dailyTable, second.Text("daily/daily.csv"));

        var sheet = ReadSheet(scratch["town/out/tables.xlsx"], "hotspots");
        Assert.Equal(Samples.AwkwardNames.Order(), sheet.Select(row => (string)row["site"]).Order());
        Assert.Equal(second.Rows("hotspots/hotspots.csv").Column("mean"), sheet.Select(row => (double)row["mean"]));

        await using var browser = await Browser.OpenAsync(scratch["town/out/report.html"]);
        await browser.AssertSoundReportAsync(charts: 1);
        Assert.Contains("so an earlier one is shown", await browser.Page.InnerTextAsync(".alert"));
    }

    [Fact]
    public async Task A_refusal_that_names_an_option_says_where_a_study_takes_it()
    {
        scratch.Write("town/crashes.csv", "date,x,y\n2020-01-13,435110,389005\n2020-01-14,435350,389012\n");

        var run = await Command.TryAsync(scratch["town/out"], "run", scratch["town"]);

        run.AssertRefused("--crs", """{"prepare": {"crs": "EPSG:27700"}}""");
    }

    [Fact]
    public async Task The_zone_forecasts_read_the_zones_file_with_the_encoding_and_coordinate_system_of_the_records()
    {
        const string Settings = """
            {
              "prepare": {"crs": "EPSG:27700", "encoding": "windows-1250"},
              "daily": {"order": "1,0"},
              "zones": {"draws": 100, "chains": 2}
            }
            """;
        const string Zones = "zone,x,y\nŁęg,435000,389000\nŚródka,437000,389000\nŻabie,436000,390000\n";
        var crashes = "date,x,y,district\n" + string.Concat(Enumerable.Range(0, 500).Select(CrashOn));
        var polish = TextEncodings.Find("windows-1250");
        Assert.NotNull(polish);
        scratch.Write("town/crashes.csv", polish.GetBytes(crashes));
        scratch.Write("town/zones.csv", polish.GetBytes(Zones));
        scratch.Write("town/study.json", Settings);

        var run = await RunAsync();

        var forecastZones = run.Rows("zones/zones.csv").Select(row => row.Text("series")).ToHashSet();
        Assert.Superset(new HashSet<string> { "Łęg", "Śródka", "Żabie" }, forecastZones);

        static string CrashOn(int day)
        {
            var date = new DateOnly(2023, 1, 1).AddDays(day);
            var easting = 435000 + day;
            var district = day % 3 == 0 ? "Łęg" : "Śródka";
            return $"{date:yyyy-MM-dd},{easting},389000,{district}\n";
        }
    }

    [Fact]
    public async Task A_folder_that_it_cannot_run_is_refused_with_the_cause()
    {
        var absent = await Command.TryAsync(scratch["out"], "run", scratch["nowhere"]);
        absent.AssertRefused("There is no folder");

        scratch.Write("town/map.png", [0x89, 0x50, 0, 1]);
        var onlyAPicture = await Command.TryAsync(scratch["out"], "run", scratch["town"]);
        onlyAPicture.AssertRefused("nothing to analyse", "a table of crashes by site and year");

        var intoItself = await Command.TryAsync(scratch["town"], "run", scratch["town"]);
        intoItself.AssertRefused("--out must not be");

        scratch.Write("town/study.json", """{"dayly": {}}""");
        var misspelt = await Command.TryAsync(scratch["out"], "run", scratch["town"]);
        misspelt.AssertRefused("Did you mean \"daily\"?");
    }

    /// <summary>Over the days that have both a forecast and a count.</summary>
    private static double RootMeanSquaredError(Row[] forecasts, Row[] days)
    {
        var misses = forecasts.Join(
            days,
            forecast => forecast.Text("time"),
            day => day.Text("date"),
            (forecast, day) => forecast["mean"] - day["crashes"]
        );
        return Math.Sqrt(misses.Average(miss => miss * miss));
    }

    private static IDictionary<string, object>[] ReadSheet(string workbook, string name) =>
        [.. MiniExcel.Query(workbook, useHeaderRow: true, sheetName: name).Cast<IDictionary<string, object>>()];

    private Task<Command> RunAsync() => Command.RunAsync(scratch["town/out"], "run", scratch["town"]);
}
