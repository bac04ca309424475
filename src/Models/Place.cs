namespace RoadRisk.Models;

/// <summary>A position in WGS 84.</summary>
internal sealed record Place(double Lon, double Lat)
{
    /// <summary>The mean radius of the WGS 84 ellipsoid.</summary>
    public const double EarthRadiusKm = 6371.0088;

    /// <summary>Along a great circle, by the haversine formula.</summary>
    public double KmTo(Place other)
    {
        var northSouth = Haversine(other.Lat - Lat);
        var eastWest = double.CosPi(Lat / 180) * double.CosPi(other.Lat / 180) * Haversine(other.Lon - Lon);

        // Rounding can take the sum past 1 between opposite points.
        var haversine = Math.Min(1, northSouth + eastWest);
        return 2 * EarthRadiusKm * Math.Asin(Math.Sqrt(haversine));
    }

    public double MetresTo(Place other) => 1000 * KmTo(other);

    /// <summary>The squared sine of half the angle.</summary>
    private static double Haversine(double degrees) => Math.Pow(double.SinPi(degrees / 360), 2);
}
