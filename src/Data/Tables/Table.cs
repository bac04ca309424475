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

    /// <summary>One column, or several with commas between their names.</summary>
    public Column[] NamedAll(string names, string option) => Array.Exists(Columns, column => column.Name.Equals(names.Trim(), StringComparison.OrdinalIgnoreCase))
        ? [Named(names, option)]
        : [.. names.Split(',').Select(name => Named(name, option)).Distinct()];

    /// <summary>The columns that have one of these keys, in the keys' order.</summary>
    public Column[] Usual(string[] keys) => [.. Columns.Where(column => keys.Contains(column.Key)).OrderBy(column => Array.IndexOf(keys, column.Key))];

    /// <summary>A table of the <paramref name="kept"/> columns with a row for each cell of <paramref name="sources"/>, and that cell's column name and text.</summary>
    public (Table Table, Column Names, Column Values) Stack(Column[] sources, Column[] kept)
    {
        if ((long)RowCount * sources.Length * (kept.Length + 2) > Limits.Cells)
        {
            throw Error($"{Words.Count(RowCount, "row")} by {Words.Count(sources.Length, "column")} of values is over the limit of {Limits.Cells:N0} cells, with the other columns repeated for each. Split it.");
        }

        var (names, values) = (new ColumnBuilder(), new ColumnBuilder());
        for (var row = 0; row < RowCount; row++)
        {
            foreach (var source in sources)
            {
                names.Add(source.Name);
                values.Add(source[row]);
            }
        }

        int[] Repeat(int[] cells) => [.. cells.SelectMany(cell => Enumerable.Repeat(cell, sources.Length))];
        var headers = Array.ConvertAll(sources, source => source.Name);
        return (
            this with { Columns = Array.ConvertAll(kept, column => column with { Codes = Repeat(column.Codes) }), RowNumbers = Repeat(RowNumbers) },
            names.Build("header") with { Sources = headers },
            values.Build(headers.Length > 1 ? $"{headers[0]} to {headers[^1]}" : headers[0]) with { Sources = headers });
    }

    public InputException Missing(string role, string fix) =>
        Error($"no column is recognised as the {role}. {fix}. The columns are {Words.List(Columns.Select(column => column.Name), 40)}.");

    public InputException Error(string problem) => new($"{File}: {problem}");

    public InputException Error(int row, Column column, string problem) => new($"{Place(row, column)}: {problem}");

    public string Place(int row, Column column) => $"{File}, row {RowNumbers[row]}, column {column.NameAt(row)}";
}
