using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Lists the columns of a table that might be positions, from a sample of their values.</summary>
/// <param name="crs">The system that the user has named, if any.</param>
internal sealed class PairFinder(Table table, int[] sample, Crs? crs)
{
    /// <summary>A column is looked at no further unless half of this many of its texts are coordinates.</summary>
    private const int TextsAtFirstLook = 24;

    /// <summary>Every two columns are tried together, so only this many of the likeliest are.</summary>
    private const int MostUnnamedColumns = 10;

    private const int MostNumericColumns = 300;

    // How many widths from zero a coordinate must lie. With names to go by, a whole continent will do.
    private const double OffsetWithNames = 1.5;
    private const double OffsetWithoutNames = 5;

    /// <summary>Columns that only look like degrees must span no more than a large state.</summary>
    private const double WidestDegrees = 12;

    /// <summary>A cloud of crashes is seldom more than this many times as long as it is wide.</summary>
    private const double MostElongation = 8;

    /// <summary>
    /// One coordinate of a grid is nearly always larger than this, and a road's daily traffic is not.
    /// </summary>
    private const double GridSize = 1e5;

    /// <summary>The likeliest first. Pairs that are found by their values alone may share a column.</summary>
    public CandidatePair[] Find()
    {
        var pairs = PositionColumns
            .Find(table)
            .Select(usual => new CandidatePair(usual.East, usual.North, PairGrounds.UsualNames) { IsOrdered = true })
            .ToList();

        bool IsFree(Column column) => !pairs.Exists(pair => pair.Columns.Contains(column));

        var numeric = table.Columns.Where(IsFree).Where(HoldsOneCoordinate).Take(MostNumericColumns);
        var axes = numeric.Select(SampleOf).ToArray();
        pairs.AddRange(ByNames(axes));

        var others = table.Columns.Where(IsFree).Except(axes.Select(axis => axis.Column)).ToArray();
        pairs.AddRange(others.Select(HoldingBoth).OfType<CandidatePair>());

        var unnamed = Array.FindAll(axes, axis => IsFree(axis.Column));
        pairs.AddRange(ByValues(unnamed.Where(axis => axis.CouldBeDegrees)));
        pairs.AddRange(ByValues(unnamed.Where(axis => axis.CouldBeOnGrid)));
        return [.. pairs.Where(pair => !AxisWords.SaysOtherThing(pair.X)).OrderByDescending(pair => pair.Grounds)];
    }

    /// <summary>A column with both coordinates, in the order that its cells or its name state, if they do.</summary>
    public static CandidatePair WithStatedOrder(CandidatePair pair, int[] sample)
    {
        var texts = sample.Select(row => pair.X[row]).Where(HasBoth);
        if (texts.Take(TextsAtFirstLook).All(CoordinateSpelling.StatesOrder))
        {
            return pair with { IsOrdered = true };
        }

        var isNorthFirst = AxisWords.SaysNorthFirst(pair.X);
        return pair with { IsOrdered = isNorthFirst is not null, IsReversed = isNorthFirst == true };
    }

    private static IEnumerable<CandidatePair> ByNames(AxisSample[] axes)
    {
        var possible = Array.FindAll(axes, axis => axis.HasFractions || !Degrees.CouldBe(axis.Scatter.Median));
        foreach (var east in possible)
        {
            foreach (var north in possible)
            {
                if (BearOutNames(east, north) && AxisWords.ArePartners(east.Column, north.Column))
                {
                    yield return new CandidatePair(east.Column, north.Column, PairGrounds.NamesAndValues)
                    {
                        IsOrdered = true,
                    };
                }
            }
        }
    }

    private static bool BearOutNames(AxisSample east, AxisSample north)
    {
        var larger = Math.Max(east.Scatter.Size, north.Scatter.Size);
        if (Degrees.CouldBe(larger))
        {
            return larger > 1 && (east.Scatter.IsOffset(OffsetWithNames) || north.Scatter.IsOffset(OffsetWithNames));
        }

        return larger >= GridSize;
    }

