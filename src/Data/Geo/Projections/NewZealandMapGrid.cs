using System.Numerics;

namespace RoadRisk.Data.Geo.Projections;

/// <summary>New Zealand's grid before NZTM, which is defined by a complex polynomial.</summary>
internal static class NewZealandMapGrid
{
    /// <summary>The polynomial is nearly linear, so Newton's method is within a millimetre after four.</summary>
    private const int Steps = 6;

    /// <summary>
    /// In metres from the origin. The polynomial was fitted to the country, and folds back beyond it.
    /// </summary>
    private const double Reach = 1.2e6;

    /// <summary>
    /// From isometric latitude + i longitude to northing + i easting, by rising powers from the first. Land Information
    /// New Zealand publishes these.
    /// </summary>
    private static readonly Complex[] Coefficients =
    [
        new(0.7557853228, 0),
        new(0.249204646, 0.003371507),
        new(-0.001541739, 0.041058560),
        new(-0.10162907, 0.01727609),
        new(-0.26623489, -0.36249218),
        new(-0.6870983, -1.1651967),
    ];

    public static Unproject Inverse(MapGrid grid, Ellipsoid ellipsoid)
    {
        var origin = ellipsoid.Isometric(grid.OriginRadians);
        return (east, north) =>
        {
            if (double.Hypot(east, north) > Reach)
            {
                return (double.NaN, double.NaN);
            }

            var root = Solve(new Complex(north, east) / ellipsoid.Radius);
            return (root.Imaginary, ellipsoid.FromIsometric(origin + root.Real));
        };
    }

    private static Complex Solve(Complex target)
    {
        var root = target / Coefficients[0];
        for (var step = 0; step < Steps; step++)
        {
            var value = Complex.Zero;
            var slope = Complex.Zero;
            for (var power = Coefficients.Length; power > 0; power--)
            {
                value = (value + Coefficients[power - 1]) * root;
                slope = slope * root + power * Coefficients[power - 1];
            }

            root -= (value - target) / slope;
        }

        return root;
    }
}
