using System.Text.Json;

namespace RoadRisk.Reports;

internal static class GeoJson
{
    /// <summary>Seven decimals of a degree are about a centimetre.</summary>
    private const int Decimals = 7;

    /// <summary>A feature for each row of the table that has a shape, in WGS 84 as RFC 7946 asks.</summary>
    /// <param name="pathOf">
    /// A row's longitude, latitude, longitude…: a point if there is one position, and otherwise a line.
    /// </param>
    public static byte[] Of(ForecastTable table, Func<int, double[]?> pathOf)
    {
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Encoder = Json.Compact.Encoder }))
        {
            json.WriteStartObject();
            json.WriteString("type", "FeatureCollection");
            json.WriteStartArray("features");
            foreach (var (index, row) in table.Rows.Index())
            {
                if (pathOf(index) is { } path)
                {
                    WriteFeature(json, table.Columns.Zip(row).ToDictionary(), path);
                }
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    private static void WriteFeature(Utf8JsonWriter json, Dictionary<string, object?> properties, double[] path)
    {
        var positions = path.Select(degrees => Math.Round(degrees, Decimals)).Chunk(2).ToArray();
        var geometry =
            positions.Length == 1 ? new Geometry("Point", positions[0]) : new Geometry("LineString", positions);
        JsonSerializer.Serialize(json, new Feature("Feature", properties, geometry), Json.Compact);
    }

    private sealed record Feature(string Type, Dictionary<string, object?> Properties, Geometry Geometry);

    /// <param name="Coordinates">A position, or an array of them.</param>
    private sealed record Geometry(string Type, object Coordinates);
}
