namespace RoadRisk.Reports;

/// <summary>A result in a few lines of plain text, for a terminal or a list of runs.</summary>
/// <param name="Rows">
/// The top of the result table. The column at <paramref name="NameColumn"/> is text, and the rest are numbers.
/// </param>
/// <param name="Evidence">How the forecasts scored, and whether the chains converged.</param>
internal sealed record Digest(
    string Headline,
    string[] Columns,
    string[][] Rows,
    int NameColumn,
    string[] Evidence,
    string[] Choices,
    string[] Warnings
)
{
    /// <summary>How many of a ranking's rows a digest shows.</summary>
    public const int TopRows = 10;
}
