using System.Text;
using System.Text.Json;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>Reads a GeoJSON collection of features, or a single one.</summary>
internal static class GeoJsonFile
{
    /// <summary>A collection of multipolygons needs eight levels.</summary>
    private const int MaxDepth = 32;

    /// <summary>How far into a file its opening brace is looked for.</summary>
    private const int SampleBytes = 400;

    /// <summary>White space, and byte-order marks and the zeros of UTF-16 as they look in Latin-1.</summary>
    private static readonly char[] BeforeBrace = [.. "ï»¿ÿþ\0 \t\r\n"];

    private static readonly JsonDocumentOptions DocumentOptions = new()
    {
        MaxDepth = MaxDepth,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private static readonly JsonSerializerOptions GeometryOptions = new()
    {
        Converters = { new GeoJsonConverterFactory() },
        MaxDepth = MaxDepth,
    };

    public static bool Is(byte[] bytes)
    {
        var start = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, SampleBytes));
        return start.TrimStart(BeforeBrace).StartsWith('{');
    }

    public static void Read(byte[] bytes, LayerBuilder layer, ICollection<string> warnings)
    {
        var utf8 = TextEncodings.ToUtf8(layer.File, bytes, layer.Request.Encoding, warnings);
        using var document = JsonDocument.Parse(WithoutByteOrderMark(utf8), DocumentOptions);
        var root = document.RootElement;
        foreach (var feature in Features(root, layer))
        {
            var shape = Member(feature, "geometry")?.Deserialize<Geometry>(GeometryOptions);
            layer.Add(shape, Attributes(feature));
        }

        // Only files of the old standard name their coordinate system.
        var crsProperties = Member(Member(root, "crs"), "properties");
        if (Member(crsProperties, "name") is { } name)
        {
            layer.SetCrs(() => Crs.Parse(name.ToString(), layer.File));
        }
    }

    private static Memory<byte> WithoutByteOrderMark(byte[] utf8)
    {
        var mark = Encoding.UTF8.Preamble;
        return utf8.AsSpan().StartsWith(mark) ? utf8.AsMemory(mark.Length) : utf8;
    }

    private static IEnumerable<JsonElement> Features(JsonElement root, LayerBuilder layer)
    {
        if (Member(root, "features") is { ValueKind: JsonValueKind.Array } features)
        {
            // A sample is spread over the file, which may have its polygons, lines and points one after another.
            var stride = layer.Request.IsSample ? 1 + features.GetArrayLength() / LayerBuilder.SampleSize : 1;
            foreach (var feature in features.EnumerateArray().Where((_, index) => index % stride == 0))
            {
                yield return feature;
            }
        }
        else if (Member(root, "geometry") is not null)
        {
            yield return root;
        }
        else
        {
            throw new InputException($"{layer.File} is JSON, but has no GeoJSON features.");
        }
    }

    /// <summary>The feature's own id comes last, so that a property called id has the first claim.</summary>
    private static IEnumerable<(string Name, object? Value)> Attributes(JsonElement feature)
    {
        if (Member(feature, "properties") is { ValueKind: JsonValueKind.Object } properties)
        {
            foreach (var property in properties.EnumerateObject())
            {
                yield return (property.Name, property.Value.ToString());
            }
        }

        if (Member(feature, "id") is { } id)
        {
            yield return ("id", id.ToString());
        }
    }

    /// <summary>Null if the parent is no object, or the member is absent or null.</summary>
    private static JsonElement? Member(JsonElement? parent, string name)
    {
        if (parent is not { ValueKind: JsonValueKind.Object } members || !members.TryGetProperty(name, out var value))
        {
            return null;
        }

        return value.ValueKind == JsonValueKind.Null ? null : value;
    }
}
