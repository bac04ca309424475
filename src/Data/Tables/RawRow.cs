using System.Runtime.CompilerServices;

namespace RoadRisk.Data.Tables;

/// <summary>One row as a file has it, numbered from 1.</summary>
/// <param name="Filled">How many of its cells are not empty.</param>
internal readonly record struct RawRow(int Number, string[] Cells, int Filled)
{
    private const string ByteOrderMark = "\uFEFF";
    private const string ZeroWidthSpace = "\u200B";
    private const string DosEndOfFile = "\u001A";
    private const char NoBreakSpace = '\u00A0';

    /// <summary>Cleans <paramref name="cells"/> in place of what nobody can see in them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RawRow Of(string file, int number, string[] cells)
    {
        var filled = 0;
        foreach (ref var cell in cells.AsSpan())
        {
            if (cell.Length > Limits.CellCharacters)
            {
                throw new InputException(
                    $"{file}, row {number}: a cell is longer than the limit of {Limits.CellCharacters:N0} characters. "
                        + "Look there for a quote mark that is never closed."
                );
            }

            var isPrintableAscii = !cell.AsSpan().ContainsAnyExceptInRange(' ', '~');
            cell = isPrintableAscii ? cell.Trim() : Tidy(cell);

            // ="007" is how exports stop Excel from dropping leading zeros.
            if (cell is ['=', '"', .., '"'] && cell.AsSpan().Count('"') == 2)
            {
                cell = cell[2..^1];
            }

            // An apostrophe is how RoadRisk, among others, stops a spreadsheet from running a text as a formula.
            if (cell is ['\'', '=' or '+' or '-' or '@', ..])
            {
                cell = cell[1..];
            }

            if (cell.Length > 0)
            {
                filled++;
            }
        }

        return new RawRow(number, cells, filled);
    }

    private static string Tidy(string cell)
    {
        var visible = cell.Replace(ByteOrderMark, "")
            .Replace(ZeroWidthSpace, "")
            .Replace(DosEndOfFile, "")
            .Replace("\0", "")
            .Replace(NoBreakSpace, ' ')
            .ReplaceLineEndings("\n");
        return Accents.Compose(visible.Trim());
    }
}
