using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Api;

/// <summary>
/// The schema of a record that the API sends. Microsoft.OpenApi cannot make one from a type, so it reads the one that
/// the serialiser exports.
/// </summary>
internal static class ReplySchema
{
    /// <summary>Strict numbers, or every double would be described as a number or a text such as "NaN".</summary>
    private static readonly JsonSerializerOptions Options = new(Json.Compact)
    {
        NumberHandling = JsonNumberHandling.Strict,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    /// <param name="document">Where it will be a component, under the type's name.</param>
    public static OpenApiSchema Of(Type reply, OpenApiDocument document)
    {
        var exporting = new JsonSchemaExporterOptions
        {
            TreatNullObliviousAsNonNullable = true,
            TransformSchemaNode = (_, node) => FitIntoDocument(node, reply),
        };
        var exported = Options.GetJsonSchemaAsNode(reply, exporting);

        var reader = new OpenApiJsonReader();
        var schema = reader.ReadFragment<OpenApiSchema>(
            exported,
            OpenApiSpecVersion.OpenApi3_1,
            document,
            out var diagnostic
        );
        if (schema is null || diagnostic.Errors.Count > 0)
        {
            var errors = string.Join(" ", diagnostic.Errors);
            throw new InvalidOperationException($"The schema of {reply.Name} could not be read. {errors}");
        }

        return schema;
    }

    private static JsonObject FitIntoDocument(JsonNode node, Type reply)
    {
        // The exporter writes "any value" as true, and not every OpenAPI tool reads that as a schema.
        if (node is not JsonObject schema)
        {
            return new JsonObject();
        }

        // The exporter's own references start from the type, and the document's from its root.
        if (schema["$ref"] is { } target)
        {
            var withinReply = target.GetValue<string>().TrimStart('#');
            return new JsonObject { ["$ref"] = $"#/components/schemas/{reply.Name}{withinReply}" };
        }

        return schema;
    }
}
