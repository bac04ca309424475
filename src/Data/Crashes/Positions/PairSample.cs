using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Some rows in which a pair has coordinates, from which to judge how it is to be read.</summary>
internal sealed class PairSample
{
    /// <summary>With fewer points than this in the table's sample, the whole table is searched for more.</summary>
    private const int FewestPoints = 20;

    public PairSample(Table table, CandidatePair pair, int[] sample, DecimalMark? mark)
    {
        var pointAt = pair.Points(sample, mark);
        bool IsKnown(int row) => pair.X.Codes[row] != Column.EmptyCode && !PositionSource.IsUnknown(pointAt(row));

        Rows = Array.FindAll(sample, IsKnown);
        if (Rows.Length < FewestPoints && sample.Length < table.RowCount)
        {
            Rows = [.. Enumerable.Range(0, table.RowCount).Where(IsKnown).Take(sample.Length)];
            pointAt = pair.Points(Rows, mark);
        }

        Pair = pair;
        Points = Array.ConvertAll(Rows, row => pointAt(row));
        Xs = Array.ConvertAll(Points, point => point.X);
        Ys = Array.ConvertAll(Points, point => point.Y);
        Median = (Scatter.Of(Xs).Median, Scatter.Of(Ys).Median);
        AsWritten = new PositionSource(pair.Name, pointAt, Crs.Wgs84);
    }

    public CandidatePair Pair { get; }

    public int[] Rows { get; }

    /// <summary>One for each of <see cref="Rows"/>.</summary>
    public (double X, double Y)[] Points { get; }

    public double[] Xs { get; }

    public double[] Ys { get; }

    public (double X, double Y) Median { get; }

    /// <summary>The pair read as longitude and latitude, with nothing put right.</summary>
    public PositionSource AsWritten { get; }

    public bool IsInDegrees => 2 * Points.Count(CouldBeDegrees) >= Points.Length;

    public static bool CouldBeDegrees((double X, double Y) point) =>
        Degrees.CouldBe(point.X) && Degrees.CouldBe(point.Y);

    public PositionSource Scaled(double xDivisor, double yDivisor) =>
        AsWritten with
        {
            XScale = AxisScale.Of(Xs, xDivisor),
            YScale = AxisScale.Of(Ys, yDivisor),
        };

    /// <summary>How many of the points a source puts in a box of degrees.</summary>
    public int CountIn(Envelope box, PositionSource source) => source.CountIn(box, Points);

    /// <summary>Null unless a source clearly puts the points on the roads or in the zones.</summary>
    public double? Misfit(Surroundings? surroundings, PositionSource source) =>
        surroundings?.Misfit(source.ToPlaces(Points), Points.Length);

    /// <summary>The usual distance between two sources' places for a row. NaN if no row has both.</summary>
    public double KmBetween(PositionSource source, PositionSource other)
    {
        double KmAt(int row) =>
            source.At(row) is { } here && other.At(row) is { } there ? here.KmTo(there) : double.NaN;

        return Scatter.Of(Rows.Select(KmAt).Where(double.IsFinite)).Median;
    }
}
