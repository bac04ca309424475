using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Studies;

/// <summary>study.json: a section of settings for each analysis, named as the command line's options are.</summary>
internal static class StudySettings
{
    public const string FileName = "study.json";

    public const int FormatVersion = 1;

    private const int MaxBytes = 64 * 1024, MaxDepth = 8;

    private static readonly JsonSerializerOptions Options = new(Json.Compact)
    {
        NumberHandling = JsonNumberHandling.Strict,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    public static void CheckSize(long bytes)
    {
        if (bytes > MaxBytes)
        {
            throw new InputException($"{FileName} is over the limit of {MaxBytes / 1024} KB. It holds settings only.");
        }
    }

    /// <summary>The analysis's section, which is empty if the file has none, with that of prepare inside it if it takes crash records.</summary>
    public static JsonObject Section(byte[] bytes, string analysis)
    {
        CheckSize(bytes.Length);
        var root = Parse(bytes);
        CheckKeys(root, ["$schema", "format_version", .. Analyses.All.Select(known => known.Name)], $"a section of {FileName}");
        if (root["format_version"] is { } version && version.ToJsonString() != $"{FormatVersion}")
        {
            throw new InputException($"{FileName} has format_version {Words.Quote(version.ToJsonString())}, and this RoadRisk reads version {FormatVersion}.");
        }

        JsonObject Of(string name) => root[name] switch
        {
            null => [],
            JsonObject section => section,
            _ => throw new InputException($"{FileName}: \"{name}\" must be an object, such as {{\"seed\": 1}}."),
        };
        var own = Of(analysis);
        if (Analyses.Named(analysis).TakesCrashRecords && Of(PrepareAnalysis.Section) is { Count: > 0 } prepare)
        {
            own[PrepareAnalysis.Section] = JsonObject.Create(Analyses.Named(PrepareAnalysis.Section).Settle(prepare));
        }

        return own;
    }

    public static IList<JsonPropertyInfo> PropertiesOf(Type settings) => Options.GetTypeInfo(settings).Properties;

    public static T Read<T>(JsonElement settled)
        where T : class => settled.Deserialize<T>(Options) ?? throw new InvalidOperationException("The settings are null.");

    /// <summary>The same settings always come out as the same text, however they were spelt or ordered.</summary>
    public static JsonElement Settle<T>(JsonObject settings, string analysis)
        where T : AnalysisSettings
    {
        var properties = PropertiesOf(typeof(T));
        CheckKeys(settings, [.. properties.Select(property => property.Name).Order()], $"a setting of {analysis}");
        var types = properties.ToDictionary(property => property.Name, property => Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType);
        var plain = new JsonObject(settings.Where(setting => setting.Value is not null).Select(setting => KeyValuePair.Create(setting.Key, Plain(setting.Value, types[setting.Key]))));
        try
        {
            var typed = plain.Deserialize<T>(Options) ?? throw new JsonException();
            typed.Check();
            return JsonSerializer.SerializeToElement(typed, Options);
        }
        catch (JsonException error) when (error.Path is ['$', '.', .. var key] && types.TryGetValue(key, out var type))
        {
            throw new InputException($"The setting {key} cannot be {Words.Quote($"{plain[key]}")}. It must be {Describe(type)}.");
        }
        catch (JsonException error)
        {
            throw new InputException($"The setting {error.Path?.TrimStart('$', '.')} is unknown, or its value is of the wrong kind. The manual's page on {analysis} lists the settings.");
        }
    }

    /// <summary>Where text is wanted, a year may be written as a number, and a list as an array.</summary>
    private static JsonNode? Plain(JsonNode? value, Type wanted) => value switch
    {
        JsonArray items when wanted == typeof(string) => string.Join(',', items.Select(item => $"{item}")),
        JsonValue when wanted == typeof(string) && value.GetValueKind() == JsonValueKind.Number => value.ToJsonString(),
        JsonValue when wanted.IsEnum && $"{value}".Contains(',') => $"({value})",
        _ => value?.DeepClone(),
    };

    private static string Describe(Type type) =>
        type.IsEnum ? $"one of {Words.List(Enum.GetNames(type).Select(JsonNamingPolicy.SnakeCaseLower.ConvertName))}"
        : type == typeof(bool) ? "true or false"
        : type == typeof(string) ? "text"
        : type == typeof(double) ? "a number"
        : type.IsPrimitive ? "a whole number" : "an object, in braces";

    private static JsonObject Parse(byte[] bytes)
    {
        try
        {
            // The reader follows a byte-order mark, as Notepad and PowerShell write one.
            using var text = new StreamReader(new MemoryStream(bytes));
            var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = MaxDepth, AllowDuplicateProperties = false };
            var root = JsonNode.Parse(text.ReadToEnd(), documentOptions: options) as JsonObject ?? throw new InputException($"{FileName} must hold one object, in braces.");

            // Strings are decoded lazily, so a broken escape would otherwise surface later.
            _ = root.ToJsonString();
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var line = error is JsonException { LineNumber: { } index } ? $", line {index + 1}" : "";
            throw new InputException($"{FileName}{line}: this is not valid JSON. {error.Message.Split(" LineNumber:")[0]}");
        }
    }

    private static void CheckKeys(JsonObject given, string[] known, string what)
    {
        if (given.Select(entry => entry.Key).FirstOrDefault(key => !known.Contains(key)) is { } unknown)
        {
            var suggestion = Spelling.Nearest(unknown, known) is { } nearest ? $" Did you mean \"{nearest}\"?" : "";
            throw new InputException($"{Words.Quote(unknown)} is not {what}.{suggestion} The choices are {Words.List(known, 40)}.");
        }
    }
}
