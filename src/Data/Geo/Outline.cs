using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Simplify;

namespace RoadRisk.Data.Geo;

/// <summary>Shapes made light enough to draw on a map.</summary>
internal static class Outline
{
    /// <summary>A millionth of a degree is about 10 cm.</summary>
    private const int Decimals = 6;

    /// <summary>
    /// A shape's outer rings or lines, each as longitude, latitude, longitude…, with no more detail than
    /// <paramref name="tolerance"/> degrees.
    /// </summary>
    public static double[][] Of(Geometry shape, double tolerance) =>
        [.. Lines(shape).Select(line => Simplified(line, tolerance))];

    private static IEnumerable<Geometry> Lines(Geometry shape)
    {
        if (shape.Dimension != Dimension.Surface)
        {
            return LineStringExtracter.GetLines(shape);
        }

        return PolygonExtracter.GetPolygons(shape).Cast<Polygon>().Select(polygon => polygon.ExteriorRing);
    }

    private static double[] Simplified(Geometry line, double tolerance)
    {
        var path = new List<double>();
        foreach (var point in DouglasPeuckerLineSimplifier.Simplify(line.Coordinates, tolerance))
        {
            path.Add(Math.Round(point.X, Decimals));
            path.Add(Math.Round(point.Y, Decimals));
        }

        return [.. path];
    }
}
