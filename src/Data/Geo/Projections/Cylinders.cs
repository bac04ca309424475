using System.Numerics;

namespace RoadRisk.Data.Geo.Projections;

/// <summary>The inverses of Mercator's projection, in each of its aspects.</summary>
internal static class Cylinders
{
    /// <summary>
    /// How far, in metres, a transverse Mercator grid is trusted to either side of its meridian. A northing in an
    /// easting's place is then known for one.
    /// </summary>
    private const double FurthestFromMeridian = 1.2e6;

    private static readonly (double Lon, double Lat) Nowhere = (double.NaN, double.NaN);

    public static Unproject Mercator(MapGrid grid, Ellipsoid ellipsoid)
    {
        var radius = grid.Scale * ellipsoid.ParallelRadius(double.DegreesToRadians(grid.FirstParallel));
        return (east, north) => (east / radius, ellipsoid.FromIsometric(north / radius));
    }

    /// <summary>It takes the Earth for a sphere with the equator's radius.</summary>
    public static Unproject WebMercator(Ellipsoid ellipsoid) =>
        (east, north) => (east / ellipsoid.Radius, Sphere.FromIsometric(north / ellipsoid.Radius));

    /// <summary>By Krüger's series, which hold to a millimetre where a zone is stretched over a country.</summary>
    public static Unproject TransverseMercator(MapGrid grid, Ellipsoid ellipsoid)
    {
        var n = ellipsoid.ThirdFlattening;
        var radius = grid.Scale * ellipsoid.Radius / (1 + n) * (1 + n * n / 4);
        double[] toMap =
        [
            n * (0.5 - n * (2.0 / 3 - 5 * n / 16)),
            n * n * (13.0 / 48 - 3 * n / 5),
            n * n * n * 61 / 240,
        ];
        double[] toSphere =
        [
            n * (0.5 - n * (2.0 / 3 - 37 * n / 96)),
            n * n * (1.0 / 48 + n / 15),
            n * n * n * 17 / 480,
        ];
        var originOnSphere = Sphere.FromIsometric(ellipsoid.Isometric(grid.OriginRadians));
        var origin = originOnSphere + Harmonics(toMap, originOnSphere);

        return (east, north) =>
        {
            var onMap = origin + new Complex(north, east) / radius;
            var isPastPole = Math.Abs(onMap.Real) > Math.PI / 2;
            if (isPastPole || Math.Abs(east) > FurthestFromMeridian)
            {
                return Nowhere;
            }

            var onSphere = onMap - Harmonics(toSphere, onMap);
            var longitude = Math.Atan2(Math.Sinh(onSphere.Imaginary), Math.Cos(onSphere.Real));
            var conformal = Math.Asin(Math.Sin(onSphere.Real) / Math.Cosh(onSphere.Imaginary));
            return (longitude, ellipsoid.FromConformal(conformal));
        };
    }

    /// <summary>Hotine's: Mercator's projection of the Gauss sphere, with a slanting line for its equator.</summary>
    public static Unproject ObliqueMercator(MapGrid grid, Ellipsoid ellipsoid)
    {
        var sphere = new GaussSphere(ellipsoid, grid.OriginRadians);
        var radius = grid.Scale * sphere.Radius;
        var azimuth = double.DegreesToRadians(grid.Azimuth);
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(grid.Rotation));
        var isFromEquator = grid.Method == ProjectionMethod.ObliqueMercatorFromEquator;
        var originToCentre = isFromEquator ? Math.Atan(Math.Tan(sphere.Latitude) / Math.Cos(azimuth)) : 0;

        return (east, north) =>
        {
            var along = (north * cosine + east * sine) / radius - originToCentre;
            if (Math.Abs(along) > Math.PI)
            {
                return Nowhere;
            }

            var across = Sphere.FromIsometric((east * cosine - north * sine) / radius);
            var ahead = Math.Cos(across) * Math.Sin(along);
            var aside = Math.Sin(across);
            var distance = Math.Atan2(double.Hypot(ahead, aside), Math.Cos(across) * Math.Cos(along));
            return sphere.ToEllipsoid(Sphere.Travel(sphere.Latitude, azimuth + Math.Atan2(aside, ahead), distance));
        };
    }

    /// <summary>The sum of the sines of twice, four times and six times an angle, each with its weight.</summary>
    private static Complex Harmonics(double[] weights, Complex angle)
    {
        var sine = Complex.Sin(2 * angle);
        var cosine = Complex.Cos(2 * angle);
        return sine * (weights[0] + 2 * weights[1] * cosine + weights[2] * (4 * cosine * cosine - 1));
    }
}
