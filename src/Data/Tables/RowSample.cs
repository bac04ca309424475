namespace RoadRisk.Data.Tables;

/// <summary>A bounded, even sample of a table's rows, from which to judge what its columns hold.</summary>
internal static class RowSample
{
    /// <summary>Enough to show about a dozen impossible dates, where the wrong column is taken for the day.</summary>
    private const int MostRows = 600;

    /// <summary>Enough to pass over the columns that plainly hold something else.</summary>
    private const int MostValuesGlanced = 24;

    public static int[] Of(int rowCount, int atMost = MostRows)
    {
        var count = Math.Min(rowCount, atMost);
        return [.. Enumerable.Range(0, count).Select(index => (int)((long)index * rowCount / count))];
    }

    /// <summary>Those rows of the column, with marks such as NA made empty.</summary>
    public static Column Take(Column column, int[] rows)
    {
        var builder = new ColumnBuilder();
        foreach (var row in rows)
        {
            builder.Add(NumberSpelling.IsMissing(column[row]) ? "" : column[row]);
        }

        return builder.Build(column.Name);
    }

    /// <summary>Whether over half of a few of the column's distinct values pass.</summary>
    public static bool MostValues(Column column, Func<string, bool> passes)
    {
        var glanced = Of(column.Values.Length, MostValuesGlanced).Select(code => column.Values[code]);
        var filled = glanced.Where(text => text.Length > 0 && !NumberSpelling.IsMissing(text)).ToArray();
        return 2 * filled.Count(passes) > filled.Length;
    }

    /// <summary>Of the cells that are filled, the share that pass. 0 if none is filled.</summary>
    public static double Share(Column column, Func<string, bool> passes)
    {
        var verdicts = Array.ConvertAll(column.Values, text => passes(text));
        var filled = column.Codes.Where(code => code != Column.EmptyCode);
        return filled.Select(code => verdicts[code] ? 1.0 : 0).DefaultIfEmpty(0).Average();
    }
}
