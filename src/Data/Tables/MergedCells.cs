namespace RoadRisk.Data.Tables;

/// <summary>
/// Gives a merged cell's text to each row that it spans. It is not spread sideways, where a title would pass for a
/// header and one count for several; <see cref="StackedHeader"/> does that for the names of columns.
/// </summary>
internal sealed class MergedCells
{
    private readonly ILookup<int, MergedRange> rangesByFirstRow;
    private readonly Dictionary<int, (string Text, int LastRow)> openByColumn = [];

    public MergedCells(IEnumerable<MergedRange> ranges) =>
        rangesByFirstRow = ranges.Where(range => range.LastRow > range.FirstRow).ToLookup(range => range.FirstRow);

    public void Open(int column, string text, int lastRow) => openByColumn[column] = (text, lastRow);

    /// <summary>Rows must come from the top down. One with no text of its own stays blank.</summary>
    public string[] Fill(int row, string[] cells)
    {
        foreach (var range in rangesByFirstRow[row].Where(range => range.Column < cells.Length))
        {
            Open(range.Column, cells[range.Column], range.LastRow);
        }

        if (openByColumn.Count == 0 || !cells.AsSpan().ContainsAnyExcept(""))
        {
            return cells;
        }

        foreach (var (column, open) in openByColumn)
        {
            if (row <= open.LastRow && column < cells.Length && cells[column].Length == 0)
            {
                cells[column] = open.Text;
            }
        }

        return cells;
    }
}
