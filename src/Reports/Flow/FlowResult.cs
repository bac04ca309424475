using RoadRisk.Models;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Flow;

/// <summary>All that is known of a run before anything is sampled.</summary>
/// <param name="Origin">Where the forecast starts, which is after the jobs' own origin if they come from a stored fit.</param>
/// <param name="Last">The last time with a reading.</param>
/// <param name="Unfitted">The detectors with too few readings for a model, or readings that never vary.</param>
internal sealed record FlowSetup(string File, string Model, int Origin, int Last, bool IsBacktest, FlowJob[] Jobs, Detector[] Unfitted, string[] Choices, string[] Warnings);

internal sealed class FlowResult
{
    private readonly Dictionary<string, double?[]> values;

    public FlowResult(FlowSetup setup, FlowSummary[] groups)
    {
        (Setup, Groups, Mixing) = (setup, groups, Mixing.Join([.. groups.Select(group => group.Mixing)]));
        var (first, fitted) = (setup.Jobs[0], setup.Jobs.Zip(groups).ToArray());
        int[] origins = [.. Enumerable.Range(setup.Origin, setup.IsBacktest ? setup.Last - setup.Origin : 1)];
        SeriesForecast[] Scored(IEnumerable<DetectorForecast> detectors) => [.. detectors.OrderBy(forecast => forecast.Detector.Name, StringComparer.Ordinal).SelectMany(forecast => forecast.Scored(first.Season())).OrderBy(forecast => forecast.Origin)];
        var steady = setup.Unfitted.Select(detector => (Detector: detector, Values: detector.Values.Take(setup.Origin + 1).OfType<double>().ToArray())).Where(dead => dead.Values.Length >= first.Season())
            .Select(dead => new DetectorForecast(dead.Detector, origins, Dense.Of(origins.Length, first.Horizon, (_, _) => dead.Values[0]), new Dense(origins.Length, first.Horizon)));
        var all = Scored(fitted.SelectMany(group => FlowForecaster.Forecast(group.First, group.Second.Posterior, origins)).Concat(steady));
        var rehearsal = setup.Last > setup.Origin ? [] : Scored(fitted.SelectMany(group => group.Second.Rehearsal is not { } earlier ? []
            : FlowForecaster.Forecast(group.First, earlier, [.. Enumerable.Range(earlier.Origin, group.First.Origin - earlier.Origin).Where(origin => (origin - earlier.Origin) % first.Horizon == 0)])));
        Series = new SeriesResult(
            first.Axis, "the same time yesterday", Array.FindAll(all, forecast => forecast.Origin == setup.Origin), rehearsal, setup.IsBacktest ? all : [],
            [.. fitted.Where(group => group.Second.Mixing.Unconverged().Length > 0).SelectMany(group => group.First.Targets().Select(detector => detector.Name))]);
        values = setup.Jobs.SelectMany(job => job.Targets()).Concat(setup.Unfitted).ToDictionary(detector => detector.Name, detector => detector.Values);
        Chosen = fitted.SelectMany(group => group.First.Targets().Select(detector => (detector.Name, $"{group.Second.Posterior.Choice}"))).ToDictionary();
        Curves = groups.SelectMany(group => group.Curves).Where(curve => curve.Errors.Length > 0).ToLookup(curve => curve.Detector);
    }

    public FlowSetup Setup { get; }

    public FlowSummary[] Groups { get; }

    public Mixing Mixing { get; }

    public SeriesResult Series { get; }

    /// <summary>The variant that forecasts each detector.</summary>
    public Dictionary<string, string> Chosen { get; }

    public ILookup<string, ErrorCurve> Curves { get; }

    /// <summary>The steps ahead at which errors are tabulated: the paper's first and twentieth, and the last.</summary>
    public int[] Steps => Curves.SelectMany(curves => curves).Select(curve => curve.Errors.Length).DefaultIfEmpty(1).Max() is var last ? [.. ((int[])[1, Math.Min(20, last), last]).Distinct()] : [];

