using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;
using RoadRisk.Models;

namespace RoadRisk.Tests.Data.Layouts;

/// <summary>Ways to write the simulated town's positions, none of which uses RoadRisk's table of systems.</summary>
internal static class Projections
{
    public const string Degrees = "EPSG:4326";

    private const double EquatorialRadius = 6378137;

    public static (string Code, Func<Place, (double X, double Y)> Project)[] All { get; } =
    [
        (Degrees, place => (place.Lon, place.Lat)),
        ("EPSG:3857", WebMercator),
        ("EPSG:32631", Utm(zone: 31)),
        ("EPSG:32632", Utm(zone: 32)),
    ];

    private static (double X, double Y) WebMercator(Place place)
    {
        var x = EquatorialRadius * double.DegreesToRadians(place.Lon);
        var y = EquatorialRadius * Math.Asinh(Math.Tan(double.DegreesToRadians(place.Lat)));
        return (x, y);
    }

    private static Func<Place, (double X, double Y)> Utm(int zone)
    {
        var grid = ProjectedCoordinateSystem.WGS84_UTM(zone, zoneIsNorth: true);
        var factory = new CoordinateTransformationFactory();
        var transform = factory.CreateFromCoordinateSystems(GeographicCoordinateSystem.WGS84, grid).MathTransform;
        return place => transform.Transform(place.Lon, place.Lat);
    }
}
