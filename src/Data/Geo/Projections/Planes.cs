namespace RoadRisk.Data.Geo.Projections;

/// <summary>The inverses of the projections onto a plane that touches the Earth at the origin.</summary>
internal static class Planes
{
    /// <summary>The Dutch, Romanian and Maritime Canadian grids, which Esri calls double stereographic.</summary>
    public static Unproject ObliqueStereographic(MapGrid grid, Ellipsoid ellipsoid)
    {
        var sphere = new GaussSphere(ellipsoid, grid.OriginRadians);
        var diameter = 2 * grid.Scale * sphere.Radius;
        return (east, north) =>
        {
            var distance = 2 * Math.Atan(double.Hypot(east, north) / diameter);
            return sphere.ToEllipsoid(Sphere.Travel(sphere.Latitude, Math.Atan2(east, north), distance));
        };
    }

    /// <summary>The equal-area one, by way of the authalic sphere, which has the ellipsoid's area.</summary>
    public static Unproject LambertAzimuthal(MapGrid grid, Ellipsoid ellipsoid)
    {
        var toPole = AreaUpTo(ellipsoid, Math.PI / 2);
        var radius = ellipsoid.Radius * Math.Sqrt(toPole / 2);
        var origin = Math.Asin(AreaUpTo(ellipsoid, grid.OriginRadians) / toPole);
        var isPolar = Math.Abs(grid.Latitude) == Degrees.MaxLatitude;
        var widening = isPolar ? 1 : ellipsoid.ParallelRadius(grid.OriginRadians) / (radius * Math.Cos(origin));

        return (east, north) =>
        {
            var x = east / widening;
            var y = north * widening;
            var distance = 2 * Math.Asin(double.Hypot(x, y) / (2 * radius));
            var (longitude, authalic) = Sphere.Travel(origin, Math.Atan2(x, y), distance);
            return (longitude, FromAuthalic(ellipsoid, authalic));
        };
    }

    /// <summary>Each Colombian city has a plane at its own height.</summary>
    public static Unproject ColombiaUrban(MapGrid grid, Ellipsoid ellipsoid)
    {
        var origin = grid.OriginRadians;
        var meridianRadius = ellipsoid.MeridianRadius(origin);
        var normalRadius = ellipsoid.NormalRadius(origin);
        var northRadius = meridianRadius * (1 + grid.Height / ellipsoid.MeridianRadius(0));
        var eastScale = 1 + grid.Height / normalRadius;
        var curvature = Math.Tan(origin) / (2 * meridianRadius * normalRadius);

        return (east, north) =>
        {
            var eastAtSeaLevel = east / eastScale;
            var latitude = origin + north / northRadius - curvature * eastAtSeaLevel * eastAtSeaLevel;
            return (eastAtSeaLevel / ellipsoid.ParallelRadius(latitude), latitude);
        };
    }

    /// <summary>Snyder's q, which grows as the area between the equator and a parallel does.</summary>
    private static double AreaUpTo(Ellipsoid ellipsoid, double latitude)
    {
        var squared = ellipsoid.EccentricitySquared;
        var eccentricity = Math.Sqrt(squared);
        var sine = Math.Sin(latitude);
        return (1 - squared) * (sine / (1 - squared * sine * sine) + Math.Atanh(eccentricity * sine) / eccentricity);
    }

    private static double FromAuthalic(Ellipsoid ellipsoid, double authalic)
    {
        var squared = ellipsoid.EccentricitySquared;
        var first = squared * (1.0 / 3 + squared * (31.0 / 180 + squared * 517 / 5040));
        var second = squared * squared * (23.0 / 360 + squared * 251 / 3780);
        var third = squared * squared * squared * 761 / 45360;
        return authalic
            + first * Math.Sin(2 * authalic)
            + second * Math.Sin(4 * authalic)
            + third * Math.Sin(6 * authalic);
    }
}
