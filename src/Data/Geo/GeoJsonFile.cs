using System.Text;
using System.Text.Json;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

internal static class GeoJsonFile
{
    private const int MaxDepth = 32;

    private static readonly JsonSerializerOptions Options = new() { Converters = { new GeoJsonConverterFactory() }, MaxDepth = MaxDepth };

    public static bool Is(byte[] bytes) => Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 400)).TrimStart("\uFEFFï»¿ÿþ\0 \t\r\n".ToCharArray()) is ['{', ..];

    /// <summary>Returns the coordinate system, which only files of the old standard name.</summary>
    public static Crs? Read(byte[] bytes, string? encoding, LayerBuilder layer, ICollection<string> warnings)
    {
        var utf8 = TextEncodings.ToUtf8(layer.File, bytes, encoding, warnings);
        using var document = JsonDocument.Parse(
            utf8.AsMemory(utf8.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0), new JsonDocumentOptions { MaxDepth = MaxDepth, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        var root = document.RootElement;
        IEnumerable<JsonElement> features = Member(root, "features") is { ValueKind: JsonValueKind.Array } all ? all.EnumerateArray()
            : Member(root, "geometry") is not null ? [root]
            : throw new InputException($"{layer.File} is JSON, but has no GeoJSON features.");
        foreach (var feature in features)
        {
            IEnumerable<JsonProperty> properties = Member(feature, "properties") is { ValueKind: JsonValueKind.Object } members ? members.EnumerateObject() : [];
            layer.Add(
                Member(feature, "geometry")?.Deserialize<Geometry>(Options),
                properties.Select(property => (property.Name, (object?)$"{property.Value}")).Concat(Member(feature, "id") is { } id ? [("id", $"{id}")] : []));
        }

        return Member(Member(Member(root, "crs"), "properties"), "name") is { } name ? Crs.Parse($"{name}", layer.File) : null;
    }

    private static JsonElement? Member(JsonElement? parent, string name) =>
        parent is { ValueKind: JsonValueKind.Object } members && members.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;
}
