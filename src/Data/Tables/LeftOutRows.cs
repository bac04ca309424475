using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>Counts the rows that a reader leaves out, by reason, so that none goes unreported.</summary>
internal sealed class LeftOutRows(string file)
{
    private readonly OrderedDictionary<string, SortedSet<int>> rows = [];

    /// <param name="reason">Completes "left out 3 rows …".</param>
    public void Add(int rowNumber, string reason)
    {
        if (!rows.TryGetValue(reason, out var numbers))
        {
            rows[reason] = numbers = [];
        }

        numbers.Add(rowNumber);
    }

    public void Report(ICollection<string> warnings)
    {
        foreach (var (reason, numbers) in rows)
        {
            warnings.Add($"{file}: left out {Words.Count(numbers.Count, "row")} {reason} ({(numbers.Count == 1 ? "row" : "rows")} {Words.List(numbers, 5)}).");
        }
    }
}
