using System.Text;
using System.Text.Json.Nodes;
using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

public sealed class InspectCommandTests : IDisposable
{
    private static readonly SimulatedStreets Town = new(seed: 1, side: 4);
    private static readonly string Crashes = Encoding.UTF8.GetString(SampleTables.Crashes(Town, years: 2, perDay: 1));
    private static readonly string Network = Encoding.UTF8.GetString(SampleTables.Network(Town));

    /// <summary>Nothing in it says whether the day or the month is first.</summary>
    private const string AmbiguousDates = """
        id,date,severity,lon,lat
        1,01/02/2024,slight,4.0011,54.0001
        2,03/04/2024,serious,4.0022,54.0002
        3,05/06/2024,slight,4.0033,54.0003
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task It_says_what_each_file_and_column_was_taken_for_and_writes_nothing()
    {
        scratch.Write("town/crashes.csv", Crashes.Edit(cells => [.. cells, "x"], moreColumns: ",officer"));
        scratch.Write("town/network.geojson", Network);
        scratch.Write("town/months.csv", Samples.Months());
        scratch.Write("town/notes.md", "Ask about the ring road.");

        var inspected = await InspectAsync(scratch["town"]);

        Assert.Equal(0, inspected.Exit);
        Assert.Contains("crashes.csv: crashes, for prepare, hotspots, daily and roads", inspected.Output);
        Assert.Matches(@"position +lon and lat", inspected.Output);
        Assert.Matches(@"such as .*slight", inspected.Output);
        Assert.Contains("Other columns: officer", inspected.Output);
        Assert.Contains("zones: 4 series, 2022-01 to 2025-12.", inspected.Output);
        Assert.Contains("notes.md: not used", inspected.Output);
        Assert.Equal(4, Directory.GetFileSystemEntries(scratch["town"]).Length);
    }

    [Fact]
    public async Task What_it_writes_gives_the_same_crashes_and_is_then_left_alone()
    {
        var crashes = scratch.Write("crashes.csv", Crashes);
        var network = scratch.Write("network.geojson", Network);
        var before = await Command.RunAsync(scratch["before"], "prepare", crashes, "--network", network);

        await InspectAsync(crashes, "--network", network, "--write");
        var again = await InspectAsync(crashes, network, "--write");
        var after = await Command.RunAsync(scratch["after"], "prepare", crashes);

        var saved = Settings()["prepare"];
        Assert.Equal("network.geojson", $"{saved?["network"]}");
        Assert.Equal("date", $"{saved?["files"]?["crashes.csv"]?["time"]}");
        Assert.Contains("nothing new to save", again.Output);
        Assert.Equal(before.Text("crashes.csv"), after.Text("crashes.csv"));
    }

    [Fact]
    public async Task A_question_is_answered_with_its_flag_and_the_answer_is_saved()
    {
        var crashes = scratch.Write("crashes.csv", AmbiguousDates);

        var asked = await InspectAsync(crashes);
        var answered = await InspectAsync(crashes, "--date-order", "dmy", "--write");
        var prepared = await Command.RunAsync(scratch["out"], "prepare", crashes);

        Assert.Equal(2, asked.Exit);
        Assert.Contains("--date-order", asked.Errors);
        Assert.Equal(0, answered.Exit);
        Assert.Equal("2024-02-01", prepared.Rows("crashes.csv")[0].Text("date"));
        Assert.Equal(["prepare"], Settings().Select(section => section.Key));
    }

    [Fact]
    public async Task The_users_own_settings_stay_and_their_file_is_kept()
    {
        const string Own = """{ "zones": { "horizon": 3 } } // for the committee""";
        scratch.Write("study.json", Own);
        scratch.Write("months.csv", Samples.Months());

        await InspectAsync(scratch.Root, "--write");

        Assert.Equal("3", $"{Settings()["zones"]?["horizon"]}");
        Assert.Equal("months.csv", $"{Settings()["zones"]?["file"]}");
        Assert.Equal(Own, File.ReadAllText(scratch[".study.json.old"]));
    }

    [Fact]
    public async Task Each_file_is_read_with_its_own_settings_unless_a_flag_overrides_them()
    {
        var dayFirst = scratch.Write("a.csv", AmbiguousDates);
        var monthFirst = scratch.Write("b.csv", AmbiguousDates.Replace("2024", "2025"));
        scratch.Write(
            "study.json",
            """{ "prepare": { "files": { "a.csv": { "date_order": "dmy" }, "b.csv": { "date_order": "mdy" } } } }"""
        );

        var own = await Command.RunAsync(scratch["own"], "prepare", dayFirst, monthFirst);
        var overridden = await Command.RunAsync(scratch["all"], "prepare", dayFirst, monthFirst, "--date-order", "dmy");

        Assert.Equal("2024-02-01", own.Rows("crashes.csv")[0].Text("date"));
        Assert.Equal("2025-01-02", own.Rows("crashes.csv")[3].Text("date"));
        Assert.Equal("2025-02-01", overridden.Rows("crashes.csv")[3].Text("date"));
    }

    [Fact]
    public async Task A_setting_that_cannot_differ_between_files_is_refused()
    {
        var crashes = scratch.Write("a.csv", Crashes);
        scratch.Write("study.json", """{ "prepare": { "files": { "a.csv": { "snap_metres": 5 } } } }""");

        var command = await Command.TryAsync(scratch["out"], "prepare", crashes);

        command.AssertRefused("\"snap_metres\" is not a setting that \"a.csv\" can have for itself");
    }

    [Fact]
    public async Task The_api_gives_the_same_inspection_and_settings()
    {
        scratch.Write("crashes.csv", Crashes);
        await InspectAsync(scratch.Root, "--write");
        using var store = new Scratch();
        using var service = await Service.StartAsync(store.Root, ["--quiet-seconds", "600"]);
        var study = await service.UploadAsync("town", "crashes.csv", Crashes);

        var inspection = await service.CallAsync("GET", $"{study}/inspection");

        var file = Assert.Single(inspection.GetProperty("files").EnumerateArray());
        var roles = file.GetProperty("roles").EnumerateArray();
        Assert.Equal("crashes", Service.Text(file, "taken_as"));
        Assert.Contains(roles, role => Service.Text(role, "taken") == "lon and lat");
        Assert.True(JsonNode.DeepEquals(Settings(), JsonNode.Parse(Service.Text(inspection, "settings"))));
        Assert.Empty(await service.RunsAsync(study));
    }

    private static async Task<Command> InspectAsync(params string[] arguments)
    {
        var output = new StringWriter();
        var errors = new StringWriter();
        var exit = await CommandLine.RunAsync(["inspect", .. arguments], new Screen(output, errors));
        return new Command(exit, output.ToString(), errors.ToString(), Folder: "");
    }

    private JsonObject Settings() => JsonNode.Parse(File.ReadAllText(scratch["study.json"]))?.AsObject() ?? [];
}
