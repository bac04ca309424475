using System.Text.Json.Nodes;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Crashes;

/// <summary>
/// The settings that one file of crash records has for itself, since an agency's layout changes over the years.
/// </summary>
internal static class FileSettings
{
    /// <summary>Their key in the section of prepare.</summary>
    public const string Key = "files";

    public static IEnumerable<DeclaredOption> Options =>
        DeclaredOptions.Of(typeof(CrashSettings)).Where(option => option.ReadsFile);

    /// <summary>The file's own settings laid over the shared ones. Null if it has none.</summary>
    /// <exception cref="InputException">One of them is unknown, or cannot differ between files.</exception>
    public static CrashSettings? Of(CrashSettings shared, string file)
    {
        if (shared.Files?.GetValueOrDefault(file) is not { } own)
        {
            return null;
        }

        string[] allowed = [.. Options.Select(option => option.Key)];
        StudySettings.CheckKeys(own, allowed, $"a setting that {Words.Quote(file)} can have for itself");

        var merged = StudySettings.ToObject(shared with { Files = null });
        foreach (var (key, value) in own)
        {
            merged[key] = value?.DeepClone();
        }

        var settled = StudySettings.Settle<CrashSettings>(merged, PrepareAnalysis.Section);
        return StudySettings.Read<CrashSettings>(settled);
    }

    /// <summary>Sets a key for every file, as a flag does, over what any of them has for itself.</summary>
    public static void SetForAll(JsonObject section, string key, JsonNode value)
    {
        section[key] = value;
        foreach (var (_, own) in section[Key] as JsonObject ?? [])
        {
            (own as JsonObject)?.Remove(key);
        }
    }
}
