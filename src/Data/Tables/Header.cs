namespace RoadRisk.Data.Tables;

/// <summary>Finds the row of column names, below any titles.</summary>
internal static class Header
{
    /// <summary>How many rows that aren't blank are searched for the header.</summary>
    public const int SearchedRows = 100;

    /// <summary>One known name alone may be chance.</summary>
    public const int ConvincingNames = 2;

    /// <summary>Two rows of data have numbers in the same columns, but for the odd code or missing value.</summary>
    private const double LeastShareAlike = 0.8;

    /// <summary>
    /// The first row with the most known column names, and how many it has. Without a convincing row, the first that
    /// is no title is the header, unless a wider row of names follows before the data start.
    /// </summary>
    public static (int Index, int Known) Find(IReadOnlyList<RawRow> rows, Func<string, bool> isKnownName)
    {
        var fullest = rows.Select(row => row.Filled).DefaultIfEmpty().Max();
        int? best = null;
        var mostKnown = 0;
        var haveDataStarted = false;
        for (var i = 0; i < rows.Count; i++)
        {
            if (IsTitle(rows[i], fullest))
            {
                continue;
            }

            // A row of data may hold words such as "Road" and "N", which would pass for names.
            if (best is { } above && IsDataUnder(rows[above], rows, i))
            {
                haveDataStarted = true;
                continue;
            }

            var known = rows[i].Cells.Where(cell => cell.Length > 0).Distinct().Count(isKnownName);
            var isBetterKnown = known >= ConvincingNames && known > mostKnown;
            var mayBePreamble = mostKnown < ConvincingNames && !haveDataStarted;
            if (best is not { } earlier || isBetterKnown || (mayBePreamble && IsWiderHeader(rows, i, rows[earlier])))
            {
                best = i;
                mostKnown = known;
            }
        }

        return (best ?? 0, mostKnown);
    }

    /// <summary>Whether it has a number other than a year, as names seldom do.</summary>
    public static bool HasQuantity(RawRow row) => Array.Exists(row.Cells, IsQuantity);

    public static bool IsQuantity(string cell) => NumberSpelling.Of(cell).IsNumber && YearSpelling.Of(cell) is null;

    /// <summary>A lone cell where other rows have more, or a row less than half as full as the fullest.</summary>
    private static bool IsTitle(RawRow row, int fullest) =>
        row.Filled < Math.Min(2, fullest) || row.Filled * 2 < fullest;

    private static bool IsDataUnder(RawRow header, IReadOnlyList<RawRow> rows, int index)
    {
        var row = rows[index];
        var neighbour = rows[index + 1 < rows.Count ? index + 1 : index - 1];
        if (Width(row) > Width(header) || HasQuantity(header) || !HasQuantity(row))
        {
            return false;
        }

        var pairs = row.Cells.Zip(neighbour.Cells).Where(pair => pair.First.Length > 0 && pair.Second.Length > 0);
        var areAlike = pairs.Select(pair => StartsAsNumber(pair.First) == StartsAsNumber(pair.Second)).ToArray();
        return areAlike.Count(isAlike => isAlike) >= LeastShareAlike * areAlike.Length;
    }

    private static bool StartsAsNumber(string cell) => char.IsAsciiDigit(cell[0]) || cell[0] == '-';

    private static bool IsWiderHeader(IReadOnlyList<RawRow> rows, int index, RawRow earlier)
    {
        var row = rows[index];
        var isWider = Width(row) > Width(earlier) && row.Filled > earlier.Filled;
        return isWider && !HasQuantity(row) && index + 1 < rows.Count && HasQuantity(rows[index + 1]);
    }

    private static int Width(RawRow row) => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;
}
