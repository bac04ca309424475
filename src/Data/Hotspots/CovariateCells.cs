using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Hotspots;

/// <summary>
/// Which of a column's values each site-year has. One with no value takes the site's latest earlier one, or failing
/// that its first.
/// </summary>
internal sealed class CovariateCells
{
    /// <summary>The code of the empty text, which a site keeps only if it has no value in any year.</summary>
    public const int NoValue = 0;

    private readonly SiteGrid grid;
    private readonly Column column;
    private readonly double[]? numbers;

    /// <summary>For each of the column's values, whether it is a way of writing "unknown".</summary>
    private readonly bool[] isMissing;

    /// <param name="numbers">A number for each of the column's values, or null for a column of text.</param>
    public CovariateCells(SiteGrid grid, Column column, double[]? numbers)
    {
        this.grid = grid;
        this.column = column;
        this.numbers = numbers;
        isMissing = Array.ConvertAll(column.Values, NumberSpelling.IsMissing);

        Codes = new int[grid.Rows.Length];
        for (var start = 0; start < Codes.Length; start += grid.Panel.Years)
        {
            LaySite(start, start + grid.Panel.Years);
        }
    }

    /// <summary>For each cell, the code of its value in the column.</summary>
    public int[] Codes { get; }

    /// <summary>How many rows with a count took their value from another year.</summary>
    public int FilledBlanks { get; private set; }

    /// <summary>The first row that has text in a column of numbers, if any has.</summary>
    public int? FirstUnreadableRow { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LaySite(int start, int end)
    {
        var latest = NoValue;
        var blanks = 0;
        for (var cell = start; cell < end; cell++)
        {
            var row = grid.Rows[cell];
            var code = row == SiteGrid.NoRow ? NoValue : column.Codes[row];
            var isUnreadable = !isMissing[code] && numbers is not null && double.IsNaN(numbers[code]);
            if (isUnreadable)
            {
                FirstUnreadableRow = Math.Min(FirstUnreadableRow ?? row, row);
            }

            if (!isMissing[code] && !isUnreadable)
            {
                if (latest == NoValue)
                {
                    Codes.AsSpan(start..cell).Fill(code);
                }

                latest = code;
            }
            else if (row != SiteGrid.NoRow && grid.Panel.Counts[cell] is not null)
            {
                blanks++;
            }

            Codes[cell] = latest;
        }

        if (latest != NoValue)
        {
            FilledBlanks += blanks;
        }
    }
}
