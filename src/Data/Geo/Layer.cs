using NetTopologySuite.Geometries;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>The features of a GIS file: a shape for each row of its attributes, which are numbered from 1.</summary>
/// <param name="Crs">That of the shapes, or null where the file does not say.</param>
internal sealed record Layer(Table Attributes, Geometry?[] Shapes, Crs? Crs)
{
    public static bool IsGis(byte[] bytes) => GeoJsonFile.Is(bytes) || GeoPackageFile.Is(bytes) || ShapefileZip.Is(bytes);

    /// <param name="dimension">Of the shapes that are wanted, by which one of several layers is chosen.</param>
    /// <param name="encoding">For text that is not UTF-8 and does not say what it is.</param>
    public static Layer Read(string file, byte[] bytes, Dimension dimension, string? encoding, ICollection<string> warnings)
    {
        Limits.CheckFileSize(file, bytes.Length);
        var kind = GeoJsonFile.Is(bytes) ? "GeoJSON" : GeoPackageFile.Is(bytes) ? "a GeoPackage" : ShapefileZip.Is(bytes) ? "a zipped shapefile"
            : throw new InputException($"{file} is not GeoJSON, a GeoPackage or a zipped shapefile. A shapefile must be zipped together with its .dbf, .shx and .prj.");
        try
        {
            var builder = new LayerBuilder(file);
            return builder.Build(GeoJsonFile.Is(bytes) ? GeoJsonFile.Read(bytes, encoding, builder, warnings)
                : GeoPackageFile.Is(bytes) ? GeoPackageFile.Read(bytes, dimension, builder)
                : ShapefileZip.Read(bytes, dimension, encoding, builder, warnings));
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged file fails in its library with any kind of exception.
            throw new InputException($"{file} could not be read as {kind}: {error.Message.TrimEnd('.')}. Export it again from your GIS.");
        }
    }

    /// <summary>The same layer in longitude and latitude.</summary>
    /// <param name="fallback">For a file that does not say what it is in, and is not in degrees.</param>
    public Layer InWgs84(Crs? fallback)
    {
        var isDegrees = Shapes.All(shape => shape is null or { IsEmpty: true } || new Envelope(-180, 180, -90, 90).Contains(shape.EnvelopeInternal));
        var crs = Crs is { } own && (isDegrees || !own.IsDegrees) ? own : isDegrees ? Crs.Wgs84
            : fallback ?? throw Attributes.Error("its coordinates are not longitude and latitude, and it does not say what they are. Give --crs, such as --crs EPSG:27700.");
        return this with
        {
            Crs = Crs.Wgs84,
            Shapes = crs == Crs.Wgs84 && isDegrees ? Shapes : [.. Shapes.Select((shape, row) =>
            {
                var moved = shape?.Copy();
                moved?.Apply(new Reprojection(crs, () => Attributes.Error($"feature {row + 1} lies nowhere on Earth in {crs.Name}. Check the coordinate system.")));
                return moved;
            })],
        };
    }

    private sealed class Reprojection(Crs crs, Func<InputException> error) : ICoordinateSequenceFilter
    {
        public bool Done => false;

        public bool GeometryChanged => true;

        public void Filter(CoordinateSequence seq, int i)
        {
            var place = crs.ToPlace(seq.GetX(i), seq.GetY(i)) ?? throw error();
            seq.SetX(i, place.Lon);
            seq.SetY(i, place.Lat);
        }
    }
}

/// <summary>Collects features, whose attributes may differ from one to the next.</summary>
internal sealed class LayerBuilder(string file)
{
    private readonly List<Geometry?> shapes = [];
    private readonly OrderedDictionary<string, (ColumnBuilder Values, int Rows)> columns = [];

    public string File => file;

    public void Add(Geometry? shape, IEnumerable<(string Name, object? Value)> attributes)
    {
        foreach (var (name, value) in attributes)
        {
            if (Padded(name) is { } column)
            {
                column.Add(RawRow.Of(file, shapes.Count + 1, [Workbook.Text(value)]).Cells[0]);
                columns[name] = (column, shapes.Count + 1);
            }
        }

        shapes.Add(shape);
        if (shapes.Count > Limits.Features || columns.Count > Limits.Columns || (long)shapes.Count * columns.Count > Limits.Cells)
        {
            throw new InputException($"{file} is over the limit of {Limits.Features:N0} features, {Limits.Columns:N0} attributes and {Limits.Cells:N0} cells. Clip it, or remove attributes.");
        }
    }

    public Layer Build(Crs? crs) => shapes.Count == 0 ? throw new InputException($"{file} has no features.") : new Layer(
        new Table(file, [.. columns.Keys.ToArray().Select(name => (Padded(name) ?? columns[name].Values).Build(name))], [.. Enumerable.Range(1, shapes.Count)], null), [.. shapes], crs);

    /// <summary>The column, filled with blanks up to the present feature. Null if that feature has given it a value already.</summary>
    private ColumnBuilder? Padded(string name)
    {
        var (values, rows) = columns.TryGetValue(name, out var column) ? column : (new ColumnBuilder(), 0);
        for (var row = rows; row < shapes.Count; row++)
        {
            values.Add("");
        }

        columns[name] = (values, Math.Max(rows, shapes.Count));
        return rows > shapes.Count ? null : values;
    }
}
