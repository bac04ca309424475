using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>
/// Joins ways that run through the same points on the same level, whether in opposite directions, as a routing graph
/// has them, or as plain duplicates. The carriageways of a divided road have points of their own, and are not twins.
/// </summary>
internal sealed class Twins(RoadAttributes features)
{
    /// <summary>
    /// A layer with this share of two-point lines is a diagram, whose lines only show what joins what.
    /// </summary>
    private const double DiagramShare = 0.95;

    /// <summary>
    /// Traffic is by direction if more than this share of the pairs differ in it. A few may by error.
    /// </summary>
    private const double DirectionalShare = 0.1;

    private bool isDiagram;
    private int keptApart;
    private Way[] joined = [];

    /// <summary>Whether each direction has its own traffic, and not that of the whole road.</summary>
    public bool IsTrafficByDirection { get; private set; }

    /// <summary>The roads: ways that are joined to their twins, and split at junctions.</summary>
    public List<Way> JoinAndSplit(List<Way> ways)
    {
        isDiagram = ways.Count(way => way.Points.Length == 2) >= DiagramShare * ways.Count;

        // Twins would split each other at every point. Those that overlap only in part are found once they are split.
        var pieces = Join(Way.SplitAtJunctions(Join(ways)));

        joined = [.. pieces.Where(piece => piece.Twins.Length > 0)];
        keptApart = isDiagram ? pieces.Count - pieces.DistinctBy(piece => new Course(piece, Label: null)).Count() : 0;
        var pairs = joined.Select(TrafficEachWay).Where(pair => pair is (not null, not null)).ToArray();
        IsTrafficByDirection = pairs.Count(pair => pair.Along != pair.Against) > DirectionalShare * pairs.Length;
        return pieces;
    }

    /// <summary>In both directions together.</summary>
    public double? Traffic(Way way)
    {
        if (way.Twins.Length == 0)
        {
            return features.Traffic(way.Feature);
        }

        var (along, against) = TrafficEachWay(way);
        if (along is not { } first || against is not { } second)
        {
            return along ?? against;
        }

        return IsTrafficByDirection ? first + second : Math.Max(first, second);
    }

    /// <summary>What was made of the traffic of two directions. Null if no road has a figure for both.</summary>
    public string? TrafficNote()
    {
        if (!joined.Any(way => TrafficEachWay(way) is (not null, not null)))
        {
            return null;
        }

        return IsTrafficByDirection
            ? "The two directions of a road differ in their traffic, so they were added."
            : "The two directions of a road have the same traffic, so it was taken as their total and counted once.";
    }

    public void Report(string file, ICollection<string> choices, ICollection<string> warnings)
    {
        if (joined.Length > 0)
        {
            var twins = joined.SelectMany(way => way.Twins).ToArray();
            var reversed = twins.Count(twin => twin.IsReversed);
            var counts = $"{reversed:N0} in the opposite direction, and {twins.Length - reversed:N0} in the same";
            var note =
                $"{file}: joined {Words.Count(twins.Length, "line")} to another with the same points ({counts}).";
            choices.Add($"{note} {TrafficNote()}".TrimEnd());
        }

        if (keptApart > 0)
        {
            choices.Add(
                $"{file}: kept {Words.Count(keptApart, "straight line")} apart from another between the same ends, "
                    + "as having a different length or name."
            );
        }

        var conflicts = joined.Count(HasConflictingTraffic);
        if (conflicts > 0)
        {
            warnings.Add(
                $"{file}: duplicate lines differ in their traffic on {Words.Count(conflicts, "road")}. "
                    + "The largest was taken. If they are different years, keep one year's."
            );
        }
    }

    private List<Way> Join(IEnumerable<Way> ways) =>
        [.. ways.GroupBy(way => new Course(way, LabelOf(way))).Select(twins => Merge([.. twins]))];

    /// <summary>
    /// In a diagram, a crescent and the street that it leaves are the same line. Their labels differ.
    /// </summary>
    private object? LabelOf(Way way)
    {
        if (!isDiagram || way.Points.Length > 2)
        {
            return null;
        }

        // Single precision forgives the rounding in a length that was worked out from each end.
        return features.StatedLength(way.Feature) is { } length ? (float)length : features.Name(way.Feature);
    }

    /// <summary>The road takes the first id, of those with a name if any have one, whatever the file's order.</summary>
    private Way Merge(Way[] twins)
    {
        if (twins.Length == 1)
        {
            return twins[0];
        }

        var ordered = twins
            .OrderBy(way => features.Name(way.Feature).Length == 0)
            .ThenBy(way => features.Id(way.Feature), StringComparer.Ordinal)
            .ToArray();
        var kept = ordered[0];
        var others = new List<Twin>(kept.Twins);
        foreach (var way in ordered.Skip(1))
        {
            var isReversed = !way.Points.SequenceEqual(kept.Points);
            others.Add(new Twin(way.Feature, isReversed));
            others.AddRange(way.Twins.Select(twin => twin with { IsReversed = twin.IsReversed != isReversed }));
        }

        return kept with
        {
            Twins = [.. others],
        };
    }

    private (double? Along, double? Against) TrafficEachWay(Way way) =>
        (TrafficOf(way, isReversed: false).Max(), TrafficOf(way, isReversed: true).Max());

    private bool HasConflictingTraffic(Way way) =>
        TrafficOf(way, isReversed: false).Distinct().Count() > 1
        || TrafficOf(way, isReversed: true).Distinct().Count() > 1;

    /// <summary>The known figures of the features that run one way along it.</summary>
    private IEnumerable<double?> TrafficOf(Way way, bool isReversed) =>
        way
            .Twins.Append(new Twin(way.Feature, IsReversed: false))
            .Where(twin => twin.IsReversed == isReversed)
            .Select(twin => features.Traffic(twin.Feature))
            .Where(traffic => traffic is not null);

    /// <summary>Equal for ways with the same points, level and label, in either direction.</summary>
    private readonly record struct Course(Way Way, object? Label)
    {
        public bool Equals(Course other)
        {
            var points = Way.Points;
            var others = other.Way.Points;
            return Way.Level == other.Way.Level
                && Equals(Label, other.Label)
                && (points.SequenceEqual(others) || Enumerable.Reverse(points).SequenceEqual(others));
        }

        public override int GetHashCode()
        {
            // A sum is the same from either end.
            var sum = 0;
            foreach (var point in Way.Points)
            {
                sum = unchecked(sum + HashCode.Combine(point.X, point.Y));
            }

            return HashCode.Combine(sum, Way.Level, Label);
        }
    }
}
