using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>Counts the rows that a reader leaves out, by reason, so that none goes unreported.</summary>
internal sealed class LeftOutRows(string file)
{
    /// <summary>How many rows a warning lists by number.</summary>
    private const int ListedRows = 5;

    private readonly OrderedDictionary<string, SortedSet<int>> rowsByReason = [];

    /// <param name="reason">Completes "left out 3 rows …".</param>
    public void Add(int rowNumber, string reason)
    {
        if (!rowsByReason.TryGetValue(reason, out var numbers))
        {
            numbers = [];
            rowsByReason[reason] = numbers;
        }

        numbers.Add(rowNumber);
    }

    public void Report(ICollection<string> warnings)
    {
        foreach (var (reason, numbers) in rowsByReason)
        {
            var howMany = Words.Count(numbers.Count, "row");
            var noun = numbers.Count == 1 ? "row" : "rows";
            warnings.Add($"{file}: left out {howMany} {reason} ({noun} {Words.List(numbers, ListedRows)}).");
        }
    }
}
