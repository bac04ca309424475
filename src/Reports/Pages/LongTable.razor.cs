namespace RoadRisk.Reports.Pages;

public sealed partial class LongTable
{
    /// <summary>As many as table.js shows on a page.</summary>
    private const int RowsWithoutScripts = 15;

    private readonly string id;
    private readonly string noun;
    private readonly string[] headings;
    private readonly Cell[][] rows;
    private readonly int nameColumn;

    /// <param name="noun">What the rows are, in the plural.</param>
    /// <param name="rows">In the order of the first column.</param>
    internal LongTable(string id, string noun, string[] headings, IEnumerable<Cell[]> rows, int nameColumn = 0)
    {
        this.id = id;
        this.noun = noun;
        this.headings = headings;
        this.rows = [.. rows];
        this.nameColumn = nameColumn;
    }

    private IEnumerable<string[]> FirstRows => rows.Take(RowsWithoutScripts).Select(Cell.Texts);

    private object ForScript() =>
        new
        {
            Headings = headings,
            NameColumn = nameColumn,
            Noun = noun,
            Rows = rows.Select(row => Array.ConvertAll(row, TextAndOrder)),
        };

    private static object?[] TextAndOrder(Cell cell) => [cell.Text, ForecastTable.Rounded(cell.Order, digits: 6)];
}
