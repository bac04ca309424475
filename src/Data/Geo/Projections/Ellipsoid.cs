namespace RoadRisk.Data.Geo.Projections;

/// <summary>A figure of the Earth. Angles are in radians, and lengths in metres.</summary>
/// <param name="Radius">At the equator.</param>
/// <param name="InverseFlattening">Zero for a sphere.</param>
internal sealed record Ellipsoid(double Radius, double InverseFlattening)
{
    public static Ellipsoid Wgs84 { get; } = new(6378137, 298.257223563);

    public bool IsSphere => InverseFlattening == 0;

    /// <summary>
    /// Whether it is that of WGS 84 or GRS 80, as datums from satellites have. Some American counties enlarge it by
    /// their height, which is under 3 km.
    /// </summary>
    public bool IsModern =>
        Math.Abs(InverseFlattening - Wgs84.InverseFlattening) < 1e-4 && Math.Abs(Radius - Wgs84.Radius) < 3000;

    public double EccentricitySquared { get; } = (2 - 1 / InverseFlattening) / InverseFlattening;

    /// <summary>The n of Krüger's series.</summary>
    public double ThirdFlattening { get; } = 1 / (2 * InverseFlattening - 1);

    /// <summary>But for the rounding that files differ by.</summary>
    public bool IsSameAs(Ellipsoid other) =>
        Math.Abs(Radius - other.Radius) < 0.5 && Math.Abs(InverseFlattening - other.InverseFlattening) < 0.005;

    /// <summary>The radius of curvature from east to west, ν.</summary>
    public double NormalRadius(double latitude)
    {
        var sine = Math.Sin(latitude);
        return Radius / Math.Sqrt(1 - EccentricitySquared * sine * sine);
    }

    /// <summary>The radius of curvature from north to south, ρ.</summary>
    public double MeridianRadius(double latitude) =>
        (1 - EccentricitySquared) * Math.Pow(NormalRadius(latitude), 3) / (Radius * Radius);

    public double ParallelRadius(double latitude) => NormalRadius(latitude) * Math.Cos(latitude);

    /// <summary>The isometric latitude ψ, which is Mercator's northing for a radius of 1.</summary>
    public double Isometric(double latitude)
    {
        var eccentricity = Math.Sqrt(EccentricitySquared);
        return Sphere.Isometric(latitude) - eccentricity * Math.Atanh(eccentricity * Math.Sin(latitude));
    }

    public double FromIsometric(double isometric) => FromConformal(Sphere.FromIsometric(isometric));

    /// <summary>The latitude that has a conformal latitude χ, by Krüger's series, to within a millimetre.</summary>
    public double FromConformal(double conformal)
    {
        var n = ThirdFlattening;
        var first = n * (2 - n * (2.0 / 3 + 2 * n));
        var second = n * n * (7.0 / 3 - 8 * n / 5);
        var third = n * n * n * 56 / 15;
        return conformal
            + first * Math.Sin(2 * conformal)
            + second * Math.Sin(4 * conformal)
            + third * Math.Sin(6 * conformal);
    }

    /// <summary>From the Earth's centre to a place on the surface.</summary>
    public (double X, double Y, double Z) ToCentred(double longitude, double latitude)
    {
        var normal = NormalRadius(latitude);
        var fromAxis = normal * Math.Cos(latitude);
        var z = normal * (1 - EccentricitySquared) * Math.Sin(latitude);
        return (fromAxis * Math.Cos(longitude), fromAxis * Math.Sin(longitude), z);
    }

    /// <summary>By Bowring's formula, which needs no iteration near the surface.</summary>
    public (double Lon, double Lat) FromCentred(double x, double y, double z)
    {
        var axisRatio = Math.Sqrt(1 - EccentricitySquared);
        var fromAxis = double.Hypot(x, y);
        var (sine, cosine) = Math.SinCos(Math.Atan2(z, fromAxis * axisRatio));
        var rise = z + EccentricitySquared * Radius / axisRatio * sine * sine * sine;
        var run = fromAxis - EccentricitySquared * Radius * cosine * cosine * cosine;
        return (Math.Atan2(y, x), Math.Atan2(rise, run));
    }
}
