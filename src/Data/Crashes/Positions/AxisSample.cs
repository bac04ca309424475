using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>What a sample of one column's values says of it as a coordinate.</summary>
internal sealed class AxisSample
{
    /// <summary>
    /// Degrees with this many decimals are good to 100 m. Measurements seldom have more, and positions do.
    /// </summary>
    private const int MeasurementDecimals = 3;

    /// <summary>
    /// Grids put their origin well away, so that coordinates are larger than this and smaller than a stamp.
    /// </summary>
    private const double SmallestOnGrid = 1e4;

    private const double LargestOnGrid = 1e9;

    // Dates written as 20240131.
    private const double EarliestDate = 1900_00_00;
    private const double LatestDate = 2100_00_00;

    /// <summary>Fewer values than this cannot show a cloud.</summary>
    private const int FewestValues = 3;

    /// <summary>With more rows than this to each value, large numbers are postcodes or the like.</summary>
    private const int MostRowsPerValue = 10;

    private readonly double[] known;

    /// <param name="values">One for each sampled row.</param>
    public AxisSample(Column column, double[] values)
    {
        Column = column;
        Values = values;
        known = Array.FindAll(values, value => !PositionSource.IsCode(value));
        Scatter = Scatter.Of(known);
        HasFractions = Most(value => !double.IsInteger(value));

        var distinct = known.Distinct().Count();
        var isFine = Most(value => Degrees.IsFinerThan(value, MeasurementDecimals));
        CouldBeDegrees = distinct >= FewestValues && isFine && Degrees.CouldBe(Scatter.Median);

        var isVaried = distinct >= FewestValues && distinct * MostRowsPerValue >= known.Length;
        var isLarge = Scatter.Size is >= SmallestOnGrid and < LargestOnGrid;
        CouldBeOnGrid = isVaried && isLarge && (HasFractions || !IsSerialOrDate());
    }

    public Column Column { get; }

    public double[] Values { get; }

    public Scatter Scatter { get; }

    public bool HasFractions { get; }

    public bool CouldBeDegrees { get; }

    public bool CouldBeOnGrid { get; }

    /// <summary>Whether two columns are one coordinate twice, such as the latitudes of a start and an end.</summary>
    public bool Repeats(AxisSample other)
    {
        const double ShareOfWidth = 0.1;
        var gaps = Values.Zip(other.Values, (mine, theirs) => Math.Abs(mine - theirs)).Where(double.IsFinite);
        return Scatter.Of(gaps).Median <= ShareOfWidth * Scatter.Width;
    }

    private bool Most(Func<double, bool> test) => 2 * known.Count(test) > known.Length;

    private bool IsSerialOrDate()
    {
        var onlyRises = known.Zip(known.Skip(1)).All(step => step.First <= step.Second);
        return onlyRises || (Scatter.Low > EarliestDate && Scatter.High < LatestDate);
    }
}
