using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes;

/// <summary>One way to a row's position: the points of a GIS layer, or a pair of columns.</summary>
/// <param name="Name">Completes "the axes of…".</param>
/// <param name="Point">A row's coordinates as the file has them.</param>
internal sealed record PositionSource(string Name, Func<int, (double X, double Y)> Point, Crs Crs)
{
    /// <summary>The file has its axes the wrong way round throughout.</summary>
    public bool IsSwapped { get; init; }

    /// <summary>Empty, zero, −1, or a run of sevens, eights or nines such as FARS's 99.9999.</summary>
    public static bool IsUnknown((double X, double Y) point)
    {
        if (double.IsNaN(point.X + point.Y) || IsFiller(point.X) || IsFiller(point.Y) || IsBlank(point.Y))
        {
            return true;
        }

        // Longitudes 0 and −1 run through England, France and Spain, so only on a grid is such an x a code.
        return IsBlank(point.X) && !Degrees.CouldBe(point.Y);
    }

    /// <summary>Null if the row has no position here, or one that is nowhere on Earth.</summary>
    /// <param name="swap">Read this row the other way round from the rest.</param>
    public Place? At(int row, bool swap = false)
    {
        var point = Point(row);
        if (IsUnknown(point))
        {
            return null;
        }

        return swap == IsSwapped ? Crs.ToPlace(point.X, point.Y) : Crs.ToPlace(point.Y, point.X);
    }

    private static bool IsBlank(double value) => value is 0 or -1;

    private static bool IsFiller(double value)
    {
        var size = Math.Abs(value);
        var isFarsCode = size is 77.7777 or 88.8888 or 99.9999 or 777.7777 or 888.8888 or 999.9999;
        var isAllNines = size is 999 or 9999 or 99999 or 999999 or 9999999;
        return isFarsCode || isAllNines;
    }
}
