using RoadRisk.Models;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Series;

/// <summary>The charts and sections that the reports over time share.</summary>
internal static class SeriesViews
{
    /// <param name="past">How many times before the origin to show.</param>
    /// <param name="values">What happened, from time 0.</param>
    public static Chart Fan(TimeAxis axis, SeriesForecast forecast, double?[] values, int past, string unit)
    {
        var first = Math.Max(0, forecast.Origin + 1 - past);
        return new Chart(TimeLabel(axis), unit,
        [
            .. Trace.Of("Forecast, with its 95% interval", Chart.Times(axis, forecast.Origin + 1, forecast.Steps.Length), Array.ConvertAll(forecast.Steps, step => step.Forecast), isForecast: true),
            Observed(axis, values, first, forecast.Origin + 1 + forecast.Steps.Length - first),
        ])
        { IsOverTime = true };
    }

    public static Trace Observed(TimeAxis axis, double?[] values, int first, int count) =>
        new("What happened", Mark.Observed, Chart.Times(axis, first, count), [.. Enumerable.Range(first, count).Select(time => values.ElementAtOrDefault(time) ?? double.NaN)]);

    public static string TimeLabel(TimeAxis axis) => axis.Minutes switch { TimeAxis.Month => "Month", TimeAxis.Day => "Date", _ => "Time" };

    public static (string, string) ErrorTile(SeriesResult result) => (Figures.Short(result.Evidence?.Model.Mae), result.Evidence is not { } scores ? "nothing could be held out for a check"
        : $"mean absolute error on held-out {result.Axis.Noun()}s{(scores.Baseline is { } simple ? $", against {Figures.Short(simple.Mae)} for {result.Baseline}" : "")}");

    /// <param name="others">Further methods for the table of scores.</param>
    public static Section Evidence(SeriesResult result, string model, (string, Scores)[]? others = null)
    {
        var baseline = $"{char.ToUpperInvariant(result.Baseline[0])}{result.Baseline[1..]}";
        return new Section("evidence", "Hold-out check", result.Evidence is not { } scores ? $"<p>{result.Verdict()}</p>" : Html.Of($"""
            <p>{result.Verdict()}</p>
            {ScoreViews.Table([($"RoadRisk ({model})", scores.Model), .. others ?? [], .. scores.Baseline is { } simple ? [(baseline, simple)] : Array.Empty<(string, Scores)>()])}
            <div class="pair">
            {ByHorizon(result, baseline).Figure("by-horizon", "Error by how far ahead", "Over every series and origin that was checked.")}
            {ScoreViews.Calibration(scores.Model.PitHistogram ?? [0], Math.Max(1, (double)scores.Forecasts / (scores.Last - scores.First + 1) / result.Forecasts.Length))}
            </div>
            """));
    }

    private static Chart ByHorizon(SeriesResult result, string baseline)
    {
        // Long horizons are averaged in stretches, since one origin gives a single error for each step.
        var width = (result.EvidenceForecasts[0].Steps.Length + 23) / 24;
        var stretches = result.EvidenceForecasts.SelectMany(series => series.Steps.Index()).Where(step => step.Item.Outcome is not null).GroupBy(step => step.Index / width).OrderBy(group => group.Key).ToArray();
        double[] ahead = [.. stretches.Select(group => group.Average(step => step.Index + 1.0))];
        double[] Errors(Func<StepForecast, double?> forecast) => [.. stretches.Select(group => group.Average(step => forecast(step.Item) - step.Item.Outcome?.Observed is { } miss ? Math.Abs(miss) : (double?)null) ?? double.NaN)];
        return new Chart($"{char.ToUpperInvariant(result.Axis.Noun()[0])}{result.Axis.Noun()[1..]}s ahead", "Mean absolute error",
        [
            new Trace("RoadRisk", ahead.Length > 1 ? Mark.Line : Mark.Points, ahead, Errors(step => step.Forecast.Mean)),
            new Trace(baseline, Mark.Comparison, ahead, Errors(step => step.Baseline)),
        ]);
    }
}
