using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <summary>What longitudes and latitudes can be, and how they are written.</summary>
internal static class Degrees
{
    public const double MaxLongitude = 180;
    public const double MaxLatitude = 90;

    // Public roads run from Tierra del Fuego to the North Cape and Alaska's north coast.
    private const double SouthernmostRoad = -56;
    private const double NorthernmostRoad = 72;

    /// <summary>What is left of a whole number after it has been through binary fractions.</summary>
    private const double Rounding = 1e-6;

    /// <summary>Whether a coordinate is small enough to be in degrees, on one axis or the other.</summary>
    public static bool CouldBe(double coordinate) => Math.Abs(coordinate) <= MaxLongitude;

    public static bool HasRoadsAt(double latitude) => latitude is >= SouthernmostRoad and <= NorthernmostRoad;

    /// <summary>Whether it takes more than this many decimals to write a coordinate.</summary>
    public static bool IsFinerThan(double coordinate, int decimals)
    {
        var shifted = coordinate * Math.Pow(10, decimals);
        return Math.Abs(shifted - Math.Round(shifted)) > Rounding;
    }

    /// <summary>Such as "30.30000° N 97.72081° W".</summary>
    public static string Spell(Place place)
    {
        var northOrSouth = place.Lat < 0 ? 'S' : 'N';
        var eastOrWest = place.Lon < 0 ? 'W' : 'E';
        return $"{Math.Abs(place.Lat):F5}° {northOrSouth} {Math.Abs(place.Lon):F5}° {eastOrWest}";
    }
}
