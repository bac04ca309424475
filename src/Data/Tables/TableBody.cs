using System.Runtime.CompilerServices;

namespace RoadRisk.Data.Tables;

/// <summary>Collects the rows below a header into columns.</summary>
internal sealed class TableBody(string file, RawRow header, LeftOutRows leftOut)
{
    /// <summary>In a narrower table, a row with one cell may well be data with a missing value.</summary>
    private const int FewestColumnsForNotes = 3;

    private readonly ColumnBuilder[] columns = Array.ConvertAll(header.Cells, _ => new ColumnBuilder());

    /// <summary>The header's width, without any blank cells at its end.</summary>
    private readonly int namedWidth = Array.FindLastIndex(header.Cells, name => name.Length > 0) + 1;

    private readonly List<int> rowNumbers = [];

    /// <summary>The numbers of the rows that stop before the header does.</summary>
    public List<int> ShortRows { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RawRow row)
    {
        var cells = row.Cells;
        if (row.Filled == 1 && header.Filled >= FewestColumnsForNotes)
        {
            leftOut.Add(row.Number, "with only one cell, such as a note");
            return;
        }

        if (cells.AsSpan().StartsWith(header.Cells.AsSpan(0, namedWidth)))
        {
            leftOut.Add(row.Number, "repeating the header");
            return;
        }

        CheckFits(row);
        if (cells.Length < namedWidth)
        {
            ShortRows.Add(row.Number);
        }

        rowNumbers.Add(row.Number);
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i].Add(i < cells.Length ? cells[i] : "");
        }
    }

    /// <param name="fallbackNames">Names for the columns whose header cell is blank.</param>
    public Table Build(string[] fallbackNames, char? separator)
    {
        if (rowNumbers.Count == 0)
        {
            throw new InputException($"{file} has no rows of data below row {header.Number}.");
        }

        var built = new List<Column>();
        for (var i = 0; i < columns.Length; i++)
        {
            var name = header.Cells[i];
            if (name.Length == 0 && i < fallbackNames.Length)
            {
                name = fallbackNames[i];
            }

            if (name.Length > 0)
            {
                built.Add(columns[i].Build(name.Replace('\n', ' ')));
            }
            else if (!columns[i].IsBlank)
            {
                built.Add(columns[i].Build($"number {i + 1}") with { IsUnnamed = true });
            }
        }

        return new Table(file, [.. built], [.. rowNumbers], separator);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CheckFits(RawRow row)
    {
        var cells = row.Cells;
        if (cells.Length > columns.Length && cells.AsSpan(columns.Length).ContainsAnyExcept(""))
        {
            throw new InputException(
                $"{file}, row {row.Number} has {cells.Length} cells, "
                    + $"but the header in row {header.Number} has {columns.Length}. "
                    + "Put quotes around any text or number that contains the separator."
            );
        }

        if ((long)rowNumbers.Count * columns.Length > Limits.Cells)
        {
            throw new InputException(
                $"{file} has more than the limit of {Limits.Cells:N0} cells. Remove the columns that aren't needed."
            );
        }
    }
}
