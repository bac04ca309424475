using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>A user's table as text, whatever file it came from.</summary>
/// <param name="RowNumbers">
/// Where each row is in the file, counted from 1 as an editor or a spreadsheet shows it.
/// </param>
/// <param name="Separator">Null for a workbook.</param>
internal sealed record Table(string File, Column[] Columns, int[] RowNumbers, char? Separator)
{
    /// <summary>How many columns a message lists by name.</summary>
    private const int ListedColumns = 40;

    /// <summary>Where its readers record what they take each column for. Null unless someone is inspecting.</summary>
    public ReadingLog? Log { get; init; }

    public int RowCount => RowNumbers.Length;

    /// <summary>The column that <paramref name="option"/> names, in any letter case.</summary>
    public Column Named(string name, string option) =>
        Find(name) ?? throw Error($"{option} names the column {Words.Quote(name)}, which isn't there. {ListColumns()}");

    /// <summary>The column with exactly this name, or else the one with its key. Null if there is none.</summary>
    public Column? Find(string name)
    {
        var matches = Array.FindAll(Columns, column => column.Name == name.Trim());
        if (matches.Length == 0)
        {
            var key = ColumnNames.Key(name);
            matches = Array.FindAll(Columns, column => column.Key == key);
        }

        if (matches.Length > 1)
        {
            throw Error($"{matches.Length} columns are called {Words.Quote(name)}. Rename all but one.");
        }

        return matches.FirstOrDefault();
    }

    /// <summary>One column, or several with commas between their names.</summary>
    public Column[] NamedAll(string names, string option)
    {
        var isOneName = Columns.Any(column => column.Name.Equals(names.Trim(), StringComparison.OrdinalIgnoreCase));
        if (isOneName)
        {
            return [Named(names, option)];
        }

        return [.. names.Split(',').Select(name => Named(name, option)).Distinct()];
    }

    /// <summary>The columns that have one of these keys, in the keys' order.</summary>
    public Column[] Usual(string[] keys)
    {
        var matches = Columns.Where(column => keys.Contains(column.Key));
        return [.. matches.OrderBy(column => Array.IndexOf(keys, column.Key))];
    }

    /// <summary>The best of the <see cref="Usual"/> columns, or null if there is none.</summary>
    public Column? FirstUsual(string[] keys) => Usual(keys).FirstOrDefault();

    /// <summary>The column that the user named, or else the best of the usual ones.</summary>
    public Column? NamedOrUsual(string? name, string option, string[] keys) =>
        name is null ? FirstUsual(keys) : Named(name, option);

    /// <summary>
    /// A table of the <paramref name="kept"/> columns with a row for each cell of <paramref name="sources"/>, and that
    /// cell's column name and text.
    /// </summary>
    public (Table Table, Column Names, Column Values) Stack(Column[] sources, Column[] kept)
    {
        CheckStackedSize(sources.Length, kept.Length);

        var names = new ColumnBuilder();
        var values = new ColumnBuilder();
        for (var row = 0; row < RowCount; row++)
        {
            foreach (var source in sources)
            {
                names.Add(source.Name);
                values.Add(source[row]);
            }
        }

        int[] Repeat(int[] cells) => [.. cells.SelectMany(cell => Enumerable.Repeat(cell, sources.Length))];
        var repeated = Array.ConvertAll(kept, column => column with { Codes = Repeat(column.Codes) });
        var table = this with { Columns = repeated, RowNumbers = Repeat(RowNumbers) };

        var headers = Array.ConvertAll(sources, source => source.Name);
        var range = headers.Length > 1 ? $"{headers[0]} to {headers[^1]}" : headers[0];
        var nameColumn = names.Build("header") with { Sources = headers };
        var valueColumn = values.Build(range) with { Sources = headers };
        return (table, nameColumn, valueColumn);
    }

    public InputException Missing(string role, string fix) =>
        Error($"no column is recognised as the {role}. {fix}. {ListColumns()}");

    public InputException Error(string problem) => new($"{File}: {problem}");

    public InputException Error(int row, Column column, string problem) => new($"{Place(row, column)}: {problem}");

    public string Place(int row, Column column) => $"{File}, row {RowNumbers[row]}, column {column.NameAt(row)}";

    private void CheckStackedSize(int sources, int kept)
    {
        // Each row has the kept columns, a name and a value.
        var cells = (long)RowCount * sources * (kept + 2);
        if (cells > Limits.Cells)
        {
            throw Error(
                $"{Words.Count(RowCount, "row")} by {Words.Count(sources, "column")} of values is over the limit of "
                    + $"{Limits.Cells:N0} cells, with the other columns repeated for each. Split it."
            );
        }
    }

    private string ListColumns()
    {
        var names = Columns.Select(column => column.Name);
        return $"The columns are {Words.List(names, ListedColumns)}.";
    }
}
