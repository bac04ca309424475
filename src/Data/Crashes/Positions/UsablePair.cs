using RoadRisk.Data.Geo;
using RoadRisk.Data.Roles;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>A pair that can be read, and so may be the crashes' position.</summary>
internal sealed record UsablePair(PairSample Sample, PairReading Reading, PositionSource Source)
{
    /// <summary>Two pairs are of the same spot if they are usually as close as a geocoder and a GPS are.</summary>
    private const double AgreeKm = 0.25;

    /// <summary>Degrees with no more decimals than this are good only to a kilometre.</summary>
    private const int CoarseDecimals = 2;

    private const double CoarseAgreeKm = 1.5;

    /// <summary>It takes this many points to show that they are rounded.</summary>
    private const int FewestCoarsePoints = 10;

    /// <summary>Its degrees are rounded too far to tell one road from another.</summary>
    public bool IsCoarse { get; } = Source.Crs.IsDegrees && AreCoarse([.. Sample.Points.Select(Source.Coordinates)]);

    public CandidatePair Pair => Sample.Pair;

    /// <summary>The --x and --y that read it in this way.</summary>
    public Answer[] Answers => Pair.Answers(Source.IsSwapped, Source.XScale.Divisor, Source.YScale.Divisor);

    /// <summary>Pairs that are never filled in together agree too: they are the layouts of different years.</summary>
    public bool AgreesWith(PositionSource other, bool isOtherCoarse)
    {
        var km = Sample.KmBetween(Source, other);
        var limit = IsCoarse || isOtherCoarse ? CoarseAgreeKm : AgreeKm;
        return double.IsNaN(km) || km <= limit;
    }

    public bool AgreesWith(UsablePair other) => AgreesWith(other.Source, other.IsCoarse);

    /// <summary>Whether it may give the position of a row in which another pair has none.</summary>
    public bool CanStandInFor(UsablePair other) =>
        Reading.IsFirm && !Pair.Columns.Intersect(other.Pair.Columns).Any() && AgreesWith(other);

    private static bool AreCoarse((double East, double North)[] points)
    {
        static bool IsFinerThan((double East, double North) point, int decimals) =>
            Degrees.IsFinerThan(point.East, decimals) || Degrees.IsFinerThan(point.North, decimals);

        if (!Array.Exists(points, point => IsFinerThan(point, decimals: 0)))
        {
            return points.Length >= FewestCoarsePoints;
        }

        var distinct = points.Distinct().ToArray();
        var fine = distinct.Count(point => IsFinerThan(point, CoarseDecimals));
        return distinct.Length >= FewestCoarsePoints && 2 * fine < distinct.Length;
    }
}
