using RoadRisk.Models.Scoring;

namespace RoadRisk.Reports.Pages;

/// <summary>Hold-out scores as every report shows them.</summary>
internal static class ScoreViews
{
    public static Html Table((string Method, Scores Scores)[] methods) => $"""
        {Page.Table(
            ["Method", "Mean squared error", "Mean absolute error", "Correlation", "CRPS", "Log score", "In 95% interval", "Caught by top 5%"],
            methods.Select(row => (string[])
            [
                row.Method, Figures.Short(row.Scores.Mse), Figures.Short(row.Scores.Mae), Figures.Fixed(row.Scores.Correlation, 3), Figures.Short(row.Scores.Crps),
                Figures.Fixed(row.Scores.LogScore, 3), Figures.Percent(row.Scores.Coverage), Figures.Percent(row.Scores.TopCapture),
            ]),
            "scores")}
        <p class="note">Lower is better for the errors, and for CRPS and the log score, which judge the whole forecast distribution.
        Intervals of whole numbers hold a little over 95% when they are right.
        The last column is the share of all crashes that happened at the method's top 5% of places.</p>
        """;

    public static Html Calibration(int[] pitHistogram)
    {
        var even = pitHistogram.Average();
        var noise = 2 * Math.Sqrt(even * (1 - 1.0 / pitHistogram.Length));
        return new Chart("Outcome's place in its forecast (PIT)", "Forecasts",
        [
            new Series("Forecasts", Mark.Bars, [.. pitHistogram.Select((_, bin) => (bin + 0.5) / pitHistogram.Length)], [.. pitHistogram.Select(count => (double)count)]),
            new Series("Range due to chance", Mark.Band, [0, 1], [Math.Max(0, even - noise), Math.Max(0, even - noise)], [even + noise, even + noise]),
        ]).Figure("pit", "Is the uncertainty honest?", "Honest forecasts give level bars. A U shape means intervals that are too narrow, a hump too wide, and a slope forecasts that run high or low.");
    }
}
