using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace RoadRisk.Data.Geo.Projections;

/// <summary>The projections that are left to ProjNET.</summary>
internal static class ProjNetProjection
{
    /// <param name="name">ProjNET's for the method.</param>
    public static Unproject Inverse(string name, MapGrid grid, Ellipsoid ellipsoid)
    {
        var definition = $"""
            PROJCS["grid",
              GEOGCS["base",
                DATUM["datum",SPHEROID["ellipsoid",{ellipsoid.Radius},{ellipsoid.InverseFlattening}]],
                PRIMEM["origin",0],
                UNIT["degree",0.0174532925199433]],
              PROJECTION["{name}"],
              PARAMETER["latitude_of_origin",{grid.Latitude}],
              PARAMETER["central_meridian",0],
              PARAMETER["standard_parallel_1",{grid.FirstParallel}],
              PARAMETER["standard_parallel_2",{grid.SecondParallel}],
              PARAMETER["scale_factor",1],
              PARAMETER["false_easting",0],
              PARAMETER["false_northing",0],
              UNIT["metre",1]]
            """;
        var source = (ProjectedCoordinateSystem)new CoordinateSystemFactory().CreateFromWkt(definition);
        var factory = new CoordinateTransformationFactory();
        var math = factory.CreateFromCoordinateSystems(source, source.GeographicCoordinateSystem).MathTransform;

        return (east, north) =>
        {
            try
            {
                var (lon, lat) = math.Transform(east / grid.Scale, north / grid.Scale);
                return (double.DegreesToRadians(lon), double.DegreesToRadians(lat));
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // It did not converge, so far is the point from the grid's area. Some methods throw a bare Exception.
                return (double.NaN, double.NaN);
            }
        };
    }
}
