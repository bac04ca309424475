namespace RoadRisk.Data.Geo.Projections;

/// <summary>The inverses of the conformal conic projections.</summary>
internal static class Cones
{
    public static Unproject Lambert(MapGrid grid, Ellipsoid ellipsoid)
    {
        var first = double.DegreesToRadians(grid.FirstParallel);
        var cone = ConeConstant(ellipsoid, first, double.DegreesToRadians(grid.SecondParallel));

        // Radii on the map run from the cone's apex, and are negative where that is to the south.
        var firstIsometric = ellipsoid.Isometric(first);
        var firstRadius = grid.Scale * ellipsoid.ParallelRadius(first) / cone;
        var originRadius = firstRadius * Math.Exp(cone * (firstIsometric - ellipsoid.Isometric(grid.OriginRadians)));

        return (east, north) =>
        {
            var across = east / firstRadius;
            var down = (originRadius - north) / firstRadius;
            var isometric = firstIsometric - Math.Log(double.Hypot(across, down)) / cone;
            return (Math.Atan2(across, down) / cone, ellipsoid.FromIsometric(isometric));
        };
    }

    /// <summary>The Czech and Slovak grid: a tilted cone on the Gauss sphere, with its origin at the apex.</summary>
    public static Unproject Krovak(MapGrid grid, Ellipsoid ellipsoid)
    {
        var sphere = new GaussSphere(ellipsoid, grid.OriginRadians);
        var parallel = double.DegreesToRadians(grid.FirstParallel);
        var cone = Math.Sin(parallel);
        var parallelRadius = grid.Scale * sphere.Radius / Math.Tan(parallel);
        var apexLatitude = double.DegreesToRadians(Degrees.MaxLatitude - grid.Azimuth);

        return (east, north) =>
        {
            // Where the axes point south and west, files have them in either order. All over both countries the
            // southing is the greater.
            var isSouthingFirst = grid.Unit < 0 && east < north;
            var (westing, southing) = isSouthingFirst ? (-north, -east) : (-east, -north);

            var isometric = Sphere.Isometric(parallel) - Math.Log(double.Hypot(east, north) / parallelRadius) / cone;
            var distance = Math.PI / 2 - Sphere.FromIsometric(isometric);
            var azimuth = Math.PI + Math.Atan2(westing, southing) / cone;
            return sphere.ToEllipsoid(Sphere.Travel(apexLatitude, azimuth, distance));
        };
    }

    /// <summary>The angle between two meridians on the map, as a share of that on the Earth.</summary>
    private static double ConeConstant(Ellipsoid ellipsoid, double first, double second)
    {
        if (first == second)
        {
            return Math.Sin(first);
        }

        var shrinkage = Math.Log(ellipsoid.ParallelRadius(first) / ellipsoid.ParallelRadius(second));
        return shrinkage / (ellipsoid.Isometric(second) - ellipsoid.Isometric(first));
    }
}
