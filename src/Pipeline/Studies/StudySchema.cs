using System.Text.Json;
using System.Text.Json.Nodes;
using RoadRisk.Pipeline.Crashes;

namespace RoadRisk.Pipeline.Studies;

/// <summary>The JSON schema of study.json, made from the types that read it.</summary>
internal static class StudySchema
{
    /// <param name="describe">Gives the help for an analysis's setting, if there is any.</param>
    public static JsonObject Build(Func<string, string, string?> describe)
    {
        var root = Object(
        [
            ("$schema", new JsonObject { ["type"] = "string" }), ("format_version", new JsonObject { ["const"] = StudySettings.FormatVersion }),
            .. Analyses.All.Select(analysis => (analysis.Name, Of(analysis.SettingsType, setting => describe(analysis.Name, setting)))),
        ]);
        root.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        root.Insert(1, "title", "RoadRisk study.json");
        return root;
    }

    private static JsonObject Of(Type type, Func<string, string?> describe) => (type = Nullable.GetUnderlyingType(type) ?? type) switch
    {
        { IsEnum: true } => new JsonObject { ["enum"] = new JsonArray([.. Enum.GetNames(type).Select(name => JsonValue.Create(JsonNamingPolicy.SnakeCaseLower.ConvertName(name)))]) },
        _ when type == typeof(string) => new JsonObject { ["type"] = new JsonArray("string", "number", "array") },
        { IsPrimitive: true } => new JsonObject { ["type"] = type == typeof(bool) ? "boolean" : type == typeof(double) ? "number" : "integer" },
        _ => Object(StudySettings.PropertiesOf(type).Where(property => property.PropertyType != typeof(CrashSettings)).Select(property =>
        {
            var schema = Of(property.PropertyType, _ => null);
            if (describe(property.Name) is { } help)
            {
                schema["description"] = help;
            }

            return (property.Name, schema);
        })),
    };

    private static JsonObject Object(IEnumerable<(string Name, JsonObject Schema)> members) => new()
    {
        ["type"] = "object",
        ["additionalProperties"] = false,
        ["properties"] = new JsonObject(members.Select(member => KeyValuePair.Create<string, JsonNode?>(member.Name, member.Schema))),
    };
}
