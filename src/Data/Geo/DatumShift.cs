using RoadRisk.Data.Geo.Projections;

namespace RoadRisk.Data.Geo;

/// <summary>A Helmert transformation to WGS 84.</summary>
/// <param name="Area">Where it was fitted.</param>
/// <param name="Values">
/// As in well-known text's TOWGS84: metres along x, y and z, arc-seconds about them as a position vector turns, and
/// parts per million of scale.
/// </param>
internal sealed record DatumShift(AreaOfUse Area, double[] Values)
{
    public const int ValueCount = 7;

    private const double RadiansPerArcSecond = Math.PI / 180 / 3600;

    /// <summary>Datums from satellites differ by less than this along each axis, and older ones by far more.</summary>
    private const double SlightMetres = 3;

    public bool IsNone { get; } = Array.TrueForAll(Values, value => value == 0);

    public bool IsSlight => Values.Take(3).All(metres => Math.Abs(metres) < SlightMetres);

    /// <summary>Takes and gives degrees from Greenwich.</summary>
    public (double Lon, double Lat) Apply(Ellipsoid from, double lon, double lat)
    {
        if (IsNone && from.IsModern)
        {
            return (lon, lat);
        }

        var (x, y, z) = from.ToCentred(double.DegreesToRadians(lon), double.DegreesToRadians(lat));
        var aboutX = Values[3] * RadiansPerArcSecond;
        var aboutY = Values[4] * RadiansPerArcSecond;
        var aboutZ = Values[5] * RadiansPerArcSecond;
        var scale = 1 + Values[6] / 1e6;
        var moved = Ellipsoid.Wgs84.FromCentred(
            Values[0] + scale * (x - aboutZ * y + aboutY * z),
            Values[1] + scale * (y + aboutZ * x - aboutX * z),
            Values[2] + scale * (z - aboutY * x + aboutX * y)
        );
        return (double.RadiansToDegrees(moved.Lon), double.RadiansToDegrees(moved.Lat));
    }
}
