using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Companions;

/// <summary>A column of a table of crashes to which other tables might refer, with its rows indexed by value.</summary>
internal sealed class JoinKey
{
    /// <summary>Bounds the work on a table with many columns of serial numbers.</summary>
    private const int MostKeys = 5;

    /// <summary>The share of its rows in which a key may repeat the value of a different crash.</summary>
    private const double MostClashes = 0.1;

    private readonly Dictionary<string, int> firstRows = new(StringComparer.OrdinalIgnoreCase);
    private readonly int[] nextRows;

    private JoinKey(CrashTable crashes, Column column, bool isId)
    {
        Crashes = crashes;
        Column = column;
        IsId = isId;
        IsSmall = IdValues.AreSmallNumbers(column);
        nextRows = RowOrder.Unset(column.Codes.Length);
        for (var row = column.Codes.Length - 1; row >= 0; row--)
        {
            if (IdValues.IsSound(column[row]))
            {
                nextRows[row] = FirstRowOf(column[row]);
                firstRows[IdValues.Plain(column[row])] = row;
            }
        }
    }

    public CrashTable Crashes { get; }

    public Column Column { get; }

    /// <summary>It is the table's crash id, or a part of that.</summary>
    public bool IsId { get; }

    /// <summary>Its values are small whole numbers, which any column of numbers could match.</summary>
    public bool IsSmall { get; }

    public int DistinctCount => firstRows.Count;

    public static JoinKey[] Of(CrashTable crashes)
    {
        var parts = IdPartsOf(crashes);
        var serial = parts.MaxBy(part => part.Values.Length);
        return [.. ColumnsOf(crashes).Select(column => new JoinKey(crashes, column, ReferenceEquals(column, serial)))];
    }

    /// <summary>The crash's id, and other columns that could be one.</summary>
    public static Column[] ColumnsOf(CrashTable crashes)
    {
        var table = crashes.Table;
        var serial = IdPartsOf(crashes).OrderByDescending(part => part.Values.Length).Take(1);
        var others = crashes
            .IdCandidates.Ranked.Where(candidate => candidate.Value.Repeats.Disagreeing <= MostClashes * table.RowCount)
            .Select(candidate => candidate.Columns[0]);
        return [.. serial.Concat(others).Distinct().Take(MostKeys)];
    }

    /// <summary>The columns of the crash's id, as far as that can be told without a question.</summary>
    public static Column[] IdPartsOf(CrashTable crashes)
    {
        var keys = crashes.Options.Id?.Split(',').Select(ColumnNames.Key).ToArray() ?? [];
        var named = crashes.Table.Usual(keys);
        return named.Length > 0 ? named : crashes.IdCandidates.Likeliest?.Parts ?? [];
    }

    /// <summary>-1 if no row has the id.</summary>
    public int FirstRowOf(string id) => firstRows.GetValueOrDefault(IdValues.Plain(id), -1);

    /// <summary>The next row with the same value, or -1.</summary>
    public int NextRow(int row) => nextRows[row];
}
