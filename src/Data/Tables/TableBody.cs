using System.Runtime.CompilerServices;

namespace RoadRisk.Data.Tables;

/// <summary>Collects the rows below a header into columns.</summary>
internal sealed class TableBody(string file, RawRow header, LeftOutRows leftOut)
{
    private readonly ColumnBuilder[] columns = Array.ConvertAll(header.Cells, _ => new ColumnBuilder());
    private readonly int named = Array.FindLastIndex(header.Cells, name => name.Length > 0) + 1;
    private readonly List<int> numbers = [];

    /// <summary>The numbers of the rows that stop before the header does.</summary>
    public List<int> ShortRows { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RawRow row)
    {
        var cells = row.Cells;
        if (row.Filled == 1 && header.Filled > 2)
        {
            leftOut.Add(row.Number, "with only one cell, such as a note");
            return;
        }

        if (cells.Length >= named && cells.AsSpan(0, named).SequenceEqual(header.Cells.AsSpan(0, named)))
        {
            leftOut.Add(row.Number, "repeating the header");
            return;
        }

        if (cells.Length > columns.Length && cells.AsSpan(columns.Length).ContainsAnyExcept(""))
        {
            throw new InputException(
                $"{file}, row {row.Number} has {cells.Length} cells, but the header in row {header.Number} has {columns.Length}. Put quotes around any text or number that contains the separator.");
        }

        if ((long)numbers.Count * columns.Length > Limits.Cells)
        {
            throw new InputException($"{file} has more than the limit of {Limits.Cells:N0} cells. Remove the columns that aren't needed.");
        }

        if (cells.Length < named)
        {
            ShortRows.Add(row.Number);
        }

        numbers.Add(row.Number);
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i].Add(i < cells.Length ? cells[i] : "");
        }
    }

    /// <param name="fallbackNames">Names for the columns whose header cell is blank.</param>
    public Table Build(string[] fallbackNames, char? separator)
    {
        if (numbers.Count == 0)
        {
            throw new InputException($"{file} has no rows of data below row {header.Number}.");
        }

        var built = new List<Column>();
        for (var i = 0; i < columns.Length; i++)
        {
            var name = (header.Cells[i].Length > 0 ? header.Cells[i] : fallbackNames.ElementAtOrDefault(i) ?? "").Replace('\n', ' ');
            if (name.Length > 0 || !columns[i].IsBlank)
            {
                built.Add(columns[i].Build(name.Length > 0 ? name : $"number {i + 1}") with { IsUnnamed = name.Length == 0 });
            }
        }

        return new Table(file, [.. built], [.. numbers], separator);
    }
}
