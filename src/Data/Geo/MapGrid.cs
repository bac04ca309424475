using RoadRisk.Data.Geo.Projections;

namespace RoadRisk.Data.Geo;

/// <summary>How coordinates stand for longitude and latitude on their own datum. Angles are in degrees.</summary>
/// <param name="Unit">
/// In metres, or in degrees if there is no projection. It is negative where the axes point west and south.
/// </param>
/// <param name="Latitude">Of the origin.</param>
/// <param name="Longitude">Of the origin, from the datum's prime meridian.</param>
/// <param name="FalseEasting">The origin's easting, in metres.</param>
/// <param name="FalseNorthing">The origin's northing, in metres.</param>
/// <param name="FirstParallel">Along which the scale holds. A cone with only one has it as the second too.</param>
/// <param name="Azimuth">Of an oblique Mercator's central line, or the tilt of Krovak's cone.</param>
/// <param name="Rotation">From an oblique Mercator's central line to the grid's north.</param>
/// <param name="Height">Of a Colombian city's plane, in metres.</param>
internal sealed record MapGrid(
    ProjectionMethod Method,
    double Unit,
    double Latitude = 0,
    double Longitude = 0,
    double Scale = 1,
    double FalseEasting = 0,
    double FalseNorthing = 0,
    double FirstParallel = 0,
    double SecondParallel = 0,
    double Azimuth = 0,
    double Rotation = 0,
    double Height = 0
)
{
    // Files round their parameters. Each of these moves a position by about a decimetre.
    private const double SameDegrees = 1e-6;
    private const double SameMetres = 0.1;
    private const double SameRatio = 2e-8;

    public bool IsGeographic => Method == ProjectionMethod.Geographic;

    /// <summary>The latitude of the origin.</summary>
    public double OriginRadians => double.DegreesToRadians(Latitude);

    public bool IsSameAs(MapGrid other) =>
        Method == other.Method
        && Math.Abs(Unit / other.Unit - 1) < SameRatio
        && Math.Abs(Scale / other.Scale - 1) < SameRatio
        && Math.Abs(FalseEasting - other.FalseEasting) < SameMetres
        && Math.Abs(FalseNorthing - other.FalseNorthing) < SameMetres
        && Math.Abs(Height - other.Height) < SameMetres
        && IsSameAngle(Latitude, other.Latitude)
        && IsSameAngle(Longitude, other.Longitude)
        && IsSameAngle(Azimuth, other.Azimuth)
        && IsSameAngle(Rotation, other.Rotation)
        && IsSameAngle(Math.Min(FirstParallel, SecondParallel), Math.Min(other.FirstParallel, other.SecondParallel))
        && IsSameAngle(Math.Max(FirstParallel, SecondParallel), Math.Max(other.FirstParallel, other.SecondParallel));

    public static bool IsSameAngle(double first, double second) =>
        Math.Abs(Longitudes.Wrap(first - second)) < SameDegrees;

    /// <summary>
    /// From x and y to degrees from the datum's prime meridian, or NaN where the map has no such point.
    /// </summary>
    public Func<double, double, (double Lon, double Lat)> Inverse(Ellipsoid ellipsoid)
    {
        if (IsGeographic)
        {
            return (x, y) => IfOnMap(x * Unit, y * Unit);
        }

        var unproject = ProjectionOn(ellipsoid);
        return (x, y) =>
        {
            var (lon, lat) = unproject(x * Unit - FalseEasting, y * Unit - FalseNorthing);
            return IfOnMap(double.RadiansToDegrees(lon), double.RadiansToDegrees(lat));
        };
    }

    /// <param name="east">Of the origin. Past half a turn, a position is off the map and not round the Earth.</param>
    private (double Lon, double Lat) IfOnMap(double east, double latitude)
    {
        var isOnMap = Math.Abs(east) <= Degrees.MaxLongitude && Math.Abs(latitude) <= Degrees.MaxLatitude;
        return isOnMap ? (Longitude + east, latitude) : (double.NaN, double.NaN);
    }

    private Unproject ProjectionOn(Ellipsoid ellipsoid) =>
        Method switch
        {
            ProjectionMethod.TransverseMercator => Cylinders.TransverseMercator(this, ellipsoid),
            ProjectionMethod.Mercator => Cylinders.Mercator(this, ellipsoid),
            ProjectionMethod.WebMercator => Cylinders.WebMercator(ellipsoid),
            ProjectionMethod.ObliqueMercatorFromEquator => Cylinders.ObliqueMercator(this, ellipsoid),
            ProjectionMethod.ObliqueMercatorFromCentre => Cylinders.ObliqueMercator(this, ellipsoid),
            ProjectionMethod.LambertConic => Cones.Lambert(this, ellipsoid),
            ProjectionMethod.Krovak => Cones.Krovak(this, ellipsoid),
            ProjectionMethod.ObliqueStereographic => Planes.ObliqueStereographic(this, ellipsoid),
            ProjectionMethod.LambertAzimuthal => Planes.LambertAzimuthal(this, ellipsoid),
            ProjectionMethod.ColombiaUrban => Planes.ColombiaUrban(this, ellipsoid),
            ProjectionMethod.NewZealandMapGrid => NewZealandMapGrid.Inverse(this, ellipsoid),
            ProjectionMethod.Albers => ProjNetProjection.Inverse("Albers_Conic_Equal_Area", this, ellipsoid),
            ProjectionMethod.Cassini => ProjNetProjection.Inverse("Cassini_Soldner", this, ellipsoid),
            ProjectionMethod.Polyconic => ProjNetProjection.Inverse("Polyconic", this, ellipsoid),
            _ => throw new InvalidOperationException($"{Method} is not a projection."),
        };
}
