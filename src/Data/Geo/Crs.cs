using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;
using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <summary>A coordinate reference system, as a way to WGS 84 longitude and latitude.</summary>
internal sealed partial class Crs
{
    /// <summary>Web Mercator takes the Earth for a sphere with WGS 84's equatorial radius, in metres.</summary>
    private const double MercatorRadius = 6378137;

    /// <summary>Far beyond any grid, whether in metres or in feet.</summary>
    private const double ImpossibleCoordinate = 1e9;

    /// <summary>How far, in metres, a transverse Mercator grid is trusted to either side of its meridian.</summary>
    private const double FurthestFromMeridian = 1.2e6;

    private readonly ToDegrees toDegrees;

    private Crs(string name, bool isDegrees, ToDegrees toDegrees)
    {
        Name = name;
        IsDegrees = isDegrees;
        this.toDegrees = toDegrees;
    }

    private delegate (double Lon, double Lat) ToDegrees(double x, double y);

    public static Crs Wgs84 { get; } = new("EPSG:4326", isDegrees: true, (x, y) => (x, y));

    public string Name { get; }

    /// <summary>Its name in words, such as "OSGB36 / British National Grid".</summary>
    public string Title => Name;

    public bool IsDegrees { get; }

    /// <summary>Where it is meant to be used, in degrees. Null if that is unknown.</summary>
    public Envelope? Area { get; private init; }

    /// <summary>
    /// Of a transverse Mercator grid, whose eastings stay near it. A northing in its place is then known for one.
    /// </summary>
    private double? FalseEasting { get; init; }

    /// <summary>Such as EPSG:27700, 27700 or urn:ogc:def:crs:EPSG::27700.</summary>
    public static Crs Parse(string text, string where)
    {
        if (text.EndsWith("CRS84", StringComparison.OrdinalIgnoreCase))
        {
            return Wgs84;
        }

        var code = FinalCode().Match(text).Groups["code"];
        if (code.Success && OfCode(int.Parse(code.Value)) is { } known)
        {
            return known;
        }

        throw new InputException(
            $"{where}: {Words.Quote(text)} is not a coordinate system that RoadRisk knows. "
                + $"It knows {EpsgCodes.Known}. Save the file in WGS 84 (EPSG:4326)."
        );
    }

    /// <summary>Null if it is not known.</summary>
    public static Crs? OfCode(int code)
    {
        if (EpsgCodes.AsWgs84.Contains(code))
        {
            return Wgs84;
        }

        var name = $"EPSG:{code}";
        if (EpsgCodes.WebMercator.Contains(code))
        {
            return new Crs(name, isDegrees: false, FromWebMercator);
        }

        return EpsgCodes.Definition(code) is { } definition ? Compile(name, definition) : null;
    }

    /// <summary>
    /// From a .prj file or a GeoPackage. Those often lack the datum shift, so a system that is known by name is taken
    /// from our own list.
    /// </summary>
    public static Crs FromDefinition(string definition, string where)
    {
        try
        {
            var known = EpsgCodes.ByName(definition) is { } code ? OfCode(code) : null;
            return known ?? Compile("its own coordinate system", Datums.WithShift(definition));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException(
                $"{where}: its coordinate system, {Words.Quote(definition)}, could not be used. "
                    + "Give its EPSG code with --crs, or save the file in WGS 84 (EPSG:4326)."
            );
        }
    }

    /// <summary>The current grids whose area meets a region in degrees, the most local and usual first.</summary>
    public static IEnumerable<Crs> GridsOver(Envelope region)
    {
        var zone = (int)((region.Centre.X + 180) / 6) + 1;
        int[] codes = [(region.Centre.Y < 0 ? 32700 : 32600) + zone, EpsgCodes.WebMercator[0]];
        return codes.Select(OfCode).OfType<Crs>();
    }

    /// <summary>Whether anyone would use this system at a place. True if its area is unknown.</summary>
    public bool IsNearArea(Place place) => Area is null || Area.Contains(place.Lon, place.Lat);

    /// <summary>Null if that is nowhere on Earth.</summary>
    public Place? ToPlace(double x, double y)
    {
        var isPossible = Math.Abs(x) < ImpossibleCoordinate && Math.Abs(y) < ImpossibleCoordinate;
        var isOffGrid = FalseEasting is { } meridian && Math.Abs(x - meridian) > FurthestFromMeridian;
        if (!isPossible || isOffGrid)
        {
            return null;
        }

        try
        {
            var (lon, lat) = toDegrees(x, y);
            var isOnEarth = Math.Abs(lon) <= Degrees.MaxLongitude && Math.Abs(lat) <= Degrees.MaxLatitude;
            return isOnEarth ? new Place(lon, lat) : null;
        }
        catch (ArgumentException)
        {
            // The inverse projection did not converge, so far is the point from its area.
            return null;
        }
    }

    private static (double Lon, double Lat) FromWebMercator(double x, double y)
    {
        var longitude = x / MercatorRadius;
        var latitude = Math.Atan(Math.Sinh(y / MercatorRadius));
        return (double.RadiansToDegrees(longitude), double.RadiansToDegrees(latitude));
    }

    private static Crs Compile(string name, string definition)
    {
        var source = new CoordinateSystemFactory().CreateFromWkt(definition);
        var target = GeographicCoordinateSystem.WGS84;
        var math = new CoordinateTransformationFactory().CreateFromCoordinateSystems(source, target).MathTransform;
        return new Crs(name, isDegrees: source is GeographicCoordinateSystem, (x, y) => math.Transform(x, y))
        {
            FalseEasting = FalseEastingOf(source),
        };
    }

    /// <summary>Null unless it is a transverse Mercator grid in metres.</summary>
    private static double? FalseEastingOf(CoordinateSystem system)
    {
        if (system is not ProjectedCoordinateSystem { Projection.ClassName: "Transverse_Mercator" } grid)
        {
            return null;
        }

        var isInMetres = grid.LinearUnit is { MetersPerUnit: 1 };
        return isInMetres ? grid.Projection.GetParameter("false_easting")?.Value : null;
    }

    /// <summary>The number that is the whole of a text, or its last part.</summary>
    [GeneratedRegex("(?:^|[:/ ])(?<code>[0-9]{4,6})$")]
    private static partial Regex FinalCode();
}
