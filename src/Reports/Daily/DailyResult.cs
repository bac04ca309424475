using RoadRisk.Models;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Series;
using static RoadRisk.Reports.ForecastTable;

namespace RoadRisk.Reports.Daily;

/// <summary>All that is known of a run before anything is fitted.</summary>
/// <param name="Values">Of each series that is forecast.</param>
internal sealed record DailySetup(string File, DailyMethod Method, long Seed, TimeAxis Axis, bool IsBacktest, double?[][] Values, string[] Choices, string[] Warnings);

/// <param name="Rehearsal">The same series without their last days, where the file has no later ones.</param>
internal sealed record DailyResult(DailySetup Setup, DailySummary[] Fits, DailySummary[] Rehearsal)
{
    public const string TotalsFile = "daily_totals.csv", CoefficientsFile = "daily_coefficients.csv";

    public SeriesResult Series { get; } = new(
        Setup.Axis,
        (Rehearsal.Length > 0 ? Rehearsal : Fits)[0].Forecasts[0].Origin + 1 < DailyJob.BaselineLag ? "the same day of the last week" : "364 days earlier",
        [.. Fits.Select(fit => fit.Forecasts[0])],
        [.. Rehearsal.Select(fit => fit.Forecasts[0])],
        Setup.IsBacktest ? [.. Fits.SelectMany(fit => fit.Forecasts).OrderBy(forecast => forecast.Origin)] : [],
        []);

    /// <summary>The series with the most crashes forecast.</summary>
    public DailySummary Largest => Fits.MaxBy(fit => fit.Totals[0].Sum.Mean) ?? Fits[0];

    public static string NameOf(DailySummary fit) => fit.Forecasts[0].Series;

    public static string Interval(Estimate sum) => $"{sum.Lower:N0}–{sum.Upper:N0}";

    /// <summary>The hold-out scores of each of the paper's variants.</summary>
    public (int Variant, Scores Scores)[] Variants() =>
    [
        .. (Rehearsal.Length > 0 ? Rehearsal : Fits).SelectMany(fit => fit.Variants).GroupBy(variant => variant.Key, variant => variant.Value).OrderBy(variant => variant.Key)
            .SelectMany(variant => variant.Count() == Series.EvidenceForecasts.DistinctBy(series => series.Series).Count() && SeriesScores.Of(variant.SelectMany(forecasts => forecasts)) is { } scores
                ? [(variant.Key, scores.Model)] : Array.Empty<(int, Scores)>()),
    ];

    public string Describe(Candidate candidate) =>
        $"variant {candidate.Variant} with {Words.Count(candidate.Harmonics, "harmonic")}, {candidate.Order} errors and {(candidate.Break is { } day ? $"a trend up to {Setup.Axis.Label(day)}" : "no trend")}";

    public ForecastTable Totals() => new(["series", "period", "start", "end", "days", "mean", "lower", "upper"], [.. Fits.SelectMany(fit => fit.Totals.Select(total => (object?[])
        [NameOf(fit), total.Period, Setup.Axis.Label(total.First), Setup.Axis.Label(total.First + total.Days - 1), total.Days, Rounded(total.Sum.Mean, 6), Rounded(total.Sum.Lower, 6), Rounded(total.Sum.Upper, 6)]))]);

    public ForecastTable Coefficients() =>
        new(["series", "term", "estimate", "std_error"], [.. Fits.SelectMany(fit => fit.Coefficients.Select(term => (object?[])[NameOf(fit), term.Term, Rounded(term.Estimate), Rounded(term.StdError)]))]);

    public Publication Publish()
    {
        double?[] ValuesOf(string series) => Setup.Values[Array.FindIndex(Fits, fit => NameOf(fit) == series)];
        var near = Largest.Forecasts[0] with { Steps = [.. Largest.Forecasts[0].Steps.Take(56)] };
        return Series.Publish(
            "daily", Digest(), () => DailyReport.Render(this), SummaryJson, ValuesOf, ($"The next {Words.Count(near.Steps.Length, "day")}{(Fits.Length > 1 ? $" in {near.Series}" : "")}", SeriesViews.Fan(Setup.Axis, near, ValuesOf(near.Series), past: 42, "Crashes a day")),
            new ResultFile(TotalsFile, () => Totals().ToCsv()), new ResultFile(CoefficientsFile, () => Coefficients().ToCsv()));
    }

    public Digest Digest()
    {
        var (largest, period) = (Largest, Series.Horizon > 62 ? "month" : "week");
        var all = largest.Totals[0].Sum;
        return new Digest(
            $"Expect about {all.Mean:N0} crashes ({Interval(all)}){(Fits.Length > 1 ? $" in {NameOf(largest)}, the highest," : "")} in {Series.Ahead}, or {Figures.Short(all.Mean / Series.Horizon)} a day.",
            [Fits.Length > 1 ? "Series" : "Days", "Forecast", "95% interval"],
            Fits.Length > 1
                ? [.. Fits.OrderByDescending(fit => fit.Totals[0].Sum.Mean).Take(10).Select(fit => (string[])[NameOf(fit), $"{fit.Totals[0].Sum.Mean:N0}", Interval(fit.Totals[0].Sum)])]
                : [.. largest.Totals.Where(total => total.Period == period).Take(12).Select(total => (string[])[Setup.Axis.Span(total.First, total.First + total.Days - 1), $"{total.Sum.Mean:N0}", Interval(total.Sum)])],
            NameColumn: 0,
            [Series.Verdict()],
            [.. Setup.Choices, .. Setup.Method == DailyMethod.Paper ? Fits.Take(10).Select(fit => $"For {NameOf(fit)}, BIC chose {Describe(fit.Candidates[0])}.") : []],
            [.. Setup.Warnings, .. Series.Warnings()]);
    }

    public byte[] SummaryJson() => Summary.ToJson("daily", Json.Word(Setup.Method), Setup.Seed, null, Digest(), Summary.Of(Series), new
    {
        Setup.File,
        PaperVariants = Variants().ToDictionary(variant => $"{variant.Variant}", variant => variant.Scores),
        Fits = Fits.Select(fit => new
        {
            Series = NameOf(fit),
            Total = fit.Totals[0].Sum,
            fit.Effects,
            fit.Check.LjungBox,
            Paper = fit.Candidates[0] is var best ? new { best.Variant, best.Harmonics, best.Order.P, best.Order.Q, TrendBreak = best.Break is { } day ? Setup.Axis.Label(day) : null, best.LogLikelihood, best.Bic } : null,
        }),
    });
}
