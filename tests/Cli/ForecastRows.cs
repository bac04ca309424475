namespace RoadRisk.Tests.Cli;

/// <summary>Reads and scores the rows of a forecast table, without the product's own scoring.</summary>
internal static class ForecastRows
{
    public static double[] Column(this IEnumerable<Row> rows, string column) => [.. rows.Select(row => row[column])];

    public static double Total(this IEnumerable<Row> rows, string column) => rows.Sum(row => row[column]);

    /// <summary>The rows that have this text in a column.</summary>
    public static Row[] Having(this IEnumerable<Row> rows, string column, string text) =>
        [.. rows.Where(row => row.Text(column) == text)];

    public static double MeanSquaredError(this IEnumerable<Row> rows) =>
        rows.Average(row => Math.Pow(row["mean"] - row["observed"], 2));

    public static double MeanAbsoluteError(this IEnumerable<Row> rows, string forecast = "mean") =>
        rows.Average(row => Math.Abs(row[forecast] - row["observed"]));

    /// <summary>The share of the observed values that lie in their intervals.</summary>
    public static double Coverage(this IEnumerable<Row> rows) => rows.Average(row => IsCovered(row) ? 1.0 : 0);

    /// <summary>The interval holds the mean, and nothing below zero.</summary>
    public static void AssertSoundInterval(Row row)
    {
        Assert.True(row["lower"] >= 0);
        Assert.True(row["lower"] <= row["mean"]);
        Assert.True(row["mean"] <= row["upper"]);
    }

    private static bool IsCovered(Row row) => row["lower"] <= row["observed"] && row["observed"] <= row["upper"];
}
