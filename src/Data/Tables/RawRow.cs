using System.Runtime.CompilerServices;

namespace RoadRisk.Data.Tables;

/// <summary>One row as a file has it, numbered from 1.</summary>
internal readonly record struct RawRow(int Number, string[] Cells, int Filled)
{
    /// <summary>Cleans <paramref name="cells"/> in place of what nobody can see in them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RawRow Of(string file, int number, string[] cells)
    {
        var filled = 0;
        foreach (ref var cell in cells.AsSpan())
        {
            if (cell.Length > Limits.CellCharacters)
            {
                throw new InputException($"{file}, row {number}: a cell is longer than the limit of {Limits.CellCharacters:N0} characters. Look there for a quote mark that is never closed.");
            }

            cell = cell.AsSpan().ContainsAnyExceptInRange(' ', '~') ? Tidy(cell) : cell.Trim();

            // ="007" is how exports stop Excel from dropping leading zeros.
            cell = cell is ['=', '"', .., '"'] && cell.AsSpan().Count('"') == 2 ? cell[2..^1] : cell;
            filled += cell.Length > 0 ? 1 : 0;
        }

        return new RawRow(number, cells, filled);
    }

    private static string Tidy(string cell) =>
        Accents.Compose(cell.Replace("\uFEFF", "").Replace("\u200B", "").Replace("\u001A", "").Replace("\0", "").Replace('\u00A0', ' ').ReplaceLineEndings("\n").Trim());
}
