using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Checks;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Hotspots;

public sealed partial class HotspotEvidence
{
    /// <summary>The scatter plot is thinned to this many points, which keeps it quick to draw.</summary>
    private const int MaxPoints = 1500;

    private readonly HotspotResult result;

    /// <summary>Highest forecast first.</summary>
    private readonly Outcome[] outcomes;

    internal HotspotEvidence(HotspotResult result)
    {
        this.result = result;
        outcomes = [.. result.HeldOut().Select(held => held.Model).OrderByDescending(outcome => outcome.Mean)];
    }

    private int Stride => (outcomes.Length - 1) / MaxPoints + 1;

    private string[] BandHeadings =>
        [
            $"Forecast chance of more than {HotspotWording.Crashes(result.Fit.Threshold)}",
            "Forecasts",
            "Expected to pass it",
            "Did pass it",
        ];

    private static string[] BandRow(ExceedanceBand band) =>
        [
            $"{100 * band.From:F0}–{Figures.WholePercent(band.To)}",
            $"{band.Forecasts:N0}",
            Figures.Fixed(band.Expected, decimals: 1),
            $"{band.Observed:N0}",
        ];

    private ScoredMethod[] Methods(HoldOut scores) =>
        [
            new($"RoadRisk ({Json.Word(result.Fit.Method)})", scores.Model),
            new("Empirical Bayes", scores.Eb),
            new("Last count", scores.LastCount),
            new("Similar sites alone", scores.Apm),
        ];

    private Chart Scatter()
    {
        var shown = outcomes.Where((_, index) => index % Stride == 0).ToArray();
        var forecast = Array.ConvertAll(shown, outcome => outcome.Mean);
        var observed = Array.ConvertAll(shown, outcome => outcome.Observed);
        var sites = new Trace("Sites", Mark.Points, forecast, observed);
        return new Chart("Forecast crashes", "Crashes that happened", [sites, Trace.Diagonal(forecast[0])]);
    }
}
