namespace RoadRisk.Data.Tables;

/// <summary>Finds the row of column names, below any titles.</summary>
internal static class Header
{
    /// <summary>How many rows that aren't blank are searched for the header.</summary>
    public const int SearchedRows = 100;

    /// <summary>One known name alone may be chance.</summary>
    public const int ConvincingNames = 2;

    /// <summary>
    /// The first row with the most known column names, and how many it has. Without a convincing row, the first that
    /// is no title is the header.
    /// </summary>
    public static (int Index, int Known) Find(IReadOnlyList<RawRow> rows, Func<string, bool> isKnownName)
    {
        var fullest = rows.Select(row => row.Filled).DefaultIfEmpty().Max();
        int? best = null;
        var mostKnown = 0;
        for (var i = 0; i < rows.Count; i++)
        {
            if (IsTitle(rows[i], fullest))
            {
                continue;
            }

            var known = rows[i].Cells.Where(cell => cell.Length > 0).Distinct().Count(isKnownName);
            if (best is null || (known >= ConvincingNames && known > mostKnown))
            {
                best = i;
                mostKnown = known;
            }
        }

        return (best ?? 0, mostKnown);
    }

    /// <summary>A lone cell where other rows have more, or a row less than half as full as the fullest.</summary>
    private static bool IsTitle(RawRow row, int fullest) =>
        row.Filled < Math.Min(2, fullest) || row.Filled * 2 < fullest;
}
