namespace RoadRisk.Data.Geo.Projections;

/// <summary>Trigonometry on a sphere of radius 1, in radians.</summary>
internal static class Sphere
{
    /// <summary>Mercator's northing.</summary>
    public static double Isometric(double latitude) => Math.Asinh(Math.Tan(latitude));

    public static double FromIsometric(double isometric) => Math.Atan(Math.Sinh(isometric));

    /// <summary>Where a great circle leads from a latitude on the meridian 0.</summary>
    /// <param name="azimuth">Clockwise from north.</param>
    public static (double Lon, double Lat) Travel(double latitude, double azimuth, double distance)
    {
        var (sine, cosine) = Math.SinCos(latitude);
        var north = Math.Sin(distance) * Math.Cos(azimuth);
        var east = Math.Sin(distance) * Math.Sin(azimuth);
        var up = Math.Cos(distance);
        return (Math.Atan2(east, up * cosine - north * sine), Math.Asin(up * sine + north * cosine));
    }
}
