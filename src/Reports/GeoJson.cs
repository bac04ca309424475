using System.Text.Json;

namespace RoadRisk.Reports;

internal static class GeoJson
{
    /// <summary>A feature for each row of the table that has a shape, in WGS 84 as RFC 7946 asks.</summary>
    /// <param name="pathOf">A row's longitude, latitude, longitude…: a point if there is one position, and otherwise a line.</param>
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
                    var positions = path.Select(degrees => Math.Round(degrees, 7)).Chunk(2).ToArray();
                    var geometry = new { Type = positions.Length == 1 ? "Point" : "LineString", Coordinates = positions.Length == 1 ? positions[0] : (object)positions };
                    JsonSerializer.Serialize(json, new { Type = "Feature", Properties = table.Columns.Zip(row).ToDictionary(), geometry }, Json.Compact);
                }
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return bytes.ToArray();
    }
}
