using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>A row that has a count.</summary>
/// <param name="Index">Its place in the table.</param>
/// <param name="Step">Its year, or its place on an axis of times.</param>
internal readonly record struct TimedRow(int Index, int Step);

/// <summary>Finds the few rows at either end of a table of counts whose times look mistyped.</summary>
/// <param name="longGap">The fewest steps from one time to the next that may set a stray apart.</param>
/// <param name="isCoarse">Steps are months or years, so one place does not report a step ahead of all others.</param>
internal sealed class StrayTimes(Table table, Column names, Column time, int longGap, bool isCoarse)
{
    /// <summary>More rows than this are a stretch of data, however far off.</summary>
    private const int MostStrayRows = 3;

    /// <summary>Each stray needs this many other rows to show where it should have been.</summary>
    private const int RowsPerStray = 12;

    /// <summary>A gap is long only beside the table's usual one.</summary>
    private const int UsualGapsInLongOne = 4;

    /// <summary>Where periods usually have this many rows, a period with one is suspect.</summary>
    private const int RowsOfFullPeriod = 10;

    /// <summary>The steps of the rows that are to stay. The others are named in a warning.</summary>
    public (int First, int Last) Span(IEnumerable<TimedRow> rows, ICollection<string> warnings)
    {
        var tally = rows.CountBy(row => row.Step).ToDictionary();
        int[] steps = [.. tally.Keys.Order()];
        if (steps.Length < 3)
        {
            return (int.MinValue, int.MaxValue);
        }

        var usualGap = Median(steps.Zip(steps.Skip(1), (earlier, later) => later - earlier));
        var shortestLong = Math.Max(longGap, (long)UsualGapsInLongOne * usualGap + 1);
        var canBeLone = isCoarse && Median(tally.Values) >= RowsOfFullPeriod;

        var last = Edge([.. steps.OrderDescending()]);
        var first = Edge([.. steps.Where(step => step <= last)]);
        Report([.. rows.Where(row => row.Step < first || row.Step > last)], warnings);
        if (last == steps[^1] && last - steps[^2] >= shortestLong)
        {
            WarnOfLateEnd(rows.First(row => row.Step == last).Index, warnings);
        }

        return (first, last);

        // The outermost step that stays, of steps that run from one end inwards.
        int Edge(int[] inwards)
        {
            var edge = 0;
            for (var i = 1; i < inwards.Length; i++)
            {
                var gap = Math.Abs(inwards[i] - inwards[i - 1]);
                var isLone = i == 1 && canBeLone && tally[inwards[0]] == 1;
                var isApart = gap >= shortestLong || (isLone && (gap > usualGap || LeavesHole(rows, inwards)));
                if (!isApart)
                {
                    continue;
                }

                if (!AreFew(rows, outer: [.. inwards[..i]]))
                {
                    break;
                }

                edge = i;
            }

            return inwards[edge];
        }
    }

    private static int Median(IEnumerable<int> values)
    {
        int[] ordered = [.. values.Order()];
        return ordered[(ordered.Length - 1) / 2];
    }

    /// <summary>
    /// Whether the place that alone has the outermost step lacks another, which it was perhaps meant for.
    /// </summary>
    private bool LeavesHole(IEnumerable<TimedRow> rows, int[] steps)
    {
        var place = names.Codes[rows.First(row => row.Step == steps[0]).Index];
        return rows.Count(row => names.Codes[row.Index] == place) == steps.Length - 1;
    }

    /// <summary>Counts the file's own rows, since one row of a wide file holds many values.</summary>
    private bool AreFew(IEnumerable<TimedRow> rows, HashSet<int> outer)
    {
        var strays = FileRows(rows.Where(row => outer.Contains(row.Step)), atMost: MostStrayRows + 1);
        var needed = strays * RowsPerStray;
        return strays <= MostStrayRows && FileRows(rows.Where(row => !outer.Contains(row.Step)), needed) == needed;
    }

    private int FileRows(IEnumerable<TimedRow> rows, int atMost) =>
        rows.Select(row => table.RowNumbers[row.Index]).Distinct().Take(atMost).Count();

    private void Report(TimedRow[] strays, ICollection<string> warnings)
    {
        if (strays.Length == 0)
        {
            return;
        }

        var fileRows = strays.Select(row => row.Index).DistinctBy(row => table.RowNumbers[row]).ToArray();
        var listed = Words.List(fileRows.Select(row => $"{Words.Quote(time[row])} in row {table.RowNumbers[row]}"));
        const string Fix = "Correct the time if it is mistyped.";
        warnings.Add(
            $"{table.File}: left out {Words.Count(fileRows.Length, "row")} "
                + $"whose time lies apart from all the others ({listed}). {Fix}"
        );
        table.Log?.Add(new Finding(table.File, "stray times", listed, "they lie apart from the rest") { Doubt = Fix });
    }

    private void WarnOfLateEnd(int row, ICollection<string> warnings) =>
        warnings.Add(
            $"{table.Place(row, time)}: the last time, {Words.Quote(time[row])}, comes long after the one before it. "
                + "If it is mistyped, correct it, or end the fit earlier with --until."
        );
}
