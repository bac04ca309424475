namespace RoadRisk.Data.Geo;

/// <summary>How far longitude and latitude run to either side of zero.</summary>
internal static class Degrees
{
    public const double MaxLongitude = 180;
    public const double MaxLatitude = 90;

    /// <summary>Whether a coordinate is small enough to be in degrees, on one axis or the other.</summary>
    public static bool CouldBe(double coordinate) => Math.Abs(coordinate) <= MaxLongitude;
}
