using System.Runtime.Loader;
using System.Text.RegularExpressions;

namespace RoadRisk.Recorder;

/// <summary>Records what a release says of its own public surface, and what its library answers.</summary>
internal static partial class ContractRecorder
{
    public static async Task RecordAsync(BuiltRelease release, string destination)
    {
        Directory.CreateDirectory(destination);
        string PathOf(string name) => Path.Combine(destination, name);

        await File.WriteAllLinesAsync(PathOf(RecordingFiles.Schema), await release.RunAsync("schema"));
        await File.WriteAllTextAsync(PathOf(RecordingFiles.OpenApi), await OpenApiAsync(release));
        await File.WriteAllTextAsync(PathOf(RecordingFiles.LibraryAnswers), LibraryAnswers(release));

        var members = Path.Combine(release.Checkout, "src/Models", RecordingFiles.LibraryMembers);
        File.Copy(members, PathOf(RecordingFiles.LibraryMembers));
    }

    public static async Task<Dictionary<string, Dictionary<string, string>>> FlagsAsync(BuiltRelease release)
    {
        var overview = await release.RunAsync("--help");
        var commands = Matches(CommandInHelp(), overview.SkipWhile(line => line != "Commands:"));

        var flags = new Dictionary<string, Dictionary<string, string>>();
        foreach (var command in commands.Select(match => match.Groups["name"].Value))
        {
            var listed = Matches(FlagInHelp(), await release.RunAsync(command, "--help"));
            flags[command] = listed.ToDictionary(flag => flag.Groups["name"].Value, flag => flag.Groups["hint"].Value);
        }

        return flags;
    }

    private static IEnumerable<Match> Matches(Regex pattern, IEnumerable<string> lines) =>
        lines.Select(line => pattern.Match(line)).Where(match => match.Success);

    private static async Task<string> OpenApiAsync(BuiltRelease release)
    {
        using var scratch = new Scratch();
        using var service = release.Serve("--out", scratch.Root);
        using var http = await BuiltRelease.ClientOfAsync(service);
        return await http.GetStringAsync("/api/openapi.json");
    }

    private static string LibraryAnswers(BuiltRelease release)
    {
        var context = new AssemblyLoadContext("release");
        context.LoadFromAssemblyPath(Path.Combine(release.Binaries, "MathNet.Numerics.dll"));
        var models = context.LoadFromAssemblyPath(Path.Combine(release.Binaries, "RoadRisk.Models.dll"));
        return LibraryCalls.Run(models).ToJsonString(Recording.Format);
    }

    [GeneratedRegex("^  (?<name>[a-z]+) ")]
    private static partial Regex CommandInHelp();

    [GeneratedRegex("^  (?<name>--[a-z-]+)( <(?<hint>[^>]+)>)? ")]
    private static partial Regex FlagInHelp();
}
