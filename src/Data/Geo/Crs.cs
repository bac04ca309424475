using System.Text.RegularExpressions;
using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;
using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <summary>A coordinate reference system, as a way to WGS 84 longitude and latitude.</summary>
internal sealed partial class Crs
{
    private const double MercatorRadius = 6378137;

    private readonly Func<double, double, (double Lon, double Lat)> transform;

    private Crs(string name, bool isDegrees, Func<double, double, (double, double)> transform) => (Name, IsDegrees, this.transform) = (name, isDegrees, transform);

    public static Crs Wgs84 { get; } = new("EPSG:4326", isDegrees: true, (x, y) => (x, y));

    public string Name { get; }

    public bool IsDegrees { get; }

    /// <summary>Of a transverse Mercator grid, whose eastings stay near it. A northing in its place is then known for one.</summary>
    private double? FalseEasting { get; init; }

    /// <summary>Such as EPSG:27700, 27700 or urn:ogc:def:crs:EPSG::27700.</summary>
    public static Crs Parse(string text, string where) => text.EndsWith("CRS84", StringComparison.OrdinalIgnoreCase) ? Wgs84
        : (Code().Match(text) is { Success: true } match ? OfCode(int.Parse(match.Groups[1].Value)) : null)
            ?? throw new InputException($"{where}: {Words.Quote(text)} is not a coordinate system that RoadRisk knows. It knows {EpsgCodes.Known}. Save the file in WGS 84 (EPSG:4326).");

    /// <summary>Null if it is not known.</summary>
    public static Crs? OfCode(int code) =>
        EpsgCodes.AsWgs84.Contains(code) ? Wgs84
        : EpsgCodes.WebMercator.Contains(code) ? new Crs($"EPSG:{code}", isDegrees: false, (x, y) => (double.RadiansToDegrees(x / MercatorRadius), double.RadiansToDegrees(Math.Atan(Math.Sinh(y / MercatorRadius)))))
        : EpsgCodes.Definition(code) is { } definition ? Compile($"EPSG:{code}", definition) : null;

    /// <summary>From a .prj file or a GeoPackage. Those often lack the datum shift, so a system that is known by name is taken from our own list.</summary>
    public static Crs FromDefinition(string definition, string where)
    {
        try
        {
            return (EpsgCodes.ByName(definition) is { } code ? OfCode(code) : null) ?? Compile("its own coordinate system", EpsgCodes.WithDatumShift(definition));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException($"{where}: its coordinate system, {Words.Quote(definition)}, could not be used. Give its EPSG code with --crs, or save the file in WGS 84 (EPSG:4326).");
        }
    }

    /// <summary>Null if that is nowhere on Earth.</summary>
    public Place? ToPlace(double x, double y)
    {
        try
        {
            return Math.Abs(x) < 1e9 && Math.Abs(y) < 1e9 && !(Math.Abs(x - FalseEasting.GetValueOrDefault(x)) > 1.2e6) && transform(x, y) is ( >= -180 and <= 180, >= -90 and <= 90) and var (lon, lat) ? new Place(lon, lat) : null;
        }
        catch (ArgumentException)
        {
            // The inverse projection did not converge, so far is the point from its area.
            return null;
        }
    }

    private static Crs Compile(string name, string definition)
    {
        var source = new CoordinateSystemFactory().CreateFromWkt(definition);
        var math = new CoordinateTransformationFactory().CreateFromCoordinateSystems(source, GeographicCoordinateSystem.WGS84).MathTransform;
        return new Crs(name, source is GeographicCoordinateSystem, (x, y) => math.Transform(x, y))
        {
            FalseEasting = source is ProjectedCoordinateSystem { Projection: { ClassName: "Transverse_Mercator" } grid, LinearUnit.MetersPerUnit: 1 } ? grid.GetParameter("false_easting")?.Value : null,
        };
    }

    [GeneratedRegex("(?:^|[:/ ])([0-9]{4,6})$")]
    private static partial Regex Code();
}
