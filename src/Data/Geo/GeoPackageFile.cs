using Microsoft.Data.Sqlite;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

internal static class GeoPackageFile
{
    public static bool Is(byte[] bytes) => bytes.AsSpan().StartsWith("SQLite format 3\0"u8);

    public static Crs? Read(byte[] bytes, Dimension dimension, LayerBuilder layer)
    {
        // SQLite reads only files.
        var folder = Directory.CreateTempSubdirectory("roadrisk-");
        try
        {
            var path = Path.Combine(folder.FullName, "layer.gpkg");
            File.WriteAllBytes(path, bytes);
            using var database = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Mode = SqliteOpenMode.ReadOnly, Pooling = false }.ToString());
            database.Open();

            // A view could run any query, however long.
            SQLitePCL.raw.sqlite3_db_config(database.Handle, SqliteEnableView, 0, out _);
            return Read(database, dimension, layer);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static int SqliteEnableView => 1015;

    private static Crs? Read(SqliteConnection database, Dimension dimension, LayerBuilder layer)
    {
        var layers = Rows(database, """
            SELECT table_name, column_name, geometry_type_name, organization, organization_coordsys_id, definition
            FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name
            """).Select(row => Array.ConvertAll(row, cell => $"{cell.Value}")).ToList();
        string[] kinds = dimension switch { Dimension.Point => ["POINT"], Dimension.Curve => ["LINE", "CURVE"], _ => ["POLYGON", "SURFACE"] };
        var suitable = layers.FindAll(row => kinds.Any(kind => row[2].Contains(kind, StringComparison.OrdinalIgnoreCase))) is { Count: > 0 } typed ? typed : layers;
        if (suitable is not [[var table, var geometry, _, var authority, var code, var definition]])
        {
            throw new InputException($"{layer.File} has {Words.Count(suitable.Count, "layer")} that could be meant ({Words.List(suitable.Select(row => row[0]))}). Export the one layer to a file of its own.");
        }

        var reader = new GeoPackageGeoReader();
        foreach (var row in Rows(database, $"SELECT * FROM \"{table.Replace("\"", "\"\"")}\""))
        {
            layer.Add(Array.Find(row, cell => cell.Name.Equals(geometry, StringComparison.OrdinalIgnoreCase)).Value is byte[] shape ? reader.Read(shape) : null, row.Where(cell => cell.Value is not byte[]));
        }

        return (authority.Equals("EPSG", StringComparison.OrdinalIgnoreCase) && int.TryParse(code, out var number) ? Crs.OfCode(number) : null)
            ?? (definition.Contains('[') ? Crs.FromDefinition(definition, layer.File) : null);
    }

    private static IEnumerable<(string Name, object? Value)[]> Rows(SqliteConnection database, string query)
    {
        using var command = new SqliteCommand(query, database);
        using var rows = command.ExecuteReader();
        string[] names = [.. Enumerable.Range(0, rows.FieldCount).Select(rows.GetName)];
        while (rows.Read())
        {
            yield return [.. names.Select((name, index) => (name, rows.IsDBNull(index) ? null : rows.GetValue(index)))];
        }
    }
}
