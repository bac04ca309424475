using NetTopologySuite.Geometries;
using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <summary>The box, in degrees, round the land that a coordinate system or a datum shift was made for.</summary>
/// <param name="East">Past 180 where it crosses the antimeridian.</param>
internal sealed record AreaOfUse(double West, double South, double East, double North)
{
    private const double KmPerDegree = Place.EarthRadiusKm * Math.PI / 180;

    /// <summary>A city's or a county's grid is used for its whole region.</summary>
    private const double LeastMarginKm = 150;

    /// <summary>Norway uses UTM zone 33 for 500 km beyond its edge, and Queensland zone 55 for 650 km.</summary>
    private const double MostMarginKm = 700;

    public static AreaOfUse World { get; } =
        new(-Degrees.MaxLongitude, -Degrees.MaxLatitude, Degrees.MaxLongitude, Degrees.MaxLatitude);

    public double SquareKm => WidthKm * HeightKm;

    private double WidthKm => (East - West) * KmPerDegree * double.CosPi((South + North) / Longitudes.FullTurn);

    private double HeightKm => (North - South) * KmPerDegree;

    public Envelope ToEnvelope() => new(West, East, South, North);

    public bool Contains(double lon, double lat) => lat >= South && lat <= North && DegreesAside(lon) <= 0;

    public bool Meets(Envelope region) =>
        region.MaxY >= South
        && region.MinY <= North
        && DegreesAside(region.MinX + region.Width / 2) <= region.Width / 2;

    /// <summary>Within a margin as wide as the area is long, but of 150 to 700 km.</summary>
    public bool IsNear(double lon, double lat) =>
        KmTo(lon, lat) <= Math.Clamp(Math.Max(WidthKm, HeightKm), LeastMarginKm, MostMarginKm);

    /// <summary>Roughly, and zero inside it.</summary>
    public double KmTo(double lon, double lat)
    {
        var eastWest = Math.Max(0, DegreesAside(lon)) * double.CosPi(lat / 180);
        var northSouth = lat - Math.Clamp(lat, South, North);
        return KmPerDegree * double.Hypot(eastWest, northSouth);
    }

    /// <summary>From the nearer of its western and eastern edges. Negative between them.</summary>
    private double DegreesAside(double lon) => Math.Abs(Longitudes.Wrap(lon - (West + East) / 2)) - (East - West) / 2;
}
