using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>One way to a row's position: the points of a GIS layer, or a pair of columns.</summary>
/// <param name="Name">Completes "the axes of…".</param>
/// <param name="Point">A row's coordinates as the file has them.</param>
internal sealed record PositionSource(string Name, Func<int, (double X, double Y)> Point, Crs Crs)
{
    /// <summary>
    /// It takes this many different points with decimals to show that whole degrees are out of place.
    /// </summary>
    private const int FewestFinePoints = 10;

    /// <summary>A meridian is crossed if other crashes come within this many degrees of it.</summary>
    private const double NearMeridian = 0.5;

    // Chance puts a couple of crashes exactly on a meridian, or one in a hundred where positions are rounded.
    private const int FewOnMeridian = 2;
    private const int CrashesPerCoincidence = 100;

    /// <summary>No grid's coordinates reach this, even with the zone's number put before an easting.</summary>
    private const double BeyondGrids = 4e7;

    private static readonly double[] Blanks = [0, -1];

    /// <summary>The file has its axes the wrong way round throughout.</summary>
    public bool IsSwapped { get; init; }

    public AxisScale XScale { get; init; } = AxisScale.AsWritten;

    public AxisScale YScale { get; init; } = AxisScale.AsWritten;

    /// <summary>The middle of the file's coordinates, once it has been <see cref="Screened"/>.</summary>
    private (double East, double North) Typical { get; init; }

    /// <summary>Those of the longitudes 0 and −1 that stand for an unknown x in this file.</summary>
    private double[] XCodes { get; init; } = [];

    /// <summary>Positions have decimals as a rule, so that one in whole degrees is a placeholder.</summary>
    private bool IsFine { get; init; }

    /// <summary>Empty, zero, −1, or a run of sevens, eights or nines such as FARS's 99.9999.</summary>
    public static bool IsCode(double value) => double.IsNaN(value) || IsBlank(value) || IsFiller(value);

    /// <summary>Whether either coordinate is a code, whatever file it is in.</summary>
    public static bool IsUnknown((double X, double Y) point)
    {
        if (double.IsNaN(point.X) || IsFiller(point.X) || IsCode(point.Y))
        {
            return true;
        }

        // Longitudes 0 and −1 run through England, France and Spain, so only on a grid is such an x always a code.
        return IsBlank(point.X) && !Degrees.CouldBe(point.Y);
    }

    /// <summary>This source, knowing which values are placeholders among points such as these.</summary>
    public PositionSource Screened((double X, double Y)[] points)
    {
        var coordinates = Array.ConvertAll(points, Coordinates);
        var easts = Scatter.Of(coordinates.Select(point => point.East));
        var norths = Scatter.Of(coordinates.Select(point => point.North));
        var centred = this with { Typical = (easts.Median, norths.Median) };
        if (!Crs.IsDegrees)
        {
            return centred;
        }

        var distinct = points.Distinct().ToArray();
        var fine = distinct.Count(point => !AreWholeDegrees(point));
        return centred with
        {
            XCodes = Array.FindAll(Blanks, blank => IsCodeAmong(blank, points)),
            IsFine = fine >= FewestFinePoints && 2 * fine > distinct.Length,
        };
    }

    /// <summary>Null if the row has no position here, or one that is nowhere on Earth.</summary>
    public Place? At(int row)
    {
        var point = Point(row);
        return WhyUnusable(point) is null ? ToPlace(point) : null;
    }

    /// <summary>The remark for a point that is a code or a placeholder. Null for any other.</summary>
    public string? WhyUnusable((double X, double Y) point)
    {
        if (IsUnknown(point) || XCodes.Contains(point.X))
        {
            return PositionReader.Missing;
        }

        return IsFine && AreWholeDegrees(point) ? PositionReader.WholeDegrees : null;
    }

    /// <summary>What had to be mended in this point in particular, if anything.</summary>
    public string? RemarkOn((double X, double Y) point) => XScale.RemarkOn(point.X) ?? YScale.RemarkOn(point.Y);

    /// <summary>A point of the file in the units and the order of <see cref="Crs"/>.</summary>
    public (double East, double North) Coordinates((double X, double Y) point)
    {
        var x = XScale.Apply(point.X);
        var y = YScale.Apply(point.Y);
        return IsSwapped ? (y, x) : (x, y);
    }

    /// <summary>Null unless a coordinate is so large that it must have lost its decimal mark.</summary>
    public Place? WithMarkRestored(double east, double north)
    {
        var isEastLost = Math.Abs(east) > (Crs.IsDegrees ? Degrees.MaxLongitude : BeyondGrids);
        var isNorthLost = Math.Abs(north) > (Crs.IsDegrees ? Degrees.MaxLatitude : BeyondGrids);

        // Within a degree of Greenwich, nothing shows where a lost mark belongs.
        if (!(isEastLost || isNorthLost) || (isEastLost && Math.Abs(Typical.East) < 1))
        {
            return null;
        }

        return Crs.ToPlace(
            isEastLost ? AxisScale.ShiftedTo(Typical.East, east) : east,
            isNorthLost ? AxisScale.ShiftedTo(Typical.North, north) : north
        );
    }

    /// <summary>Null if it is nowhere on Earth.</summary>
    public Place? ToPlace((double X, double Y) point)
    {
        var (east, north) = Coordinates(point);
        return Crs.ToPlace(east, north);
    }

    /// <summary>Those of the points that are somewhere on Earth.</summary>
    public Place[] ToPlaces(IEnumerable<(double X, double Y)> points) => [.. points.Select(ToPlace).OfType<Place>()];

    /// <summary>How many of the points it puts in a box of degrees.</summary>
    public int CountIn(Envelope box, (double X, double Y)[] points) =>
        ToPlaces(points).Count(place => box.Contains(place.Lon, place.Lat));

    private static bool IsCodeAmong(double blank, (double X, double Y)[] points)
    {
        var count = points.Count(point => point.X == blank);
        if (count > FewOnMeridian && count * CrashesPerCoincidence > points.Length)
        {
            // A whole file on the meridian of −1 is likelier to be a rounded position than a code.
            return blank == 0 || count < points.Length;
        }

        var others = points.Select(point => point.X).Where(x => x != blank).ToArray();
        return others.Length > 0 && (blank < others.Min() - NearMeridian || blank > others.Max() + NearMeridian);
    }

    private static bool IsBlank(double value) => value is 0 or -1;

    private static bool IsFiller(double value)
    {
        var size = Math.Abs(value);
        var isFarsCode = size is 77.7777 or 88.8888 or 99.9999 or 777.7777 or 888.8888 or 999.9999;
        var isAllNines = size is 999 or 9999 or 99999 or 999999 or 9999999 or 99999999 or 999999999;
        return isFarsCode || isAllNines;
    }

    private bool AreWholeDegrees((double X, double Y) point)
    {
        var (east, north) = Coordinates(point);
        return double.IsInteger(east) && double.IsInteger(north) && Degrees.CouldBe(north);
    }
}
