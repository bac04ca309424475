using NetTopologySuite.Geometries;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>The features of a GIS file: a shape for each row of its attributes, which are numbered from 1.</summary>
/// <param name="Crs">That of the shapes, or null where the file does not say.</param>
internal sealed record Layer(Table Attributes, Geometry?[] Shapes, Crs? Crs)
{
    /// <summary>A library's message may quote much of a damaged file.</summary>
    private const int CauseCharacters = 300;

    private static readonly Envelope World = new(
        -Degrees.MaxLongitude,
        Degrees.MaxLongitude,
        -Degrees.MaxLatitude,
        Degrees.MaxLatitude
    );

    private static readonly GisFormat[] Formats =
    [
        new("GeoJSON", GeoJsonFile.Is, GeoJsonFile.Read),
        new("a GeoPackage", GeoPackageFile.Is, (bytes, layer, _) => GeoPackageFile.Read(bytes, layer)),
        new("a shapefile", ShapefileZip.Is, ShapefileZip.Read),
        new("KML", KmlFile.Is, (bytes, layer, _) => KmlFile.Read(bytes, layer)),
        new("KMZ", KmlFile.IsZipped, (bytes, layer, _) => KmlFile.Read(bytes, layer)),
        new("OpenStreetMap XML", OsmXml.Is, (bytes, layer, warnings) =>
            OsmFile.Read(OsmXml.Ways(bytes), OsmXml.Nodes(bytes), layer, warnings)
        ),
        new("OpenStreetMap PBF", OsmPbf.Is, (bytes, layer, warnings) =>
            OsmFile.Read(OsmPbf.Ways(bytes), OsmPbf.Nodes(bytes), layer, warnings)
        ),
    ];

    /// <summary>In words, such as "a GeoPackage".</summary>
    public string Format { get; private init; } = "a table";

    /// <summary>Null for a format that has no layers.</summary>
    public LayerChoice? Choice { get; init; }

    /// <summary>Why the file's own coordinate system cannot be used. The user's --crs may then stand for it.</summary>
    public string? CrsFault { get; init; }

    public static bool IsGis(byte[] bytes) => Array.Exists(Formats, format => format.Is(bytes));

    /// <summary>Whether at least half of the shapes have this dimension.</summary>
    public static bool AreMostly(Geometry?[] shapes, Dimension dimension) =>
        shapes.Length > 0 && 2 * shapes.Count(shape => shape?.Dimension == dimension) >= shapes.Length;

    public static Layer Read(string file, byte[] bytes, LayerRequest request, ICollection<string> warnings)
    {
        Limits.CheckFileSize(file, bytes.Length);
        var format = Array.Find(Formats, format => format.Is(bytes))
            ?? throw new InputException(
                $"{file} is not GeoJSON, a GeoPackage, a shapefile, KML, KMZ or OpenStreetMap's .osm or .osm.pbf. "
                    + "For a shapefile, give its .shp or a zip of its files. Unpack any other archive first."
            );

        var layer = ReadAs(format, bytes, new LayerBuilder(file, request), warnings);
        if (layer.CrsFault is not null)
        {
            warnings.Add($"{file}: its own coordinate system could not be used, so any positions rest on --crs.");
        }

        return layer;
    }

    /// <summary>The system that the shapes are taken to be in. Null if there is no telling.</summary>
    /// <param name="fallback">For a file that does not say what it is in, and is not in degrees.</param>
    public Crs? CrsOr(Crs? fallback)
    {
        if (CrsFault is not null && fallback is null)
        {
            return null;
        }

        return BelievableCrs(Shapes.All(FitsDegrees)) ?? fallback;
    }

    /// <summary>The same layer in longitude and latitude.</summary>
    /// <param name="fallback">For a file that does not say what it is in, and is not in degrees.</param>
    public Layer InWgs84(Crs? fallback)
    {
        var crs = CrsOr(fallback);
        if (crs is null && CrsFault is not null)
        {
            throw new InputException(CrsFault);
        }

        if (crs is null)
        {
            throw Attributes.Error(
                "its coordinates are not longitude and latitude, and it does not say what they are. "
                    + "Give --crs, such as --crs EPSG:27700."
            );
        }

        if (crs == Crs.Wgs84 && Shapes.All(FitsDegrees))
        {
            return this with { Crs = Crs.Wgs84 };
        }

        var reprojected = Shapes.Select((shape, row) => Reproject(shape, row, crs)).ToArray();
        return this with { Crs = Crs.Wgs84, Shapes = reprojected };
    }

    private static Layer ReadAs(GisFormat format, byte[] bytes, LayerBuilder builder, ICollection<string> warnings)
    {
        try
        {
            format.Read(bytes, builder, warnings);
            return builder.Build() with { Format = format.Name };
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged file fails in its library with any kind of exception.
            var cause = error.Message.TrimEnd('.');
            var shown = cause.Length > CauseCharacters ? $"{cause[..CauseCharacters]}…" : cause;
            throw new InputException(
                $"{builder.File} could not be read as {format.Name}: {shown}. Export it again from your GIS."
            );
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

    /// <param name="Read">Adds a file's features to a layer, and any warnings to a list.</param>
    private sealed record GisFormat(
        string Name,
        Func<byte[], bool> Is,
        Action<byte[], LayerBuilder, ICollection<string>> Read
    );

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
