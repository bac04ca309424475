using NetTopologySuite.Geometries;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>The features of a GIS file: a shape for each row of its attributes, which are numbered from 1.</summary>
/// <param name="Crs">That of the shapes, or null where the file does not say.</param>
internal sealed record Layer(Table Attributes, Geometry?[] Shapes, Crs? Crs)
{
    private static readonly Envelope World = new(
        -Degrees.MaxLongitude,
        Degrees.MaxLongitude,
        -Degrees.MaxLatitude,
        Degrees.MaxLatitude
    );

    public static bool IsGis(byte[] bytes) =>
        GeoJsonFile.Is(bytes) || GeoPackageFile.Is(bytes) || ShapefileZip.Is(bytes);

    /// <param name="dimension">Of the shapes that are wanted, by which one of several layers is chosen.</param>
    /// <param name="encoding">For text that is not UTF-8 and does not say what it is.</param>
    public static Layer Read(
        string file,
        byte[] bytes,
        Dimension dimension,
        string? encoding,
        ICollection<string> warnings,
        string? layerName = null
    )
    {
        _ = layerName;
        Limits.CheckFileSize(file, bytes.Length);
        if (GeoJsonFile.Is(bytes))
        {
            return ReadAs("GeoJSON", file, layer => GeoJsonFile.Read(bytes, encoding, layer, warnings));
        }

        if (GeoPackageFile.Is(bytes))
        {
            return ReadAs("a GeoPackage", file, layer => GeoPackageFile.Read(bytes, dimension, layer));
        }

        if (ShapefileZip.Is(bytes))
        {
            return ReadAs("a zipped shapefile", file, layer =>
                ShapefileZip.Read(bytes, dimension, encoding, layer, warnings)
            );
        }

        throw new InputException(
            $"{file} is not GeoJSON, a GeoPackage or a zipped shapefile. "
                + "A shapefile must be zipped together with its .dbf, .shx and .prj."
        );
    }

    /// <summary>The same layer in longitude and latitude.</summary>
    /// <param name="fallback">For a file that does not say what it is in, and is not in degrees.</param>
    public Layer InWgs84(Crs? fallback)
    {
        var fitsDegrees = Shapes.All(FitsDegrees);
        var crs = BelievableCrs(fitsDegrees) ?? fallback;
        if (crs is null)
        {
            throw Attributes.Error(
                "its coordinates are not longitude and latitude, and it does not say what they are. "
                    + "Give --crs, such as --crs EPSG:27700."
            );
        }

        if (crs == Crs.Wgs84 && fitsDegrees)
        {
            return this with { Crs = Crs.Wgs84 };
        }

        var reprojected = Shapes.Select((shape, row) => Reproject(shape, row, crs)).ToArray();
        return this with { Crs = Crs.Wgs84, Shapes = reprojected };
    }

    /// <param name="read">Adds the features, and returns their coordinate system.</param>
    private static Layer ReadAs(string format, string file, Func<LayerBuilder, Crs?> read)
    {
        try
        {
            var builder = new LayerBuilder(file);
            var crs = read(builder);
            return builder.Build(crs);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged file fails in its library with any kind of exception.
            var cause = error.Message.TrimEnd('.');
            throw new InputException($"{file} could not be read as {format}: {cause}. Export it again from your GIS.");
        }
    }

    private static bool FitsDegrees(Geometry? shape) =>
        shape is null || shape.IsEmpty || World.Contains(shape.EnvelopeInternal);

    /// <summary>Null if the shapes cannot be in degrees, and the file names no grid that they are in.</summary>
    private Crs? BelievableCrs(bool fitsDegrees)
    {
        if (fitsDegrees)
        {
            return Crs ?? Crs.Wgs84;
        }

        return Crs is { IsDegrees: false } ? Crs : null;
    }

    private Geometry? Reproject(Geometry? shape, int row, Crs crs)
    {
        InputException OffEarth() =>
            Attributes.Error($"feature {row + 1} lies nowhere on Earth in {crs.Name}. Check the coordinate system.");

        var moved = shape?.Copy();
        moved?.Apply(new Reprojection(crs, OffEarth));
        return moved;
    }

    /// <summary>Moves each vertex of a shape to its longitude and latitude.</summary>
    private sealed class Reprojection(Crs crs, Func<InputException> offEarth) : ICoordinateSequenceFilter
    {
        public bool Done => false;

        public bool GeometryChanged => true;

        public void Filter(CoordinateSequence seq, int i)
        {
            var place = crs.ToPlace(seq.GetX(i), seq.GetY(i)) ?? throw offEarth();
            seq.SetX(i, place.Lon);
            seq.SetY(i, place.Lat);
        }
    }
}
