using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>Finds the rows of totals by their values, in a table with a row for each place and period.</summary>
/// <param name="values">One for each distinct value of <paramref name="counts"/>.</param>
internal sealed class TotalRows(Table table, Column names, Periods periods, Column counts, double[] values)
{
    /// <summary>Places are compared in this many periods at most, spread over the whole table.</summary>
    private const int SamplePeriods = 60;

    /// <summary>A row with no readable time is odd already, so little more evidence is needed.</summary>
    private const double ConvincingBits = 5;

    /// <summary>For each place, whether it is the sum or the mean of others. Says which are.</summary>
    public bool[] AmongPlaces(ICollection<string> warnings)
    {
        var isTotal = new bool[names.Values.Length];
        var isCalledTotal = UsualNames.TotalsIn(names);
        int[] codes = [.. Enumerable.Range(1, names.Values.Length - 1).Where(code => !isCalledTotal[code])];
        var length = Math.Min(periods.Count, SamplePeriods);
        if (codes.Length < 3 || length == 0 || (long)names.Values.Length * length > Limits.SeriesCells)
        {
            return isTotal;
        }

        var lineOfCode = Lines(length);
        var sums = new Sums(Array.ConvertAll(codes, code => lineOfCode[code]));
        var labels = Array.ConvertAll(codes, code => names.Values[code]);
        var found = sums.Find(Orders(labels));
        found.ForEach(sum => isTotal[codes[sum.Line]] = true);
        Report([.. found.Select(sum => $"{Words.Quote(labels[sum.Line])} ({sum.Description})")], warnings);
        if (sums.NearTotal() is { } near)
        {
            warnings.Add(
                $"{table.File}: {Words.Quote(labels[near])} is close to the sum of all the others, but was kept. "
                    + "If it is a total, remove it or call it Total."
            );
        }

        return isTotal;
    }

    /// <summary>
    /// For each distinct text of the time column, whether it is no time, and each row with it holds the sum or the mean
    /// of its place's other rows, as "All years" would.
    /// </summary>
    public bool[] AmongPeriods()
    {
        var isTotal = new bool[periods.Column.Values.Length];
        var rows = Enumerable.Range(0, table.RowCount).Where(row => !double.IsNaN(ValueAt(row)));
        if (rows.All(row => periods[row] != Periods.None))
        {
            return isTotal;
        }

        var verdicts = rows.GroupBy(row => names.Codes[row]).SelectMany(place => JudgeUntimedRows([.. place]));
        foreach (var label in verdicts.GroupBy(verdict => periods.Column.Codes[verdict.Row]))
        {
            var bits = label.Sum(verdict => Sums.Bits(ValueAt(verdict.Row)));
            isTotal[label.Key] = label.All(verdict => verdict.IsTotal) && bits >= ConvincingBits;
        }

        return isTotal;
    }

    /// <summary>As in the file, and grouped by each end of the name, which two columns may have made.</summary>
    private static int[][] Orders(string[] labels)
    {
        int[] asInFile = [.. Enumerable.Range(0, labels.Length)];
        if (!labels.All(label => label.Contains(KeyColumns.Separator)))
        {
            return [asInFile];
        }

        var parts = Array.ConvertAll(labels, label => label.Split(KeyColumns.Separator));
        int[] byFirst = [.. asInFile.OrderBy(line => parts[line][0], StringComparer.Ordinal)];
        int[] byLast = [.. asInFile.OrderBy(line => parts[line][^1], StringComparer.Ordinal)];
        return [asInFile, byFirst, byLast];
    }

    private double ValueAt(int row) => values[counts.Codes[row]];

    private double[][] Lines(int length)
    {
        var placeOfPeriod = Enumerable.Repeat(Periods.None, periods.Count).ToArray();
        for (var place = 0; place < length; place++)
        {
            placeOfPeriod[(long)place * periods.Count / length] = place;
        }

        var unknown = Enumerable.Repeat(double.NaN, length).ToArray();
        var lines = Array.ConvertAll(names.Values, _ => unknown.ToArray());
        for (var row = 0; row < table.RowCount; row++)
        {
            var place = periods[row] == Periods.None ? Periods.None : placeOfPeriod[periods[row]];
            if (place != Periods.None && ValueAt(row) >= 0)
            {
                lines[names.Codes[row]][place] = ValueAt(row);
            }
        }

        return lines;
    }

    /// <summary>Each is compared with the timed rows just before it, those just after it, and all of them.</summary>
    private IEnumerable<(int Row, bool IsTotal)> JudgeUntimedRows(int[] rows)
    {
        var runs = new List<(double Sum, int Count)> { (0, 0) };
        var untimed = new List<(int Row, int RunBefore)>();
        for (var i = 0; i < rows.Length; i++)
        {
            if (periods[rows[i]] == Periods.None)
            {
                untimed.Add((rows[i], runs.Count - 1));
                continue;
            }

            if (i > 0 && periods[rows[i - 1]] == Periods.None)
            {
                runs.Add((0, 0));
            }

            runs[^1] = (runs[^1].Sum + ValueAt(rows[i]), runs[^1].Count + 1);
        }

        var all = (runs.Sum(run => run.Sum), runs.Sum(run => run.Count));
        foreach (var (row, before) in untimed)
        {
            (double Sum, int Count)[] spans = [all, runs[before], runs.ElementAtOrDefault(before + 1)];
            yield return (row, spans.Any(span => span.Count > 1 && IsSumOrMean(ValueAt(row), span.Sum, span.Count)));
        }
    }

    private static bool IsSumOrMean(double value, double sum, int count) =>
        Sums.AreEqual(value, sum) || Sums.IsRounded(value, sum / count);

    private void Report(string[] totals, ICollection<string> warnings)
    {
        if (totals.Length > 0)
        {
            table.Log?.Add(new Finding(table.File, "totals", Words.List(totals), "their values say so"));
            warnings.Add(
                $"{table.File}: left out {Words.List(totals)}. To forecast a total, give it a file of its own."
            );
        }
    }
}