    private static bool IsCloud(Scatter x, Scatter y)
    {
        var offsetAxes = new[] { x, y }.Count(axis => axis.IsOffset(OffsetWithoutNames) && axis.Size > 1);
        var widest = Math.Max(x.Width, y.Width);
        var isRound = widest <= MostElongation * Math.Min(x.Width, y.Width);
        if (!Degrees.CouldBe(x.Median))
        {
            return offsetAxes > 0 && isRound && Math.Max(x.Size, y.Size) >= GridSize;
        }

        // Near Greenwich or the equator only one axis is far from zero. Along one road, the cloud is not round.
        var hasLatitude = Math.Min(x.Size, y.Size) <= Degrees.MaxLatitude;
        return hasLatitude && widest <= WidestDegrees && (offsetAxes == 2 || (offsetAxes == 1 && isRound));
    }

    private static bool HalfOf(Column column, Func<string, bool> test)
    {
        var texts = column.Values.Where(text => !NumberSpelling.IsMissing(text)).Take(TextsAtFirstLook).ToArray();
        return texts.Length > 0 && 2 * texts.Count(test) >= texts.Length;
    }

    private static bool HasBoth(string text)
    {
        var (x, y) = CoordinateSpelling.Both(text);
        return double.IsFinite(x + y);
    }

    private static bool HoldsOneCoordinate(Column column) =>
        HalfOf(column, text => double.IsFinite(CoordinateSpelling.One(text)));

    /// <summary>Without a name to go by, 12:30:15 is a time.</summary>
    private static bool IsUnmistakable(AxisSample axis) =>
        HalfOf(axis.Column, text => NumberSpelling.Of(text).IsNumber || CoordinateSpelling.IsMarkedAsAngle(text));

    private static bool SaysEastThenNorth(Column x, Column y) =>
        AxisWords.SayDegrees(x, y)
        || (HalfOf(y, CoordinateSpelling.IsLatitude) && !HalfOf(x, CoordinateSpelling.IsLatitude));

    private AxisSample SampleOf(Column column) =>
        new(column, Array.ConvertAll(sample, row => CoordinateSpelling.One(column[row])));

    private CandidatePair? HoldingBoth(Column column)
    {
        if (!HalfOf(column, HasBoth))
        {
            return null;
        }

        var points = Array.ConvertAll(sample, row => CoordinateSpelling.Both(column[row]));
        var first = new AxisSample(column, Array.ConvertAll(points, point => point.X));
        var second = new AxisSample(column, Array.ConvertAll(points, point => point.Y));
        var pair = WithStatedOrder(new CandidatePair(column, column, PairGrounds.NamesAndValues), sample);
        var areDegrees = first.CouldBeDegrees && second.CouldBeDegrees;
        var isHinted = pair.IsOrdered || (areDegrees && AxisWords.SaysPosition(column));
        if (isHinted && BearOutNames(first, second))
        {
            return pair;
        }

        var couldBe = areDegrees || (first.CouldBeOnGrid && second.CouldBeOnGrid);
        return couldBe ? pair with { Grounds = GroundsOf(first, second) } : null;
    }

    private IEnumerable<CandidatePair> ByValues(IEnumerable<AxisSample> axes)
    {
        var tightestFirst = axes.Where(IsUnmistakable).OrderBy(axis => axis.Scatter.Width / axis.Scatter.Size);
        var likeliest = tightestFirst.Take(MostUnnamedColumns).OrderBy(IndexOf).ToArray();
        var pairs = likeliest.SelectMany((x, index) => likeliest.Skip(index + 1).Select(y => (X: x, Y: y)));
        return pairs
            .Where(pair => !pair.X.Repeats(pair.Y))
            .OrderBy(pair => IndexOf(pair.Y) - IndexOf(pair.X))
            .Select(pair => Unnamed(pair.X, pair.Y));
    }

    private CandidatePair Unnamed(AxisSample x, AxisSample y)
    {
        var grounds = GroundsOf(x, y);
        if (SaysEastThenNorth(y.Column, x.Column))
        {
            return new CandidatePair(y.Column, x.Column, grounds) { IsOrdered = true };
        }

        return new CandidatePair(x.Column, y.Column, grounds) { IsOrdered = SaysEastThenNorth(x.Column, y.Column) };
    }

    /// <summary>Large whole numbers are more often serial numbers than a grid, unless a grid has been named.</summary>
    private PairGrounds GroundsOf(AxisSample x, AxisSample y)
    {
        var areMeasured = (x.HasFractions && y.HasFractions) || crs is { IsDegrees: false };
        return areMeasured && IsCloud(x.Scatter, y.Scatter) ? PairGrounds.Values : PairGrounds.Faint;
    }

    private int IndexOf(AxisSample axis) => Array.IndexOf(table.Columns, axis.Column);
}
