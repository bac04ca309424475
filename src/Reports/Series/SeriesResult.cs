using RoadRisk.Models;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Studies;
using static RoadRisk.Reports.ForecastTable;

namespace RoadRisk.Reports.Series;

/// <summary>
/// The forecasts of an analysis over time, with the table, scores and words that all such analyses share.
/// </summary>
/// <param name="Baseline">What the simple method is called, such as "the same month last year".</param>
/// <param name="Rehearsal">
/// Where the file has nothing after the origin: forecasts of its last stretch from a fit without it.
/// </param>
/// <param name="Backtest">
/// Every origin of a backtest, starting with that of <paramref name="Forecasts"/>; otherwise empty.
/// </param>
/// <param name="Unconverged">The series whose forecasts rest on chains or a search that did not converge.</param>
internal sealed record SeriesResult(
    TimeAxis Axis,
    string Baseline,
    SeriesForecast[] Forecasts,
    SeriesForecast[] Rehearsal,
    SeriesForecast[] Backtest,
    HashSet<string> Unconverged
)
{
    /// <summary>With fewer forecasts than this, a few misses by chance would look like poor coverage.</summary>
    private const int FewestToWarn = 20;

    /// <summary>95% intervals that hold less than this share of the outcomes get a warning.</summary>
    private const double PoorCoverage = 0.85;

    private static readonly string[] Columns =
    [
        "series",
        "time",
        "mean",
        "lower",
        "upper",
        "converged",
        "baseline",
        "observed",
    ];

    public SeriesScores? HoldOut { get; } = SeriesScores.Of(Rehearsal.Length > 0 ? Rehearsal : Forecasts);

    public SeriesScores? BacktestScores { get; } = SeriesScores.Of(Backtest);

    /// <summary>The fullest check there is.</summary>
    public SeriesScores? Evidence => BacktestScores ?? HoldOut;

    public SeriesForecast[] EvidenceForecasts => Backtest.Length > 0 ? Backtest : HoldOutForecasts;

    public int Origin => Forecasts[0].Origin;

    public int Horizon => Forecasts[0].Steps.Length;

    /// <summary>The times that are forecast.</summary>
    public string Ahead => Axis.Span(Origin + 1, Origin + Horizon);

    private bool WasRefitted => Rehearsal.Length > 0;

    private SeriesForecast[] HoldOutForecasts => WasRefitted ? Rehearsal : Forecasts;

    /// <summary>The label of each time that is forecast.</summary>
    public string[] TimesAhead() => [.. Enumerable.Range(Origin + 1, Horizon).Select(Axis.Label)];

    public ForecastTable TableOf(IEnumerable<SeriesForecast> forecasts) =>
        new(Columns, [.. forecasts.SelectMany(Rows)]);

    public byte[] BacktestCsv() => Csv(["origin", .. Columns], Backtest.SelectMany(RowsWithOrigin));

    /// <param name="values">Each series from time 0.</param>
    /// <param name="fan">The chart for the front page.</param>
    public Publication Publish(
        string analysis,
        Digest digest,
        Func<byte[]> report,
        Func<byte[]> summary,
        Func<string, double?[]> values,
        (string Title, Chart Chart) fan,
        params ResultFile[] others
    )
    {
        Func<byte[]>? backtest = Backtest.Length > 0 ? BacktestCsv : null;
        var publication = Publication.Of(analysis, digest, TableOf(Forecasts), report, summary, backtest, others);
        return publication with
        {
            Highlight = new Highlight(Contest(), fan.Title, fan.Chart),
            Ledger = () => LedgerOf(values),
        };
    }

    public Contest? Contest()
    {
        if (Evidence is not { Baseline: { } simple } scores)
        {
            return null;
        }

        var standing = Studies.Contest.Judge(scores.MaeMinusBaseline, scores.MaeMinusBaselineError);
        return new Contest("mean absolute error", scores.Model.Mae, simple.Mae, Baseline, standing);
    }

    public string Verdict()
    {
        if (Evidence is not { } scores)
        {
            return "The forecasts could not be checked: there is too little data to hold any out.";
        }

        var check = Phrases.CheckedOn(Axis.Span(scores.First, scores.Last), WasRefitted);
        var error = Figures.Short(scores.Model.Mae) + AgainstBaseline(scores);
        var judgement = Contest() is { } contest ? $" {contest.Judgement()}" : "";
        return $"{check}: mean absolute error {error}.{judgement} "
            + $"{Figures.Percent(scores.Model.Coverage)} of values fell in their 95% interval.";
    }

    public Tile ErrorTile()
    {
        if (Evidence is not { } scores)
        {
            return new Tile(Figures.None, "nothing could be held out for a check");
        }

        var meaning = $"mean absolute error on held-out {Axis.Noun()}s{AgainstBaseline(scores)}";
        return new Tile(Figures.Short(scores.Model.Mae), meaning);
    }

    public IEnumerable<string> Warnings()
    {
        if (Evidence is { Forecasts: >= FewestToWarn, Model.Coverage: < PoorCoverage } scores)
        {
            yield return $"Only {Figures.Percent(scores.Model.Coverage)} of held-out values "
                + "fell in their 95% interval. "
                + "Something changed that the past gave no sign of, or the intervals are too narrow.";
        }
    }

    /// <summary>For summary.json.</summary>
    public object? Summarise(SeriesScores? scores)
    {
        if (scores is null)
        {
            return null;
        }

        return new
        {
            First = Axis.Label(scores.First),
            Last = Axis.Label(scores.Last),
            Refitted = WasRefitted,
            scores.Forecasts,
            scores.Model,
            scores.Baseline,
            scores.MaeMinusBaseline,
            scores.MaeMinusBaselineError,
        };
    }

    private string AgainstBaseline(SeriesScores scores) =>
        scores.Baseline is { } simple ? $", against {Figures.Short(simple.Mae)} for {Baseline}" : "";

    private Ledger LedgerOf(Func<string, double?[]> values)
    {
        LedgerEntry Entry(SeriesForecast series) =>
            LedgerEntry.Of(series.Series, series.Steps.Select(StillOpen), values(series.Series).Index());

        var timesSeen = Forecasts.Max(series => values(series.Series).Length);
        string[] seen = [.. Enumerable.Range(0, timesSeen).Select(Axis.Label)];
        return new Ledger(TimesAhead(), seen, Array.ConvertAll(Forecasts, Entry));
    }

    private static OpenForecast? StillOpen(StepForecast step) =>
        step.Outcome is null ? new OpenForecast(step.Forecast, step.Baseline) : null;

    private IEnumerable<object?[]> RowsWithOrigin(SeriesForecast series)
    {
        var origin = Axis.Label(series.Origin);
        return Rows(series).Select(object?[] (row) => [origin, .. row]);
    }

    private IEnumerable<object?[]> Rows(SeriesForecast series)
    {
        var hasConverged = !Unconverged.Contains(series.Series);
        foreach (var (index, step) in series.Steps.Index())
        {
            yield return
            [
                series.Series,
                Axis.Label(series.Origin + 1 + index),
                Rounded(step.Forecast.Mean, digits: 6),
                Rounded(step.Forecast.Lower, digits: 6),
                Rounded(step.Forecast.Upper, digits: 6),
                hasConverged,
                step.Baseline,
                step.Outcome?.Observed,
            ];
        }
    }
}
