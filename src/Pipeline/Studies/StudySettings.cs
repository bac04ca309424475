using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Studies;

/// <summary>study.json: a section of settings for each analysis, named as the command line's options are.</summary>
internal static class StudySettings
{
    public const string FileName = "study.json";

    public const int FormatVersion = 1;

    /// <summary>Far more than any settings need, so that a stray data file is refused before it is parsed.</summary>
    private const int MaxBytes = 256 * 1024;

    /// <summary>Twice the depth of the deepest settings, which are the priors of zones and those of one file.</summary>
    private const int MaxDepth = 8;

    /// <summary>Enough for a refusal to list every key of any analysis.</summary>
    private const int MaxKeysListed = 40;

    /// <summary>People write this file by hand, so comments and trailing commas are allowed.</summary>
    private static readonly JsonDocumentOptions HandWritten = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = MaxDepth,
        AllowDuplicateProperties = false,
    };

    private static readonly JsonSerializerOptions Strict = new(Json.Compact)
    {
        NumberHandling = JsonNumberHandling.Strict,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { PutSharedSettingsLast } },
    };

    public static void CheckSize(long bytes)
    {
        if (bytes > MaxBytes)
        {
            throw new InputException($"{FileName} is over the limit of {MaxBytes / 1024} KB. It holds settings only.");
        }
    }

    /// <summary>
    /// The analysis's section, which is empty if the file has none. If the analysis takes crash records, the section
    /// of prepare is put inside it.
    /// </summary>
    public static JsonObject Section(byte[] bytes, string analysis)
    {
        CheckSize(bytes.Length);
        var root = Parse(bytes);
        string[] sections = ["$schema", "format_version", .. Analyses.All.Select(known => known.Name)];
        CheckKeys(root, sections, $"a section of {FileName}");
        CheckFormatVersion(root);

        var own = SectionOf(root, analysis);
        if (Analyses.Named(analysis).TakesCrashRecords)
        {
            var prepare = SectionOf(root, PrepareAnalysis.Section);
            if (prepare.Count > 0)
            {
                var settled = Analyses.Named(PrepareAnalysis.Section).Settle(prepare);
                own[PrepareAnalysis.Section] = JsonObject.Create(settled);
            }
        }

        return own;
    }

    public static IList<JsonPropertyInfo> PropertiesOf(Type settings) => Strict.GetTypeInfo(settings).Properties;

    public static T Read<T>(JsonElement settled)
        where T : class =>
        settled.Deserialize<T>(Strict) ?? throw new InvalidOperationException("The settings are null.");

    public static JsonObject ToObject<T>(T settings)
        where T : AnalysisSettings => JsonSerializer.SerializeToNode(settings, Strict)?.AsObject() ?? [];

    /// <summary>The section or subsection with this key, which is added if it is not there.</summary>
    public static JsonObject Open(JsonObject parent, string key)
    {
        if (parent[key] is null)
        {
            parent[key] = new JsonObject();
        }

        return SectionOf(parent, key);
    }

    /// <summary>The same settings always come out as the same text, however they were spelt or ordered.</summary>
    public static JsonElement Settle<T>(JsonObject settings, string analysis)
        where T : AnalysisSettings
    {
        var types = PropertiesOf(typeof(T)).ToDictionary(property => property.Name, property => property.PropertyType);
        CheckKeys(settings, [.. types.Keys.Order()], $"a setting of {analysis}");

        var plain = new JsonObject();
        foreach (var (key, value) in settings)
        {
            if (value is not null)
            {
                plain[key] = Plain(value, ValueKinds.Of(types[key]));
            }
        }

        try
        {
            var typed = plain.Deserialize<T>(Strict) ?? throw new JsonException();
            typed.Check();
            return JsonSerializer.SerializeToElement(typed, Strict);
        }
        catch (JsonException error) when (error.Path is ['$', '.', .. var key] && types.ContainsKey(key))
        {
            var given = Words.Quote($"{plain[key]}");
            throw new InputException($"The setting {key} cannot be {given}. It must be {Describe(types[key])}.");
        }
        catch (JsonException error)
        {
            var path = error.Path?.TrimStart('$', '.');
            throw new InputException(
                $"The setting {path} is unknown, or its value is of the wrong kind. "
                    + $"The manual's page on {analysis} lists the settings."
            );
        }
    }

    /// <summary>
    /// Run ids hash the settled text, so its order is fixed: an analysis's own settings, and then the shared ones.
    /// Left to itself, the serialiser would move a shared setting forward wherever an analysis overrides it.
    /// </summary>
    private static void PutSharedSettingsLast(JsonTypeInfo type)
    {
        if (!type.Type.IsAssignableTo(typeof(AnalysisSettings)))
        {
            return;
        }

        var shared = typeof(AnalysisSettings).GetProperties(BindingFlags.Public | BindingFlags.Instance);
        var sharedKeys = Array.ConvertAll(shared, property => ValueKinds.Spell(property.Name));
        foreach (var property in type.Properties)
        {
            // An analysis's own settings all get -1, and so keep their order.
            property.Order = Array.IndexOf(sharedKeys, property.Name);
        }
    }

    /// <summary>Where text is wanted, a year may be written as a number, and a list as an array.</summary>
    private static JsonNode Plain(JsonNode value, ValueKind wanted)
    {
        if (wanted == ValueKind.Text && value is JsonArray items)
        {
            return string.Join(',', items.Select(item => $"{item}"));
        }

        if (wanted == ValueKind.Text && value.GetValueKind() == JsonValueKind.Number)
        {
            return value.ToJsonString();
        }

        // The serialiser would read "paper, eb" as two flags of the enum. In brackets, it is refused.
        if (wanted == ValueKind.Choice && value is JsonValue && $"{value}".Contains(','))
        {
            return $"({value})";
        }

        return value.DeepClone();
    }

    private static string Describe(Type type) =>
        ValueKinds.Of(type) switch
        {
            ValueKind.Choice => $"one of {Words.List(ValueKinds.ChoicesOf(type))}",
            ValueKind.Switch => "true or false",
            ValueKind.Text => "text",
            ValueKind.Number => "a number",
            ValueKind.WholeNumber => "a whole number",
            _ => "an object, in braces",
        };

    public static JsonObject Parse(byte[] bytes)
    {
        try
        {
            // The reader follows a byte-order mark, as Notepad and PowerShell write one.
            using var text = new StreamReader(new MemoryStream(bytes));
            if (JsonNode.Parse(text.ReadToEnd(), documentOptions: HandWritten) is not JsonObject root)
            {
                throw new InputException($"{FileName} must hold one object, in braces.");
            }

            // Strings are decoded lazily, so a broken escape would otherwise surface later.
            _ = root.ToJsonString();
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var line = error is JsonException { LineNumber: { } index } ? $", line {index + 1}" : "";
            var cause = error.Message.Split(" LineNumber:")[0];
            throw new InputException($"{FileName}{line}: this is not valid JSON. {cause}");
        }
    }

    private static JsonObject SectionOf(JsonObject root, string name) =>
        root[name] switch
        {
            null => [],
            JsonObject section => section,
            _ => throw new InputException($"{FileName}: \"{name}\" must be an object, such as {{\"seed\": 1}}."),
        };

    private static void CheckFormatVersion(JsonObject root)
    {
        var version = root["format_version"]?.ToJsonString();
        if (version is not null && version != $"{FormatVersion}")
        {
            throw new InputException(
                $"{FileName} has format_version {Words.Quote(version)}, "
                    + $"and this RoadRisk reads version {FormatVersion}."
            );
        }
    }

    public static void CheckKeys(JsonObject given, string[] known, string what)
    {
        var unknown = given.Select(entry => entry.Key).FirstOrDefault(key => !known.Contains(key));
        if (unknown is null)
        {
            return;
        }

        var nearest = Spelling.Nearest(unknown, known);
        var suggestion = nearest is null ? "" : $" Did you mean \"{nearest}\"?";
        var choices = Words.List(known, MaxKeysListed);
        throw new InputException($"{Words.Quote(unknown)} is not {what}.{suggestion} The choices are {choices}.");
    }
}
