using RoadRisk.Models.Scoring;

namespace RoadRisk.Reports.Pages;

/// <summary>Hold-out scores as every report shows them.</summary>
internal static class ScoreViews
{
    private static readonly (string Heading, Func<Scores, double?> Value, Func<double?, string> Format)[] Columns =
    [
        ("Mean squared error", scores => scores.Mse, Figures.Short),
        ("Mean absolute error", scores => scores.Mae, Figures.Short),
        ("Correlation", scores => scores.Correlation, value => Figures.Fixed(value, 3)),
        ("CRPS", scores => scores.Crps, Figures.Short),
        ("Log score", scores => scores.LogScore, value => Figures.Fixed(value, 3)),
        ("In 95% interval", scores => scores.Coverage, Figures.Percent),
        ("Crashes at top 5% of places", scores => scores.TopCapture, Figures.Percent),
    ];

    /// <summary>Of the scores that the first method has.</summary>
    public static Html Table((string Method, Scores Scores)[] methods)
    {
        var columns = Array.FindAll(Columns, column => column.Value(methods[0].Scores) is not null);
        return $"""
            {Page.Table(["Method", .. columns.Select(column => column.Heading)], methods.Select(row => (string[])[row.Method, .. columns.Select(column => column.Format(column.Value(row.Scores)))]), "scores")}
            <p class="note">Lower is better for the errors, and for CRPS{(methods[0].Scores.LogScore is null ? ", which judges" : " and the log score, which judge")} the whole forecast distribution.
            Intervals of small whole numbers hold a little over 95% when they are right.</p>
            """;
    }

    /// <param name="repeats">How many forecasts there are of each outcome, which widens what chance can do.</param>
    public static Html Calibration(int[] pitHistogram, double repeats = 1)
    {
        var even = pitHistogram.Average();
        var noise = 2 * Math.Sqrt(repeats * even * (1 - 1.0 / pitHistogram.Length));
        return new Chart("Outcome's place in its forecast (PIT)", "Forecasts",
        [
            new Trace("Forecasts", Mark.Bars, [.. pitHistogram.Select((_, bin) => (bin + 0.5) / pitHistogram.Length)], [.. pitHistogram.Select(count => (double)count)]),
            new Trace("Range due to chance", Mark.Band, [0, 1], [Math.Max(0, even - noise), Math.Max(0, even - noise)], [even + noise, even + noise]),
        ]).Figure("pit", "Is the uncertainty honest?", "Honest forecasts give level bars. A U shape means intervals that are too narrow, a hump too wide, and a slope forecasts that run high or low.");
    }
}
