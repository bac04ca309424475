using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Companions;

/// <summary>A column of one table whose values are the ids in a table of crashes.</summary>
internal sealed class TableLink
{
    /// <summary>A column none of whose sampled values is an id is not looked at further.</summary>
    private const int ProbedValues = 2000;

    /// <summary>Either table may cover more years or a wider area, but this much of one must be in the other.</summary>
    private const double LeastOverlap = 0.5;

    private const double NearlyAll = 0.9;

    /// <summary>Ages and codes have fewer distinct values than this.</summary>
    private const int MostAges = 125;

    // What is added to the overlap, from 0 to 1, in a link's score. Each can settle a close call.
    private const double NameBonus = 1.5;
    private const double IdBonus = 0.25;

    /// <summary>For each of the column's distinct values, the first row of the crashes that has it, or -1.</summary>
    private readonly int[] firstRows;

    private TableLink(Column column, JoinKey key)
    {
        Column = column;
        Key = key;
        firstRows = Array.ConvertAll(column.Values, id => IdValues.IsSound(id) ? key.FirstRowOf(id) : -1);

        double shared = firstRows.Count(row => row >= 0);
        Contained = shared / column.Values.Count(IdValues.IsSound);
        Covered = Math.Min(1, shared / key.DistinctCount);
    }

    public Column Column { get; }

    public JoinKey Key { get; }

    public CrashTable Crashes => Key.Crashes;

    /// <summary>The share of the column's ids that the crashes have.</summary>
    public double Contained { get; }

    /// <summary>The share of the crashes' ids that the column has.</summary>
    public double Covered { get; }

    /// <summary>Several rows refer to one crash, as those of people or vehicles do.</summary>
    public bool HasRepeats => Column.Values.Length <= Column.Codes.Length;

    public bool IsNamedAlike => Column.Key == Key.Column.Key || IdNames.HintOf(Column.Key) >= IdHint.Likely;

    /// <summary>Two tables' row numbers overlap, whatever their rows are.</summary>
    private bool IsRowNumber => IdNames.HintOf(Column.Key) < IdHint.Likely && IdValues.IsRowNumber(Column);

    private double Score => Contained * Covered + (IsNamedAlike ? NameBonus : 0) + (Key.IsId ? IdBonus : 0);

    /// <summary>Null if the table does not refer to these crashes.</summary>
    /// <exception cref="InputException">Two of its columns fit equally, and would join different rows.</exception>
    public static TableLink? Find(Table table, JoinKey[] keys)
    {
        var links = keys.SelectMany(key =>
            table.Columns.Where(column => MayRefer(column, key)).Select(column => new TableLink(column, key))
        );
        var ranked = links
            .Where(link => link.IsPlausible())
            .OrderBy(link => link.IsRowNumber)
            .ThenByDescending(link => link.Score)
            .ToArray();
        if (ranked is not [var best, .. var rest])
        {
            return null;
        }

        var close = rest.Where(link => !link.IsRowNumber && best.Score - link.Score < Contest.ClearLead);
        if (close.FirstOrDefault(link => !link.JoinsAs(best)) is { } rival)
        {
            throw table.Error(
                $"its rows could go with those of {best.Crashes.Table.File} by {best.Describe()}, or by "
                    + $"{rival.Describe()}. Rename the right column, in both files, to crash_id."
            );
        }

        return best;
    }

    public string Describe() => Column.Name == Key.Column.Name ? Column.Name : $"{Column.Name} = {Key.Column.Name}";

    /// <summary>The first row of the crashes with this row's id, or -1.</summary>
    public int FirstMatchOf(int row) => firstRows[Column.Codes[row]];

    /// <summary>Whether nearly every shared id has a row, and a row of the crashes, that agree.</summary>
    public bool AgreesOn(Func<int, int, bool> agree)
    {
        var isConfirmed = new bool[Column.Values.Length];
        for (var row = 0; row < Column.Codes.Length; row++)
        {
            for (
                var match = FirstMatchOf(row);
                match >= 0 && !isConfirmed[Column.Codes[row]];
                match = Key.NextRow(match)
            )
            {
                isConfirmed[Column.Codes[row]] = agree(row, match);
            }
        }

        return isConfirmed.AsSpan().Count(true) >= NearlyAll * firstRows.Count(row => row >= 0);
    }

    private static bool MayRefer(Column column, JoinKey key) =>
        RowOrder
            .Sample(column.Values.Length, ProbedValues)
            .Select(code => column.Values[code])
            .Any(id => IdValues.IsSound(id) && key.FirstRowOf(id) >= 0);

    private bool IsPlausible()
    {
        if (IsRowNumber)
        {
            return IsNamedAlike && Contained >= 1 && Covered >= 1;
        }

        if (Key.IsSmall && !IsNamedAlike)
        {
            return Contained >= NearlyAll && (Covered >= LeastOverlap || Column.Values.Length > MostAges);
        }

        // A column with one value, such as a year, could match one crash's number.
        var isVaried = IsNamedAlike || Column.Values.Length > MostAges || Covered >= 1 - NearlyAll;
        return isVaried && Math.Max(Contained, Covered) >= LeastOverlap;
    }

    private bool JoinsAs(TableLink other) =>
        Enumerable.Range(0, Column.Codes.Length).All(row => FirstMatchOf(row) == other.FirstMatchOf(row));
}
