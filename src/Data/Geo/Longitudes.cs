namespace RoadRisk.Data.Geo;

/// <summary>Arithmetic on degrees that go round the Earth.</summary>
internal static class Longitudes
{
    public const double FullTurn = 2 * Degrees.MaxLongitude;

    /// <summary>The same direction, between -180 and 180.</summary>
    public static double Wrap(double degrees) =>
        Math.Abs(degrees) <= Degrees.MaxLongitude ? degrees : Math.IEEERemainder(degrees, FullTurn);
}
