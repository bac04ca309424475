using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Simplify;

namespace RoadRisk.Data.Geo;

internal static class Outline
{
    /// <summary>A shape's outer rings or lines for a map, each as longitude, latitude, longitude…, with no more detail than <paramref name="tolerance"/> degrees.</summary>
    public static double[][] Of(Geometry shape, double tolerance) =>
    [
        .. (shape.Dimension == Dimension.Surface ? PolygonExtracter.GetPolygons(shape).Select(Geometry (polygon) => ((Polygon)polygon).ExteriorRing) : LineStringExtracter.GetLines(shape))
            .Select(line => DouglasPeuckerLineSimplifier.Simplify(line.Coordinates, tolerance).SelectMany(point => (double[])[Math.Round(point.X, 6), Math.Round(point.Y, 6)]).ToArray()),
    ];
}