    private SeriesForecast[] Busiest => [.. Series.Forecasts.OrderByDescending(detector => detector.Steps.Max(step => step.Forecast.Mean))];

    public static string NameOf(string method) => method switch
    {
        ErrorCurve.MeanProfile => "Mean profile",
        ErrorCurve.Yesterday => "Yesterday",
        _ => method.ToUpperInvariant().Replace("SMOOTH", "Smoothed profile").Replace("_", "-"),
    };

    public (string Text, double? Order)[] Row(SeriesForecast detector)
    {
        var (next, (peak, highest), total) = (detector.Steps[0].Forecast, detector.Steps.Index().MaxBy(step => step.Item.Forecast.Mean), detector.Steps.Sum(step => step.Forecast.Mean));
        return
        [
            (detector.Series + (Series.Unconverged.Contains(detector.Series) ? " (unconverged)" : ""), null), ($"{next.Mean:N0}", next.Mean), ($"{next.Lower:N0}–{next.Upper:N0}", next.Upper),
            ($"{highest.Forecast.Mean:N0}", highest.Forecast.Mean), ($"{Series.Axis[detector.Origin + 1 + peak]:ddd HH:mm}", peak), ($"{total:N0}", total),
        ];
    }

    public Chart Fan(SeriesForecast detector) => SeriesViews.Fan(Series.Axis, detector, values[detector.Series], past: Setup.Jobs[0].Season(), $"Vehicles in {Series.Axis.Minutes} minutes");

    public Publication Publish(ResultFile fit) =>
        Series.Publish("flow", Digest(), () => FlowReport.Render(this), SummaryJson, detector => values[detector], ($"{Busiest[0].Series}, the busiest", Fan(Busiest[0])), fit);

    public Digest Digest()
    {
        var busiest = Busiest;
        var (peak, highest) = busiest[0].Steps.Index().MaxBy(step => step.Item.Forecast.Mean);
        var (chose, variants) = (Setup.Jobs.Any(job => job.Choice is null), Chosen.Values.CountBy(NameOf).Select(variant => $"{variant.Key} for {Words.Count(variant.Value, "detector")}"));
        return new Digest(
            $"Expect a peak of about {highest.Forecast.Mean:N0} vehicles ({highest.Forecast.Lower:N0}–{highest.Forecast.Upper:N0}) in {Series.Axis.Minutes} minutes at {busiest[0].Series}, on {Series.Axis[Series.Origin + 1 + peak]:dddd yyyy-MM-dd 'at' HH:mm}.",
            ["Detector", "Next step", "95% interval", "Peak", "At", "In all"],
            [.. busiest.Take(10).Select(detector => Array.ConvertAll(Row(detector), cell => cell.Text))],
            NameColumn: 0,
            [Series.Verdict(), MixingViews.Sentence(Mixing)],
            [
                .. Setup.Choices,
                $"Used {Words.List(variants)}{(chose ? ", chosen by a backtest on the last fitted days" : "")}.{(chose && Series.Rehearsal.Length > 0 ? " The hold-out check is on those same days, so it flatters a little." : "")}",
            ],
            [.. Setup.Warnings, .. MixingViews.Warnings(Mixing, Setup.Jobs[0].Chains), .. Series.Warnings()]);
    }

    public byte[] SummaryJson() => Summary.ToJson("flow", Setup.Model, Setup.Jobs[0].Seed, Mixing, Digest(), Summary.Of(Series), new
    {
        Setup.File,
        StepMinutes = Series.Axis.Minutes,
        FittedUntil = Series.Axis.Label(Setup.Jobs[0].Origin),
        Variants = Chosen,
        Errors = Curves.ToDictionary(detector => detector.Key, detector => detector.Select(curve => (curve.Method, curve)).Concat(detector.Where(curve => curve.Method == Chosen[detector.Key]).Select(curve => (Method: "model", curve)))
            .ToDictionary(method => method.Method, method => Steps.Where(step => step <= method.curve.Errors.Length).ToDictionary(step => $"e_{step}", step => method.curve.Errors[step - 1]))),
        Effects = Groups.SelectMany(group => group.Effects),
    });
}
