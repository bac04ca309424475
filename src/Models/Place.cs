namespace RoadRisk.Models;

/// <summary>A position in WGS 84.</summary>
internal sealed record Place(double Lon, double Lat)
{
    public const double EarthRadiusKm = 6371.0088;

    /// <summary>Along a great circle.</summary>
    public double KmTo(Place other)
    {
        static double Haversine(double degrees) => Math.Pow(double.SinPi(degrees / 360), 2);
        return 2 * EarthRadiusKm * Math.Asin(Math.Sqrt(Math.Min(1, Haversine(other.Lat - Lat) + double.CosPi(Lat / 180) * double.CosPi(other.Lat / 180) * Haversine(other.Lon - Lon))));
    }
}
