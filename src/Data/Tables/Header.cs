namespace RoadRisk.Data.Tables;

internal static class Header
{
    /// <summary>How many rows that aren't blank are searched for the header.</summary>
    public const int SearchedRows = 100;

    /// <summary>
    /// The first row with the most known column names, and how many it has. Rows less than half as full as the fullest are titles,
    /// and one known name alone is chance, so without a better row the first full one is the header.
    /// </summary>
    public static (int Index, int Known) Find(IReadOnlyList<RawRow> rows, Func<string, bool> isKnownName)
    {
        var fullest = rows.Select(row => row.Filled).DefaultIfEmpty().Max();
        var (index, known) = (-1, 0);
        for (var i = 0; i < rows.Count; i++)
        {
            if (rows[i].Filled < Math.Min(2, fullest) || rows[i].Filled * 2 < fullest)
            {
                continue;
            }

            var names = rows[i].Cells.Where(cell => cell.Length > 0).Distinct().Count(isKnownName);
            if (index < 0 || names > Math.Max(known, 1))
            {
                (index, known) = (i, names);
            }
        }

        return (Math.Max(index, 0), known);
    }
}
