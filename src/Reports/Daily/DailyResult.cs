using RoadRisk.Models;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;
using static RoadRisk.Reports.ForecastTable;

namespace RoadRisk.Reports.Daily;

/// <summary>All that is known of a run before anything is fitted.</summary>
/// <param name="Values">Of each series that is forecast.</param>
internal sealed record DailySetup(
    string File,
    DailyMethod Method,
    long Seed,
    TimeAxis Axis,
    bool IsBacktest,
    double?[][] Values,
    string[] Choices,
    string[] Warnings
);

/// <param name="Rehearsal">The same series without their last days, where the file has no later ones.</param>
internal sealed record DailyResult(DailySetup Setup, DailySummary[] Fits, DailySummary[] Rehearsal)
{
    public const string TotalsFile = "daily_totals.csv";
    public const string CoefficientsFile = "daily_coefficients.csv";

    // The front page's chart shows six weeks of the past, and at most eight ahead.
    private const int FrontPageDaysBefore = 42;
    private const int FrontPageDaysAhead = 56;

    public SeriesResult Series { get; } = SeriesOf(Setup, Fits, Rehearsal);

    /// <summary>The series with the most crashes forecast.</summary>
    public DailySummary Largest => Fits.MaxBy(fit => TotalOf(fit).Mean) ?? Fits[0];

    public bool HasSeveralSeries => Fits.Length > 1;

    public string[] Names => Array.ConvertAll(Fits, NameOf);

    public static string NameOf(DailySummary fit) => fit.Forecasts[0].Series;

    /// <summary>Over all the days ahead.</summary>
    public static Estimate TotalOf(DailySummary fit) => fit.Totals[0].Sum;

    public Publication Publish() =>
        Series.Publish(
            "daily",
            DailyWording.Digest(this),
            report: () => DailyReport.Render(this),
            summary: SummaryJson,
            values: ValuesOf,
            fan: FrontPageChart(),
            new ResultFile(TotalsFile, () => Totals().ToCsv()),
            new ResultFile(CoefficientsFile, () => Coefficients().ToCsv())
        );

    /// <summary>The hold-out scores of each of the paper's variants that was fitted to every series.</summary>
    public IEnumerable<(int Variant, Scores Scores)> Variants()
    {
        var checkedFits = Rehearsal.Length > 0 ? Rehearsal : Fits;
        var seriesChecked = Series.EvidenceForecasts.DistinctBy(series => series.Series).Count();
        var variants = checkedFits
            .SelectMany(fit => fit.Variants)
            .GroupBy(variant => variant.Key, variant => variant.Value);
        foreach (var variant in variants.OrderBy(variant => variant.Key))
        {
            var forecasts = variant.SelectMany(series => series);
            if (variant.Count() == seriesChecked && SeriesScores.Of(forecasts) is { } scores)
            {
                yield return (variant.Key, scores.Model);
            }
        }
    }

    /// <summary>The last day of the candidate's trend, if it has one.</summary>
    public string? TrendEnd(Candidate candidate) => candidate.Break is { } day ? Setup.Axis.Label(day) : null;

    private static SeriesResult SeriesOf(DailySetup setup, DailySummary[] fits, DailySummary[] rehearsal)
    {
        var checkedFits = rehearsal.Length > 0 ? rehearsal : fits;
        var daysSeen = checkedFits[0].Forecasts[0].Origin + 1;

        SeriesForecast[] backtest = [];
        if (setup.IsBacktest)
        {
            backtest = [.. fits.SelectMany(fit => fit.Forecasts).OrderBy(forecast => forecast.Origin)];
        }

        return new SeriesResult(
            setup.Axis,
            Baseline: daysSeen < DailyJob.BaselineLag ? "the same day of the last week" : "364 days earlier",
            Forecasts: Array.ConvertAll(fits, fit => fit.Forecasts[0]),
            Rehearsal: Array.ConvertAll(rehearsal, fit => fit.Forecasts[0]),
            Backtest: backtest,
            Unconverged: []
        );
    }

    private double?[] ValuesOf(string series) => Setup.Values[Array.FindIndex(Fits, fit => NameOf(fit) == series)];

    private (string Title, Chart Chart) FrontPageChart()
    {
        var whole = Largest.Forecasts[0];
        var near = whole with { Steps = [.. whole.Steps.Take(FrontPageDaysAhead)] };
        var chart = SeriesCharts.Fan(Setup.Axis, near, ValuesOf(near.Series), FrontPageDaysBefore, "Crashes a day");

        var where = HasSeveralSeries ? $" in {near.Series}" : "";
        return ($"The next {Words.Count(near.Steps.Length, "day")}{where}", chart);
    }

    private ForecastTable Totals()
    {
        var rows = Fits.SelectMany(fit => fit.Totals, TotalRow);
        return new ForecastTable(["series", "period", "start", "end", "days", "mean", "lower", "upper"], [.. rows]);
    }

    private object?[] TotalRow(DailySummary fit, Total total) =>
        [
            NameOf(fit),
            total.Period,
            Setup.Axis.Label(total.First),
            Setup.Axis.Label(total.First + total.Days - 1),
            total.Days,
            Rounded(total.Sum.Mean, digits: 6),
            Rounded(total.Sum.Lower, digits: 6),
            Rounded(total.Sum.Upper, digits: 6),
        ];

    private ForecastTable Coefficients()
    {
        var rows = Fits.SelectMany(fit => fit.Coefficients, CoefficientRow);
        return new ForecastTable(["series", "term", "estimate", "std_error"], [.. rows]);
    }

    private static object?[] CoefficientRow(DailySummary fit, Parameter coefficient) =>
        [NameOf(fit), coefficient.Term, Rounded(coefficient.Estimate), Rounded(coefficient.StdError)];

    private byte[] SummaryJson()
    {
        var details = new
        {
            Setup.File,
            PaperVariants = Variants().ToDictionary(variant => $"{variant.Variant}", variant => variant.Scores),
            Fits = Fits.Select(Summarise),
        };
        var model = Json.Word(Setup.Method);
        var digest = DailyWording.Digest(this);
        return Summary.ToJson("daily", model, Setup.Seed, mixing: null, digest, Summary.Of(Series), details);
    }

    private object Summarise(DailySummary fit)
    {
        var best = fit.Candidates[0];
        return new
        {
            Series = NameOf(fit),
            Total = TotalOf(fit),
            fit.Effects,
            fit.Check.LjungBox,
            Paper = new
            {
                best.Variant,
                best.Harmonics,
                best.Order.P,
                best.Order.Q,
                TrendBreak = TrendEnd(best),
                best.LogLikelihood,
                best.Bic,
            },
        };
    }
}
