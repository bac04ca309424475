using System.Text.Json.Nodes;

namespace RoadRisk.Tests.Compatibility;

/// <summary>
/// A recorded command with its flags moved into a study.json, under the keys of the release's schema.
/// </summary>
internal sealed class StudyJsonForm
{
    private readonly JsonNode schema;
    private readonly Dictionary<string, string> prepareFlags;

    public StudyJsonForm(Release release, RecordedCase recorded)
    {
        schema = release.JsonContract(RecordingFiles.Schema);
        prepareFlags = release.Recording.Flags["prepare"];

        var words = new Queue<string>(recorded.Words());
        while (words.TryDequeue(out var word))
        {
            if (!IsFlag(word) || !TryMove(recorded.Analysis(), word, words))
            {
                Arguments.Add(word);
            }
        }
    }

    /// <summary>What is left for the command line.</summary>
    public List<string> Arguments { get; } = [];

    public JsonObject Settings { get; } = [];

    private static bool IsFlag(string word) => word.StartsWith("--", StringComparison.Ordinal);

    /// <summary>False for a flag that has no key. Otherwise it takes the flag's value from the words.</summary>
    private bool TryMove(string analysis, string flag, Queue<string> words)
    {
        var section = SectionOf(analysis, flag);
        var key = flag[2..].Replace('-', '_');
        if (schema["properties"]?[section]?["properties"]?[key] is not { } declared)
        {
            return false;
        }

        var settings = Settings[section] ??= new JsonObject();
        settings[key] = $"{declared["type"]}" switch
        {
            "boolean" => true,
            "integer" or "number" => JsonNode.Parse(words.Dequeue()),
            _ => words.Dequeue(),
        };
        return true;
    }

    /// <summary>The flags by which roads reads crash records are keys of prepare.</summary>
    private string SectionOf(string analysis, string flag)
    {
        var readsRecords = prepareFlags.ContainsKey(flag) && flag is not ("--since" or "--until");
        return analysis == "roads" && readsRecords ? "prepare" : analysis;
    }
}
