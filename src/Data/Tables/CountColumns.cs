using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>
/// Finds the column of counts by its values: whole numbers that swing from one period to the next about as much as
/// Poisson counts do, where a site's traffic, length or speed limit hardly moves.
/// </summary>
/// <param name="largestMean">A column whose mean is larger is no count of crashes.</param>
internal sealed class CountColumns(Table table, Column places, Periods periods, double largestMean)
{
    /// <summary>Fewer changes from one period to the next say too little.</summary>
    private const int FewestChanges = 8;

    private const int SampleChanges = 20_000;

    /// <summary>Of the variance of the changes to that of Poisson counts.</summary>
    private const double LeastDispersion = 0.3;

    /// <summary>Leaves room for a mistyped count, which is then reported by its row.</summary>
    private const double LeastShareWhole = 0.98;

    // Nothing in their values tells crashes from casualties, so such rivals tie, unless one is the others' total.
    private const double ScoreOfCount = 0.7;
    private const double ScoreOfTotal = 0.9;

    /// <summary>Null if no column looks like counts. The one that is taken is named in a warning.</summary>
    public Column? Find(IEnumerable<Column> spare, ICollection<string> warnings)
    {
        var changes = NeighbouringRows();
        Column[] likely = [.. spare.Where(column => !KeyColumns.CountsRows(column) && SwingsAsCounts(column, changes))];
        var totals = TotalColumns.Among(likely).Where(sum => !sum.IsMean).Select(sum => likely[sum.Line]).ToArray();
        var count = Contest
            .Decide(table, "count", likely.Select(column => Judge(column, totals.Contains(column))))
            ?.Value;
        if (count is not null)
        {
            warnings.Add(
                $"{table.File}: took the column {Words.Quote(count.Name)} as the count, by its values. "
                    + "If that is wrong, give --count."
            );
        }

        return count;
    }

    private static Candidate<Column> Judge(Column column, bool isTotal)
    {
        var evidence = isTotal ? "it is the sum of other counts" : "whole numbers that vary as counts do";
        return new(column, [column], isTotal ? ScoreOfTotal : ScoreOfCount, evidence, new Answer("count", column.Name));
    }

    /// <summary>Pairs of rows of one place, from one period and its next.</summary>
    private (int Earlier, int Later)[] NeighbouringRows()
    {
        var timed = Enumerable.Range(0, table.RowCount).Where(row => periods[row] != Periods.None);
        int[] ordered = [.. timed.OrderBy(row => places.Codes[row]).ThenBy(row => periods[row]).Take(SampleChanges)];
        return [.. ordered.Zip(ordered.Skip(1)).Where(rows => places.Codes[rows.First] == places.Codes[rows.Second])];
    }

    private bool SwingsAsCounts(Column column, (int Earlier, int Later)[] changes)
    {
        var values = Array.ConvertAll(column.Values, TotalColumns.Number);
        var pairs = changes
            .Select(rows => (Earlier: values[column.Codes[rows.Earlier]], Later: values[column.Codes[rows.Later]]))
            .Where(pair => !double.IsNaN(pair.Earlier + pair.Later))
            .ToArray();
        var whole = pairs.Count(pair => pair.Later >= 0 && double.IsInteger(pair.Later));
        if (pairs.Length < Math.Max(FewestChanges, changes.Length / 2) || whole < LeastShareWhole * pairs.Length)
        {
            return false;
        }

        var poissonVariance = pairs.Sum(pair => pair.Earlier + pair.Later);
        var variance = pairs.Sum(pair => Math.Pow(pair.Later - pair.Earlier, 2));
        return variance > LeastDispersion * poissonVariance && pairs.Average(pair => pair.Later) <= largestMean;
    }
}
