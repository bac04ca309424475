using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>Finds the columns that are, row by row, the sum or the mean of others.</summary>
internal static class TotalColumns
{
    /// <summary>Far more than it takes to rule out chance.</summary>
    private const int SampleRows = 400;

    /// <summary>Each sum's line and parts are places in <paramref name="columns"/>.</summary>
    public static List<Sum> Among(Column[] columns)
    {
        if (columns.Length < 3)
        {
            return [];
        }

        var rowCount = columns[0].Codes.Length;
        var count = Math.Min(rowCount, SampleRows);
        int[] rows = [.. Enumerable.Range(0, count).Select(i => (int)((long)i * rowCount / count))];
        var lines = Array.ConvertAll(columns, column => Array.ConvertAll(rows, row => Number(column[row])));
        int[] order = [.. Enumerable.Range(0, columns.Length)];
        return new Sums(lines).Find(order);
    }

    /// <summary>The columns that are in one sum with the counts, as its total or its parts.</summary>
    public static Column[] TiedTo(Column counts, IEnumerable<Column> others)
    {
        Column[] columns = [counts, .. others];
        var members = Among(columns).Select(sum => sum.Parts.Append(sum.Line).ToArray());
        var tied = members.Where(lines => lines.Contains(0)).SelectMany(lines => lines);
        return [.. tied.Where(line => line != 0).Distinct().Select(line => columns[line])];
    }

    public static void Record(Table table, Column[] totals, string evidence)
    {
        if (totals.Length > 0)
        {
            table.Log?.Add(Finding.Of(table, "columns of totals", totals, evidence));
        }
    }

    public static string Names(IEnumerable<Column> columns) => Words.List(columns.Select(column => column.Name));

    /// <summary>In a table of counts, 1,234 and 1.234 are both likelier to be whole.</summary>
    public static double Number(string text)
    {
        var spelling = NumberSpelling.Of(text);
        return spelling.IsAmbiguous
            ? Math.Max(spelling.WithPoint, spelling.WithComma)
            : spelling.With(DecimalMark.Point);
    }
}
