using Microsoft.Data.Sqlite;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace RoadRisk.Data.Geo;

/// <summary>Reads one layer of a GeoPackage, which is an SQLite database.</summary>
internal static class GeoPackageFile
{
    /// <summary>SQLITE_DBCONFIG_ENABLE_VIEW.</summary>
    private const int SqliteEnableView = 1015;

    private const string LayersQuery = """
        SELECT table_name, column_name, geometry_type_name, organization, organization_coordsys_id, definition
        FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name
        """;

    public static bool Is(byte[] bytes) => bytes.AsSpan().StartsWith("SQLite format 3\0"u8);

    public static void Read(byte[] bytes, LayerBuilder layer)
    {
        // SQLite reads only files.
        var folder = Directory.CreateTempSubdirectory("roadrisk-");
        try
        {
            var path = Path.Combine(folder.FullName, "layer.gpkg");
            File.WriteAllBytes(path, bytes);
            using var database = new SqliteConnection(ReadOnlyConnection(path));
            database.Open();

            // A view could run any query, however long.
            SQLitePCL.raw.sqlite3_db_config(database.Handle, SqliteEnableView, val: 0, out _);

            var entry = ChooseLayer(database, layer);
            ReadFeatures(database, entry, layer);
            layer.SetCrs(() => CrsOf(entry, layer.File));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string ReadOnlyConnection(string path)
    {
        // A pooled connection would keep the file open after its folder is due to go.
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        return settings.ToString();
    }

    private static LayerEntry ChooseLayer(SqliteConnection database, LayerBuilder layer)
    {
        var dimension = layer.Request.Dimension;
        var layers = Rows(database, LayersQuery).Select(LayerEntry.Of).ToList();
        var suitable = layers.FindAll(entry => entry.Holds(dimension));
        if (suitable.Count == 0)
        {
            // A layer may declare no more than that it holds geometry.
            suitable = layers.FindAll(entry => entry.IsUntyped && FirstShape(database, entry)?.Dimension == dimension);
        }

        var choice = LayerChoice.Make(layer.File, layer.Request, Names(layers), Names(suitable));
        layer.Choice = choice;
        return layers.First(entry => entry.Table == choice.Name);

        static string[] Names(List<LayerEntry> entries) => [.. entries.Select(entry => entry.Table)];
    }

    private static Geometry? FirstShape(SqliteConnection database, LayerEntry entry) =>
        Features(database, entry).Select(feature => feature.Shape).FirstOrDefault(shape => shape is not null);

    private static void ReadFeatures(SqliteConnection database, LayerEntry entry, LayerBuilder layer)
    {
        foreach (var (shape, row) in Features(database, entry).TakeWhile(_ => !layer.IsFull))
        {
            layer.Add(shape, row.Where(cell => cell.Value is not byte[]));
        }
    }

    private static IEnumerable<(Geometry? Shape, (string Name, object? Value)[] Row)> Features(
        SqliteConnection database,
        LayerEntry entry
    )
    {
        var reader = new GeoPackageGeoReader();
        var escapedTable = entry.Table.Replace("\"", "\"\"");
        foreach (var row in Rows(database, $"SELECT * FROM \"{escapedTable}\""))
        {
            var shapeCell = Array.Find(row, cell => entry.IsShapeColumn(cell.Name));
            yield return (shapeCell.Value is byte[] blob ? reader.Read(blob) : null, row);
        }
    }

    private static Crs? CrsOf(LayerEntry entry, string file)
    {
        var isEpsg = entry.Authority.Equals("EPSG", StringComparison.OrdinalIgnoreCase);
        if (isEpsg && int.TryParse(entry.Code, out var code) && Crs.OfCode(code) is { } known)
        {
            return known;
        }

        // A layer with no coordinate system has the word "undefined" here.
        var isWellKnownText = entry.Definition.Contains('[');
        return isWellKnownText ? Crs.FromDefinition(entry.Definition, file) : null;
    }

    private static IEnumerable<(string Name, object? Value)[]> Rows(SqliteConnection database, string query)
    {
        using var command = new SqliteCommand(query, database);
        using var rows = command.ExecuteReader();
        var names = Enumerable.Range(0, rows.FieldCount).Select(rows.GetName).ToArray();
        while (rows.Read())
        {
            var cells = new (string Name, object? Value)[names.Length];
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = (names[i], rows.IsDBNull(i) ? null : rows.GetValue(i));
            }

            yield return cells;
        }
    }

    /// <summary>A row of <see cref="LayersQuery"/>. The last three describe the coordinate system.</summary>
    private sealed record LayerEntry(
        string Table,
        string ShapeColumn,
        string ShapeType,
        string Authority,
        string Code,
        string Definition
    )
    {
        public bool IsUntyped => ShapeType.StartsWith("GEOMETRY", StringComparison.OrdinalIgnoreCase);

        public static LayerEntry Of((string Name, object? Value)[] row)
        {
            var texts = Array.ConvertAll(row, cell => $"{cell.Value}");
            return new LayerEntry(
                Table: texts[0],
                ShapeColumn: texts[1],
                ShapeType: texts[2],
                Authority: texts[3],
                Code: texts[4],
                Definition: texts[5]
            );
        }

        public bool IsShapeColumn(string name) => name.Equals(ShapeColumn, StringComparison.OrdinalIgnoreCase);

        public bool Holds(Dimension dimension)
        {
            string[] words = dimension switch
            {
                Dimension.Point => ["POINT"],
                Dimension.Curve => ["LINE", "CURVE"],
                _ => ["POLYGON", "SURFACE"],
            };
            return words.Any(word => ShapeType.Contains(word, StringComparison.OrdinalIgnoreCase));
        }
    }
}
