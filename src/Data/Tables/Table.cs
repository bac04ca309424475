using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>A user's table as text, whatever file it came from.</summary>
/// <param name="RowNumbers">Where each row is in the file, counted from 1 as an editor or a spreadsheet shows it.</param>
/// <param name="Separator">Null for a workbook.</param>
internal sealed record Table(string File, Column[] Columns, int[] RowNumbers, char? Separator)
{
    public int RowCount => RowNumbers.Length;

    /// <summary>The column that <paramref name="option"/> names, in any letter case.</summary>
    public Column Named(string name, string option) =>
        Find(name) ?? throw Error($"{option} names the column {Words.Quote(name)}, which isn't there. The columns are {Words.List(Columns.Select(column => column.Name), 40)}.");

    public Column? Find(string name)
    {
        var exact = Array.FindAll(Columns, column => column.Name == name.Trim());
        var matches = exact.Length > 0 ? exact : Array.FindAll(Columns, column => column.Key == ColumnNames.Key(name));
        return matches.Length <= 1 ? matches.FirstOrDefault() : throw Error($"{matches.Length} columns are called {Words.Quote(name)}. Rename all but one.");
    }

    public InputException Error(string problem) => new($"{File}: {problem}");

    public InputException Error(int row, Column column, string problem) => new($"{Place(row, column)}: {problem}");

    public string Place(int row, Column column) => $"{File}, row {RowNumbers[row]}, column {column.NameAt(row)}";
}
