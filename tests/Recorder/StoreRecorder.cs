using System.Text.Json;
using System.Text.RegularExpressions;

namespace RoadRisk.Recorder;

/// <summary>Has a release run one study, with every analysis, into each kind of store.</summary>
internal static partial class StoreRecorder
{
    public static async Task RecordResultsFolderAsync(BuiltRelease release, string destination)
    {
        await release.RunAsync("run", RecordingFiles.Study, "--out", destination);
        EmptyChartLibrary(destination);
    }

    public static async Task RecordServiceFolderAsync(BuiltRelease release, string destination)
    {
        var store = Path.Combine(destination, RecordingFiles.Store);
        using var service = release.Serve("--out", store);
        using var http = await BuiltRelease.ClientOfAsync(service);

        await SaveRepliesAsync(await new Conversation(http, release.Inputs).HoldAsync(), destination);
        service.Kill();
        EmptyChartLibrary(store);
    }

    public static async Task RecordStorageAccountAsync(BuiltRelease release, string destination)
    {
        using var azurite = new Azurite();
        var connection = await azurite.NewAccountAsync();
        using var service = release.Serve("--storage", connection);
        using var http = await BuiltRelease.ClientOfAsync(service);

        await SaveRepliesAsync(await new Conversation(http, release.Inputs).HoldAsync(), destination);
        service.Kill();
        var store = Path.Combine(destination, RecordingFiles.Store);
        await AccountCopy.SaveAsync(connection, store);
        EmptyChartLibrary(store);
    }

    public static Dictionary<string, int> ModelVersionsIn(string store)
    {
        var manifests = Directory.GetFiles(store, "manifest.json", SearchOption.AllDirectories);
        return manifests
            .Select(file => JsonElement.Parse(File.ReadAllText(file)))
            .OrderBy(manifest => manifest.GetProperty("analysis").ToString(), StringComparer.Ordinal)
            .ToDictionary(
                manifest => manifest.GetProperty("analysis").ToString(),
                manifest => manifest.GetProperty("model_version").GetInt32()
            );
    }

    public static int ReadersVersionIn(string store)
    {
        var file = Directory.GetFiles(store, "manifest.json", SearchOption.AllDirectories)[0];
        var manifest = JsonElement.Parse(File.ReadAllText(file));
        return manifest.TryGetProperty("readers_version", out var version) ? version.GetInt32() : 1;
    }

    private static async Task SaveRepliesAsync(RecordedReply[] replies, string destination)
    {
        Directory.CreateDirectory(destination);
        var text = JsonSerializer.Serialize(replies, Recording.Format);
        await File.WriteAllTextAsync(Path.Combine(destination, RecordingFiles.Replies), text);
    }

    /// <summary>
    /// Each report carries a megabyte of plotly.js, which is not ours to keep in the repository. Nothing reads a
    /// stored report's scripts, so this is the one way in which a recorded store differs from a user's.
    /// </summary>
    private static void EmptyChartLibrary(string store)
    {
        foreach (var report in Directory.GetFiles(store, "*.html", SearchOption.AllDirectories))
        {
            File.WriteAllText(report, ChartLibrary().Replace(File.ReadAllText(report), "<script></script>"));
        }
    }

    [GeneratedRegex(@"<script>/\*\*\s+\* plotly\.js.*?</script>", RegexOptions.Singleline)]
    private static partial Regex ChartLibrary();
}
