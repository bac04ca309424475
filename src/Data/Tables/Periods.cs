namespace RoadRisk.Data.Tables;

/// <summary>Which of a table's distinct years or times each row is from.</summary>
internal sealed class Periods
{
    /// <summary>Of a row whose time cannot be read.</summary>
    public const int None = -1;

    private readonly int[] rankOfCode;

    /// <param name="times">For each of the column's distinct values, a number that orders it, or null.</param>
    public Periods(Column column, long?[] times)
    {
        Column = column;
        long[] ordered = [.. times.OfType<long>().Distinct().Order()];
        Count = ordered.Length;
        rankOfCode = Array.ConvertAll(times, time => time is { } known ? Array.BinarySearch(ordered, known) : None);
    }

    public Column Column { get; }

    public int Count { get; }

    /// <summary>From 0 for the earliest, or <see cref="None"/>.</summary>
    public int this[int row] => rankOfCode[Column.Codes[row]];

    public static Periods OfYears(Column column) =>
        new(column, Array.ConvertAll(column.Values, text => (long?)YearSpelling.Of(text)));

    public static Periods OfTimes(Column column, IEnumerable<DateTime?> times) =>
        new(column, [.. times.Select(time => time?.Ticks)]);

    /// <summary>For a table with one row for each site or series.</summary>
    public static Periods One(Table table) => new(new Column("", new int[table.RowCount], [""]), [0]);
}
