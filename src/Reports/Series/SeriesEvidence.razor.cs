using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Checks;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Series;

public sealed partial class SeriesEvidence
{
    /// <summary>Long horizons are averaged in stretches, since one origin gives a single error for each step.</summary>
    private const int MaxStretches = 24;

    private readonly SeriesResult result;
    private readonly string model;
    private readonly ScoredMethod[] others;

    /// <param name="others">Further methods for the table of scores.</param>
    internal SeriesEvidence(SeriesResult result, string model, params ScoredMethod[] others)
    {
        this.result = result;
        this.model = model;
        this.others = others;
    }

    private string BaselineName => Phrases.Capitalised(result.Baseline);

    private ScoredMethod[] Methods(SeriesScores scores)
    {
        List<ScoredMethod> methods = [new($"RoadRisk ({model})", scores.Model), .. others];
        if (scores.Baseline is { } simple)
        {
            methods.Add(new ScoredMethod(BaselineName, simple));
        }

        return [.. methods];
    }

    /// <summary>A backtest forecasts each time from several origins.</summary>
    private double ForecastsPerOutcome(SeriesScores scores)
    {
        var times = scores.Last - scores.First + 1;
        return Math.Max(1, (double)scores.Forecasts / times / result.Forecasts.Length);
    }

    private Chart ByHorizon()
    {
        var horizon = result.EvidenceForecasts[0].Steps.Length;
        var width = (horizon + MaxStretches - 1) / MaxStretches;
        var steps = result.EvidenceForecasts.SelectMany(series => series.Steps.Index());
        var scored = steps.Where(step => step.Item.Outcome is not null);
        var stretches = scored.GroupBy(step => step.Index / width).OrderBy(stretch => stretch.Key).ToArray();

        double[] MeanErrors(Func<StepForecast, double?> error) =>
            Array.ConvertAll(stretches, stretch => stretch.Average(step => error(step.Item)) ?? double.NaN);

        var ahead = Array.ConvertAll(stretches, stretch => stretch.Average(step => step.Index + 1.0));
        var own = new Trace("RoadRisk", ahead.Length > 1 ? Mark.Line : Mark.Points, ahead, MeanErrors(ModelError));
        var simple = new Trace(BaselineName, Mark.Comparison, ahead, MeanErrors(BaselineError));
        return new Chart($"{Phrases.Capitalised(result.Axis.Noun())}s ahead", "Mean absolute error", [own, simple]);
    }

    private static double? ModelError(StepForecast step) => Size(step.Forecast.Mean - step.Outcome?.Observed);

    private static double? BaselineError(StepForecast step) => Size(step.Baseline - step.Outcome?.Observed);

    private static double? Size(double? miss) => miss is { } known ? Math.Abs(known) : null;
}
