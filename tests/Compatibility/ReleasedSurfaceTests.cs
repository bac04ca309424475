using System.Text.Json.Nodes;
using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;
using RoadRisk.Models;

namespace RoadRisk.Tests.Compatibility;

/// <summary>The first promise: a program that was written against a release keeps working.</summary>
public sealed class ReleasedSurfaceTests
{
    /// <summary>They say where a run goes, not what it computes. The tests of the stores use them.</summary>
    private static readonly string[] PlaceFlags = ["--out", "--storage", "--study"];

    public static TheoryData<string> Commits() => [.. Release.Commits];

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Every_command_keeps_its_flags_and_their_choices(string commit)
    {
        foreach (var (command, flags) in new Release(commit).Recording.Flags)
        {
            var help = (await OutputOfAsync(command, "--help")).Split('\n');
            foreach (var (flag, hint) in flags)
            {
                var line = Assert.Single(help, line => line.StartsWith($"  {flag} ", StringComparison.Ordinal));
                var takesValue = line.StartsWith($"  {flag} <", StringComparison.Ordinal);
                Assert.Equal(hint.Length > 0, takesValue);
                if (hint.Contains('|'))
                {
                    var choices = line.Split('<', '>')[1].Split('|');
                    Assert.Superset(hint.Split('|').ToHashSet(), choices.ToHashSet());
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public void The_recorded_commands_use_every_flag_and_model_of_every_analysis(string commit)
    {
        var recording = new Release(commit).Recording;
        foreach (var analysis in recording.ModelVersions.Keys)
        {
            var flags = recording.Flags[analysis];
            var cases = recording.Cases.Where(recorded => recorded.Analysis() == analysis);
            var used = cases.SelectMany(recorded => recorded.Words()).ToHashSet();
            var models = flags.GetValueOrDefault("--model", "auto").Split('|');

            Assert.Superset(flags.Keys.Except(PlaceFlags).ToHashSet(), used);
            Assert.Superset(models.Where(model => model != "auto").ToHashSet(), used);
        }
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Every_key_of_study_json_keeps_its_types_and_choices(string commit)
    {
        var released = new Release(commit).JsonContract(RecordingFiles.Schema);

        var today = JsonNode.Parse(await OutputOfAsync("schema"));

        AssertAcceptsAll(released, today, "study.json");
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public async Task Every_route_keeps_its_parameters_and_replies_and_needs_nothing_new(string commit)
    {
        var released = new Release(commit).JsonContract(RecordingFiles.OpenApi);
        using var scratch = new Scratch();
        using var service = await Service.StartAsync(scratch.Root);

        var today = JsonNode.Parse(await service.Http.GetStringAsync("/api/openapi.json"));

        var paths = MembersOf(released["paths"]);
        Assert.NotEmpty(paths);
        foreach (var (path, operations) in paths)
        {
            foreach (var (method, before) in MembersOf(operations))
            {
                var now = today?["paths"]?[path]?[method];
                Assert.True(now is not null, $"{method} {path} is gone.");
                Assert.Equal($"{before?["operationId"]}", $"{now["operationId"]}");
                Assert.Superset(Parameters(before, onlyRequired: false), Parameters(now, onlyRequired: false));
                Assert.Subset(Parameters(before, onlyRequired: true), Parameters(now, onlyRequired: true));
                Assert.Superset(Replies(before), Replies(now));
            }
        }
    }

    /// <summary>The build fails unless PublicAPI.Shipped.txt lists exactly the library's members.</summary>
    [Theory]
    [MemberData(nameof(Commits))]
    public void The_library_keeps_every_member(string commit)
    {
        var released = new Release(commit).Contract(RecordingFiles.LibraryMembers);

        var today = File.ReadAllLines(Path.Combine(Needs.Root, "src/Models", RecordingFiles.LibraryMembers));

        Assert.Superset(released.Split('\n', StringSplitOptions.RemoveEmptyEntries).ToHashSet(), today.ToHashSet());
    }

    [Theory]
    [MemberData(nameof(Commits))]
    public void The_library_gives_its_recorded_answers(string commit)
    {
        var release = new Release(commit);
        var released = MembersOf(release.JsonContract(RecordingFiles.LibraryAnswers));

        var today = JsonNode.Parse(LibraryCalls.Run(typeof(Forecasts).Assembly).ToJsonString());

        Assert.NotEmpty(released);
        foreach (var (analysis, answer) in released)
        {
            var isIdentical = release.LikenessOf(analysis) >= Likeness.SameNumbers;
            Kept.Json(answer, today?[analysis], analysis, withValues: isIdentical);
        }
    }

    private static async Task<string> OutputOfAsync(params string[] arguments)
    {
        var output = new StringWriter();
        Assert.Equal(0, await CommandLine.RunAsync(arguments, new Screen(output, new StringWriter())));
        return output.ToString();
    }

    private static void AssertAcceptsAll(JsonNode? released, JsonNode? today, string where)
    {
        Assert.True(today is not null, $"{where} is gone.");
        Assert.Superset(WordsOf(released?["type"]), WordsOf(today["type"]));
        Assert.Superset(WordsOf(released?["enum"]), WordsOf(today["enum"]));
        foreach (var (key, schema) in MembersOf(released?["properties"]))
        {
            AssertAcceptsAll(schema, today["properties"]?[key], $"{where}.{key}");
        }
    }

    /// <summary>Of a schema's keyword that holds one word or a list of them.</summary>
    private static HashSet<string> WordsOf(JsonNode? keyword) =>
        keyword switch
        {
            null => [],
            JsonArray words => [.. words.Select(word => $"{word}")],
            _ => [$"{keyword}"],
        };

    private static JsonObject MembersOf(JsonNode? node) => node as JsonObject ?? [];

    private static HashSet<string> Parameters(JsonNode? operation, bool onlyRequired)
    {
        var parameters = operation?["parameters"] as JsonArray ?? [];
        return parameters
            .Where(parameter => !onlyRequired || (bool?)parameter?["required"] == true)
            .Select(parameter => $"{parameter?["name"]} in the {parameter?["in"]}")
            .ToHashSet();
    }

    private static HashSet<string> Replies(JsonNode? operation) =>
        [
            .. from reply in MembersOf(operation?["responses"])
            from content in MembersOf(reply.Value?["content"])
            select $"{reply.Key} as {content.Key}",
        ];
}
