using RoadRisk.Models.Scoring;

namespace RoadRisk.Reports.Checks;

/// <summary>A row of the table of scores.</summary>
internal sealed record ScoredMethod(string Name, Scores Scores);

public sealed partial class ScoreTable
{
    private static readonly Column[] AllColumns =
    [
        new("Mean squared error", scores => scores.Mse, Figures.Short),
        new("Mean absolute error", scores => scores.Mae, Figures.Short),
        new("Correlation", scores => scores.Correlation, ThreeDecimals),
        new("CRPS", scores => scores.Crps, Figures.Short),
        new("Log score", scores => scores.LogScore, ThreeDecimals),
        new("In 95% interval", scores => scores.Coverage, Figures.Percent),
        new("Crashes at top 5% of places", scores => scores.TopCapture, Figures.Percent),
    ];

    private readonly ScoredMethod[] methods;
    private readonly Column[] columns;

    /// <param name="methods">The table has a column for each score that the first of them has.</param>
    internal ScoreTable(ScoredMethod[] methods)
    {
        this.methods = methods;
        columns = Array.FindAll(AllColumns, column => column.Value(methods[0].Scores) is not null);
    }

    private bool HasLogScore => methods[0].Scores.LogScore is not null;

    private string[] Headings => ["Method", .. columns.Select(column => column.Heading)];

    private string[] Row(ScoredMethod method)
    {
        var figures = columns.Select(column => column.Format(column.Value(method.Scores)));
        return [method.Name, .. figures];
    }

    private static string ThreeDecimals(double? value) => Figures.Fixed(value, decimals: 3);

    private sealed record Column(string Heading, Func<Scores, double?> Value, Func<double?, string> Format);
}
