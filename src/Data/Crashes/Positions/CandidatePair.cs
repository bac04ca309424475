using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Why columns are thought to be a position, from the weakest reason to the strongest.</summary>
internal enum PairGrounds
{
    /// <summary>Their values could be coordinates, but count only if they land on the roads or in the zones.</summary>
    Faint,
    Values,
    NamesAndValues,
    UsualNames,
    Option,
}

/// <summary>Two columns that may be a position, or one column twice if it holds both coordinates.</summary>
internal sealed record CandidatePair(Column X, Column Y, PairGrounds Grounds)
{
    /// <summary>An option, the names or the cells say that <see cref="X"/> runs east.</summary>
    public bool IsOrdered { get; init; }

    /// <summary>In a column with both coordinates, the second is to be read as X.</summary>
    public bool IsReversed { get; init; }

    /// <summary>What an option says that the values must be divided by.</summary>
    public (double X, double Y)? Divisors { get; init; }

    public bool IsOneColumn => ReferenceEquals(X, Y);

    public Column[] Columns => IsOneColumn ? [X] : [X, Y];

    public string Name => IsOneColumn ? X.Name : $"{X.Name} and {Y.Name}";

    /// <summary>At most about this many rows, spread evenly through the table.</summary>
    public static int[] SampleRows(Table table, int most)
    {
        return [.. RowOrder.Sample(table.RowCount, most)];
    }

    /// <summary>Each row's coordinates as the file has them. A cell is parsed only when it is asked for.</summary>
    /// <param name="sample">The rows from which to tell what a mark in 430,464 means.</param>
    public Func<int, (double X, double Y)> Points(int[] sample, DecimalMark? chosen)
    {
        if (IsOneColumn)
        {
            return BothAt;
        }

        var sizes = Array.ConvertAll(Columns, column => SizeOf(column, sample));
        var isOnGrid = sizes.Max() > Degrees.MaxLongitude || sizes.Min() > Degrees.MaxLatitude;
        var xMark = chosen ?? (isOnGrid ? MarkOnGrid(X, sample) : null);
        var yMark = chosen ?? (isOnGrid ? MarkOnGrid(Y, sample) : null);
        return row => (CoordinateSpelling.One(X[row], xMark), CoordinateSpelling.One(Y[row], yMark));
    }

    /// <summary>The --x and --y that read these columns in this way.</summary>
    public Answer[] Answers(bool swap = false, double xDivisor = 1, double yDivisor = 1)
    {
        var x = CrashPositions.Spell(X, PartOf(isSecond: IsReversed), xDivisor);
        var y = CrashPositions.Spell(Y, PartOf(isSecond: !IsReversed), yDivisor);
        return [new Answer("x", swap ? y : x), new Answer("y", swap ? x : y)];
    }

    /// <summary>As they would be typed.</summary>
    public string Flags(bool swap = false, double xDivisor = 1, double yDivisor = 1) =>
        string.Join(' ', Answers(swap, xDivisor, yDivisor).Select(answer => answer.AsFlag()));

    private static double SizeOf(Column column, int[] sample)
    {
        var values = sample.Select(row => CoordinateSpelling.One(column[row]));
        return Scatter.Of(values.Where(value => !PositionSource.IsCode(value))).Size;
    }

    /// <summary>
    /// The mark that most cells prove. If none does, a lone mark groups thousands, as grids are large.
    /// </summary>
    private static DecimalMark? MarkOnGrid(Column column, int[] sample)
    {
        var spellings = Array.ConvertAll(sample, row => NumberSpelling.Of(column[row]));
        var proofs = spellings.Select(spelling => spelling.Proof).OfType<DecimalMark>().ToArray();
        if (proofs.Length > 0)
        {
            return proofs.CountBy(mark => mark).MaxBy(mark => mark.Value).Key;
        }

        var hasCommas = Array.Exists(sample, row => column[row].Contains(','));
        return hasCommas ? DecimalMark.Point : DecimalMark.Comma;
    }

    private int? PartOf(bool isSecond)
    {
        if (!IsOneColumn)
        {
            return null;
        }

        return isSecond ? 2 : 1;
    }

    private (double X, double Y) BothAt(int row)
    {
        var (first, second) = CoordinateSpelling.Both(X[row]);
        return IsReversed ? (second, first) : (first, second);
    }
}
