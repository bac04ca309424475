using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Api;

/// <summary>The OpenAPI document, made from the routes and their records so that it cannot drift from them.</summary>
internal static class OpenApi
{
    private const string Schemas = "#/components/schemas/";

    private static readonly JsonSerializerOptions Options = new(Json.Compact) { NumberHandling = JsonNumberHandling.Strict, TypeInfoResolver = new DefaultJsonTypeInfoResolver() };

    private static readonly Dictionary<string, string> PathParameters = new()
    {
        ["study"] = "The study's id. A name of lower-case letters, digits and hyphens is its own id.",
        ["run"] = $"The run's id, or {RunHandlers.Latest}.",
        ["name"] = "Such as hotspots.csv or summary.json.",
    };

    public static JsonObject Describe(Route[] routes) => new()
    {
        ["openapi"] = "3.1.0",
        ["info"] = new JsonObject
        {
            ["title"] = "RoadRisk",
            ["version"] = "1",
            ["description"] = $"Upload crash data, and read forecasts. An upload may be {ApiLimits.UploadBytes >> 20} MB, and an instance takes {ApiLimits.RequestsPerSecond} requests a second.",
        },
        ["security"] = new JsonArray(new JsonObject { ["header"] = new JsonArray() }, new JsonObject { ["query"] = new JsonArray() }),
        ["paths"] = Object(routes.GroupBy(route => route.Template).Select(path => (path.Key, Object(path.Select(route => (route.Method.ToLowerInvariant(), Operation(route))))))),
        ["components"] = new JsonObject
        {
            ["securitySchemes"] = new JsonObject
            {
                ["header"] = new JsonObject { ["type"] = "apiKey", ["in"] = "header", ["name"] = "x-functions-key" },
                ["query"] = new JsonObject { ["type"] = "apiKey", ["in"] = "query", ["name"] = "code" },
            },
            ["schemas"] = Object(routes.Select(route => route.Returns).OfType<Type>().Append(typeof(Problem)).Distinct().Select(type => (type.Name, Schema(type)))),
        },
    };

    private static JsonObject Operation(Route route)
    {
        var inPath = PathParameters.Where(known => route.Template.Contains($"{{{known.Key}}}")).Select(known => Describe(new Parameter(known.Key, known.Value, IsRequired: true), "path"));
        var content = route.Media.Select(media => (media, new JsonObject())).Concat(route.Returns is { } type ? [(MediaTypes.Json, Content(type))] : []);
        var operation = new JsonObject
        {
            ["operationId"] = route.Id,
            ["summary"] = route.Summary,
            ["parameters"] = new JsonArray([.. inPath, .. route.Query.Select(parameter => Describe(parameter, "query"))]),
            ["responses"] = new JsonObject
            {
                [$"{route.Status}"] = new JsonObject { ["description"] = "Success.", ["content"] = Object(content) },
                ["default"] = new JsonObject { ["description"] = "What went wrong, and what to do.", ["content"] = Object([(ApiResponse.ProblemType, Content(typeof(Problem)))]) },
            },
        };
        if (route.TakesFile)
        {
            operation["requestBody"] = new JsonObject { ["required"] = true, ["content"] = Object([(MediaTypes.Bytes, new JsonObject())]) };
        }

        return operation;
    }

    private static JsonObject Describe(Parameter parameter, string place) => new()
    {
        ["name"] = parameter.Name,
        ["in"] = place,
        ["required"] = parameter.IsRequired,
        ["description"] = parameter.Description,
        ["schema"] = new JsonObject { ["type"] = parameter.IsWhole ? "integer" : "string" },
    };

    private static JsonObject Content(Type type) => new() { ["schema"] = new JsonObject { ["$ref"] = Schemas + type.Name } };

    /// <summary>The exporter's own references start from the type, and the document's from its root.</summary>
    private static JsonObject Schema(Type type) => Options.GetJsonSchemaAsNode(type, new JsonSchemaExporterOptions
    {
        TreatNullObliviousAsNonNullable = true,
        TransformSchemaNode = (_, node) => node switch
        {
            JsonObject schema when schema["$ref"] is { } target => new JsonObject { ["$ref"] = Schemas + type.Name + $"{target}"[1..] },
            JsonObject => node,
            _ => new JsonObject(),
        },
    }).AsObject();

    private static JsonObject Object(IEnumerable<(string Key, JsonObject Value)> members) => new(members.Select(member => KeyValuePair.Create(member.Key, (JsonNode?)member.Value)));
}
