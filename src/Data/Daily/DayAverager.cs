using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Daily;

/// <summary>Turns a column into a value for each day, from the table's first day to its last.</summary>
/// <param name="dayOfRow">For each row, its days since the first; null where it has no date.</param>
internal sealed class DayAverager(
    Table table,
    int?[] dayOfRow,
    int days,
    NumberReader numbers,
    ICollection<string> warnings
)
{
    /// <summary>How American records write a trace of rain or snow, too little to measure.</summary>
    private const string Trace = "T";

    /// <summary>The mean of each day's values that are within the range; null for a day with none.</summary>
    /// <param name="column">If null, every day is unknown.</param>
    public double?[] Average(Column? column, double lowest, double highest)
    {
        if (column is null)
        {
            return new double?[days];
        }

        var values = numbers.Values(column);
        var sums = new double[days];
        var counts = new int[days];
        var leftOut = new LeftOutRows(table.File);
        for (var row = 0; row < table.RowCount; row++)
        {
            var value = column[row] == Trace ? 0 : values[column.Codes[row]];
            if (dayOfRow[row] is { } day && value >= lowest && value <= highest)
            {
                sums[day] += value;
                counts[day]++;
            }
            else if (!NumberSpelling.IsMissing(column[row]))
            {
                var reason = $"from the column {column.Name}, as no possible value or with no date";
                leftOut.Add(table.RowNumbers[row], reason);
            }
        }

        leftOut.Report(warnings);
        return [.. sums.Zip(counts, Mean)];
    }

    private static double? Mean(double sum, int count) => count > 0 ? sum / count : null;
}
