using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

/// <summary>The report's hold-out check.</summary>
internal static class HotspotEvidence
{
    private const int MaxPoints = 1500;

    public static Section Render(HotspotResult result) => new("evidence", "Hold-out check", $"""
        <p>{HotspotWording.Verdict(result)}</p>
        {(result.Evidence is { } scores ? Details(result, scores) : Html.Empty)}
        """);

    private static Html Details(HotspotResult result, HoldOut scores) => $"""
        {ScoreViews.Table([($"RoadRisk ({Json.Word(result.Fit.Method)})", scores.Model), ("Empirical Bayes", scores.Eb), ("Last count", scores.LastCount), ("Similar sites alone", scores.Apm)])}
        <div class="pair">
        {Scatter([.. result.EvidenceRows.Select(row => row.Forecast.HeldOut?.Model).OfType<Outcome>().OrderByDescending(outcome => outcome.Mean)])}
        {ScoreViews.Calibration(scores.Model.PitHistogram ?? [0])}
        </div>
        <h3>Did the chances come true?</h3>
        {Page.Table(
            [$"Forecast chance of more than {HotspotWording.Crashes(result.Fit.Threshold)}", "Forecasts", "Expected to pass it", "Did pass it"],
            scores.Exceedance.Select(band => (string[])[$"{100 * band.From:F0}–{100 * band.To:F0}%", $"{band.Forecasts:N0}", Figures.Fixed(band.Expected, 1), $"{band.Observed:N0}"]),
            "bands")}
        """;

    /// <param name="outcomes">Highest forecast first.</param>
    private static Html Scatter(Outcome[] outcomes)
    {
        var stride = (outcomes.Length - 1) / MaxPoints + 1;
        Outcome[] shown = [.. outcomes.Where((_, index) => index % stride == 0)];
        return new Chart("Forecast crashes", "Crashes that happened",
        [
            new Trace("Sites", Mark.Points, [.. shown.Select(outcome => outcome.Mean)], [.. shown.Select(outcome => outcome.Observed)]),
            new Trace("Forecast = outcome", Mark.Guide, [0, shown[0].Mean], [0, shown[0].Mean]),
        ]).Figure("scatter", "Forecast against outcome", $"Points should scatter evenly about the line, and more widely as the forecast grows.{(stride > 1 ? $" One in {stride} is drawn." : "")}");
    }
}
