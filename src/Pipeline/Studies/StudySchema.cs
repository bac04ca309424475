using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Studies;

/// <summary>The JSON schema of study.json, made from the options that the analyses declare.</summary>
internal static class StudySchema
{
    /// <summary>The schema is never put in a page, so its quotes and apostrophes can stay readable.</summary>
    private static readonly JsonSerializerOptions Readable = new(Json.Indented)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>What <c>roadrisk schema</c> prints, and docs/study.schema.json holds.</summary>
    public static string Text() => TextOf(Build());

    /// <summary>For a file that people read and edit.</summary>
    public static string TextOf(JsonObject json) => json.ToJsonString(Readable) + "\n";

    private static JsonObject Build()
    {
        var sections = new JsonObject
        {
            ["$schema"] = new JsonObject { ["type"] = "string" },
            ["format_version"] = new JsonObject { ["const"] = StudySettings.FormatVersion },
        };
        foreach (var analysis in Analyses.All)
        {
            sections[analysis.Name] = OfSection(analysis);
        }

        var root = ObjectWith(sections);
        root.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        root.Insert(1, "title", "RoadRisk study.json");
        return root;
    }

    private static JsonObject OfSection(Analysis analysis)
    {
        var keys = new JsonObject();
        foreach (var option in analysis.Options)
        {
            keys[option.Key] = OfOption(option);
        }

        return ObjectWith(keys);
    }

    private static JsonObject OfOption(DeclaredOption option)
    {
        var schema = option.Key == FileSettings.Key ? OfEachFile() : OfType(option.Property.PropertyType);

        var description = option.Meaning;
        if (option.DefaultInWords is not null)
        {
            description += $" Default: {option.DefaultInWords}.";
        }

        schema["description"] = OptionHelp.PlainText(description);
        if (option.Default is not null)
        {
            schema["default"] = JsonSerializer.SerializeToNode(option.Default, Json.Compact);
        }

        if (option.Range is not null)
        {
            schema["minimum"] = option.Range.Lowest;
            schema["maximum"] = option.Range.Highest;
        }

        return schema;
    }

    private static JsonObject OfEachFile()
    {
        var keys = new JsonObject();
        foreach (var option in FileSettings.Options)
        {
            keys[option.Key] = OfType(option.Property.PropertyType);
        }

        return new JsonObject { ["type"] = "object", ["additionalProperties"] = ObjectWith(keys) };
    }

    private static JsonObject OfType(Type type) =>
        ValueKinds.Of(type) switch
        {
            ValueKind.Switch => new JsonObject { ["type"] = "boolean" },
            ValueKind.WholeNumber => new JsonObject { ["type"] = "integer" },
            ValueKind.Number => new JsonObject { ["type"] = "number" },

            // A year may be written as a number, and a list as an array.
            ValueKind.Text => new JsonObject { ["type"] = new JsonArray("string", "number", "array") },
            ValueKind.Choice => new JsonObject
            {
                ["enum"] = JsonSerializer.SerializeToNode(ValueKinds.ChoicesOf(type)),
            },
            _ => OfRecord(type),
        };

    private static JsonObject OfRecord(Type record)
    {
        var keys = new JsonObject();
        foreach (var property in StudySettings.PropertiesOf(record))
        {
            keys[property.Name] = OfType(property.PropertyType);
        }

        return ObjectWith(keys);
    }

    private static JsonObject ObjectWith(JsonObject properties) =>
        new()
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
}
