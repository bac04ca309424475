namespace RoadRisk.Data.Geo.Projections;

/// <summary>
/// The sphere that fits an ellipsoid best at one latitude, and keeps its angles. The oblique projections go by way of
/// it.
/// </summary>
internal sealed class GaussSphere
{
    private readonly Ellipsoid ellipsoid;

    /// <summary>How much faster longitude and isometric latitude run on the sphere.</summary>
    private readonly double stretch;

    private readonly double isometricOffset;

    public GaussSphere(Ellipsoid ellipsoid, double latitude)
    {
        this.ellipsoid = ellipsoid;
        var squared = ellipsoid.EccentricitySquared;
        stretch = Math.Sqrt(1 + squared * Math.Pow(Math.Cos(latitude), 4) / (1 - squared));
        Radius = Math.Sqrt(ellipsoid.MeridianRadius(latitude) * ellipsoid.NormalRadius(latitude));
        Latitude = Math.Asin(Math.Sin(latitude) / stretch);
        isometricOffset = Sphere.Isometric(Latitude) - stretch * ellipsoid.Isometric(latitude);
    }

    public double Radius { get; }

    /// <summary>Of the fitted parallel, on the sphere.</summary>
    public double Latitude { get; }

    public (double Lon, double Lat) ToEllipsoid((double Lon, double Lat) onSphere)
    {
        var isometric = (Sphere.Isometric(onSphere.Lat) - isometricOffset) / stretch;
        return (onSphere.Lon / stretch, ellipsoid.FromIsometric(isometric));
    }
}
