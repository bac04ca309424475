using RoadRisk.Models;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Series;

/// <summary>The forecasts of an analysis over time, with the table, scores and words that all such analyses share.</summary>
/// <param name="Baseline">What the simple method is called, such as "the same month last year".</param>
/// <param name="Rehearsal">Where the file has nothing after the origin: forecasts of its last stretch from a fit without it.</param>
/// <param name="Backtest">Every origin of a backtest, starting with that of <paramref name="Forecasts"/>; otherwise empty.</param>
/// <param name="Unconverged">The series whose forecasts rest on chains or a search that did not converge.</param>
internal sealed record SeriesResult(TimeAxis Axis, string Baseline, SeriesForecast[] Forecasts, SeriesForecast[] Rehearsal, SeriesForecast[] Backtest, HashSet<string> Unconverged)
{
    private static readonly string[] Columns = ["series", "time", "mean", "lower", "upper", "converged", "baseline", "observed"];

    public SeriesScores? HoldOut { get; } = SeriesScores.Of(Rehearsal.Length > 0 ? Rehearsal : Forecasts);

    public SeriesScores? BacktestScores { get; } = SeriesScores.Of(Backtest);

    /// <summary>The fullest check there is.</summary>
    public SeriesScores? Evidence => BacktestScores ?? HoldOut;

    public SeriesForecast[] EvidenceForecasts => Backtest.Length > 0 ? Backtest : Rehearsal.Length > 0 ? Rehearsal : Forecasts;

    public int Origin => Forecasts[0].Origin;

    public int Horizon => Forecasts[0].Steps.Length;

    /// <summary>The times that are forecast.</summary>
    public string Ahead => Axis.Span(Origin + 1, Origin + Horizon);

    public ForecastTable TableOf(IEnumerable<SeriesForecast> forecasts) => new(Columns, [.. forecasts.SelectMany(Rows)]);

    public byte[] BacktestCsv() => ForecastTable.Csv(["origin", .. Columns], Backtest.SelectMany(series => Rows(series).Select(row => (object?[])[Axis.Label(series.Origin), .. row])));

    /// <param name="values">Each series from time 0.</param>
    /// <param name="fan">The chart for the front page.</param>
    public Publication Publish(string analysis, Digest digest, Func<byte[]> report, Func<byte[]> summary, Func<string, double?[]> values, (string Title, Chart Chart) fan, params ResultFile[] others) =>
        Publication.Of(analysis, digest, TableOf(Forecasts), report, summary, Backtest.Length > 0 ? BacktestCsv : null, others) with
        {
            Highlight = new Highlight(Contest(), fan.Title, fan.Chart),
            Ledger = () => new Ledger(
                [.. Enumerable.Range(Origin + 1, Horizon).Select(Axis.Label)],
                [.. Enumerable.Range(0, Forecasts.Max(series => values(series.Series).Length)).Select(Axis.Label)],
                Array.ConvertAll(Forecasts, series => LedgerEntry.Of(series.Series, series.Steps.Select(step => step.Outcome is null ? (step.Forecast, step.Baseline) : ((Estimate, double?)?)null), values(series.Series).Index()))),
        };

    public Contest? Contest() => Evidence is { Baseline: { } simple } scores
        ? new Contest("mean absolute error", scores.Model.Mae, simple.Mae, Baseline, Studies.Contest.Judge(scores.MaeMinusBaseline, scores.MaeMinusBaselineError)) : null;

    public string Verdict()
    {
        if (Evidence is not { } scores)
        {
            return "The forecasts could not be checked: there is too little data to hold any out.";
        }

        return $"Checked on {Axis.Span(scores.First, scores.Last)}, which the {(Rehearsal.Length == 0 ? "model" : "model, fitted again without it,")} had not seen: mean absolute error {Figures.Short(scores.Model.Mae)}"
            + $"{(scores.Baseline is { } simple ? $", against {Figures.Short(simple.Mae)} for {Baseline}" : "")}.{(Contest() is { } contest ? $" {contest.Judgement()}" : "")} {Figures.Percent(scores.Model.Coverage)} of values fell in their 95% interval.";
    }

    public IEnumerable<string> Warnings() => Evidence is { Forecasts: >= 20, Model.Coverage: < 0.85 and var coverage }
        ? [$"Only {Figures.Percent(coverage)} of held-out values fell in their 95% interval. Something changed that the past gave no sign of, or the intervals are too narrow."]
        : [];

    /// <summary>For summary.json.</summary>
    public object? Summarise(SeriesScores? scores) => scores is null ? null : new
    {
        First = Axis.Label(scores.First),
        Last = Axis.Label(scores.Last),
        Refitted = Rehearsal.Length > 0,
        scores.Forecasts,
        scores.Model,
        scores.Baseline,
        scores.MaeMinusBaseline,
        scores.MaeMinusBaselineError,
    };

    private IEnumerable<object?[]> Rows(SeriesForecast series) => series.Steps.Select((step, index) => (object?[])
    [
        series.Series, Axis.Label(series.Origin + 1 + index), ForecastTable.Rounded(step.Forecast.Mean, 6), ForecastTable.Rounded(step.Forecast.Lower, 6), ForecastTable.Rounded(step.Forecast.Upper, 6),
        !Unconverged.Contains(series.Series), step.Baseline, step.Outcome?.Observed,
    ]);
}
