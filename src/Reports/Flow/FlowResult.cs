using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Flow;

internal sealed class FlowResult
{
    /// <summary>The paper tabulates errors over one step and over this many.</summary>
    private const int PapersHorizon = 20;

    private readonly Dictionary<string, double?[]> readings;

    public FlowResult(FlowSetup setup, FlowSummary[] groups)
    {
        Setup = setup;
        Groups = groups;
        Mixing = Mixing.Join([.. groups.Select(group => group.Mixing)]);
        Series = FlowSeries.Of(setup, groups);

        var detectors = setup.Jobs.SelectMany(job => job.Targets()).Concat(setup.Unfitted);
        readings = detectors.ToDictionary(detector => detector.Name, detector => detector.Values);

        foreach (var (job, group) in setup.Jobs.Zip(groups))
        {
            foreach (var detector in job.Targets())
            {
                Chosen.Add(detector.Name, $"{group.Posterior.Choice}");
            }
        }

        var curves = groups.SelectMany(group => group.Curves).Where(curve => curve.Errors.Length > 0);
        Curves = curves.ToLookup(curve => curve.Detector);
    }

    public FlowSetup Setup { get; }

    public FlowSummary[] Groups { get; }

    public Mixing Mixing { get; }

    public SeriesResult Series { get; }

    /// <summary>The variant that forecasts each detector.</summary>
    public Dictionary<string, string> Chosen { get; } = [];

    /// <summary>By detector.</summary>
    public ILookup<string, ErrorCurve> Curves { get; }

    public IEnumerable<CrossEffect> Effects => Groups.SelectMany(group => group.Effects);

    public Publication Publish(ResultFile fit)
    {
        var busiest = Busiest()[0];
        return Series.Publish(
            "flow",
            FlowWording.Digest(this),
            report: () => FlowReport.Render(this),
            summary: SummaryJson,
            values: detector => readings[detector],
            fan: ($"{busiest.Series}, the busiest", Fan(busiest)),
            fit
        );
    }

    /// <summary>Highest peak first.</summary>
    public SeriesForecast[] Busiest() =>
        [.. Series.Forecasts.OrderByDescending(detector => detector.Steps.Max(step => step.Forecast.Mean))];

    /// <summary>The steps ahead at which errors are tabulated: the paper's first and twentieth, and the last.</summary>
    public int[] TabulatedSteps()
    {
        var last = Curves.SelectMany(curves => curves).Select(curve => curve.Errors.Length).DefaultIfEmpty(1).Max();
        int[] steps = [1, Math.Min(PapersHorizon, last), last];
        return [.. steps.Distinct()];
    }

    public bool IsChosen(ErrorCurve curve) => Chosen[curve.Detector] == curve.Method;

    /// <summary>The last day's readings, and then the forecast.</summary>
    public Chart Fan(SeriesForecast detector)
    {
        var unit = $"Vehicles in {Series.Axis.Minutes} minutes";
        return SeriesCharts.Fan(Series.Axis, detector, readings[detector.Series], past: Setup.Jobs[0].Season(), unit);
    }

    private byte[] SummaryJson()
    {
        var job = Setup.Jobs[0];
        var steps = TabulatedSteps();
        var details = new
        {
            Setup.File,
            StepMinutes = Series.Axis.Minutes,
            FittedUntil = Series.Axis.Label(job.Origin),
            Variants = Chosen,
            Errors = Curves.ToDictionary(detector => detector.Key, detector => ErrorsByMethod(detector, steps)),
            Effects,
        };
        var digest = FlowWording.Digest(this);
        return Summary.ToJson("flow", Setup.Model, job.Seed, Mixing, digest, Summary.Of(Series), details);
    }

    /// <summary>The chosen variant is listed again at the end, as "model".</summary>
    private Dictionary<string, Dictionary<string, double>> ErrorsByMethod(IEnumerable<ErrorCurve> curves, int[] steps)
    {
        Dictionary<string, double> ErrorsOf(ErrorCurve curve)
        {
            var reached = steps.Where(step => step <= curve.Errors.Length);
            return reached.ToDictionary(step => $"e_{step}", step => curve.Errors[step - 1]);
        }

        var errors = curves.ToDictionary(curve => curve.Method, ErrorsOf);
        foreach (var curve in curves.Where(IsChosen))
        {
            errors.Add("model", ErrorsOf(curve));
        }

        return errors;
    }
}
