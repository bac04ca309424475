using RoadRisk.Data.Flow;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Flow;

namespace RoadRisk.Pipeline.Flow;

/// <summary>
/// fit.json: the posterior of each group with the readings so far, from which new readings are forecast.
/// </summary>
/// <param name="Settings">Those that the fit depends on.</param>
/// <param name="Unfitted">The detectors that got no model.</param>
internal sealed record FlowFit(
    int ModelVersion,
    string Settings,
    FlowJob[] Jobs,
    FlowSummary[] Summaries,
    Detector[] Unfitted
)
{
    public const int Version = 1;

    // The steps that the readers accept, in minutes.
    private const int ShortestStep = 5;
    private const int LongestStep = 60;

    public static string Describe(FlowSettings settings) =>
        $"{settings.Model} {settings.Weekdays} {settings.Univariate} {settings.Lags}";

    /// <summary>Without what lies after the origin, which was only for scoring.</summary>
    public static FlowFit Of(FlowPlan plan, FlowSummary[] summaries)
    {
        Detector Seen(Detector detector) =>
            detector with
            {
                Values = Backtester.KnownAt(plan.Setup.Origin, detector.Values),
            };

        var jobs = plan.Setup.Jobs.Select(job => job with { Detectors = [.. job.Detectors.Select(Seen)] });
        var unfitted = plan.Setup.Unfitted.Select(Seen);
        return new FlowFit(Version, plan.Settings, [.. jobs], summaries, [.. unfitted]);
    }

    public Readings Readings()
    {
        var detectors = Jobs.SelectMany(job => job.Detectors).Concat(Unfitted);
        return Data.Flow.Readings.Of(Jobs[0].Axis, detectors);
    }

    /// <summary>Whether its parts agree with each other, as those of a file that was cut or edited may not.</summary>
    public bool IsWhole()
    {
        if (Jobs.Length == 0 || Jobs.Length != Summaries.Length)
        {
            return false;
        }

        return Jobs.Zip(Summaries).All(group => IsWhole(group.First) && Belongs(group.Second, group.First));
    }

    private bool IsWhole(FlowJob job)
    {
        var hasAxis = job.Axis is { Minutes: >= ShortestStep and <= LongestStep } && job.Axis == Jobs[0].Axis;
        var hasLags = job.Lags is { Length: > 0 } && job.Lags.All(lag => lag is > 0 and <= FlowSettings.LongestLag);
        if (!hasAxis || !hasLags || job is not { Detectors.Length: > 0, Origin: > 0 })
        {
            return false;
        }

        return job.Detectors.All(detector => detector.Values.Length > job.Origin) && job.FewestDays() > 0;
    }

    private static bool Belongs(FlowSummary summary, FlowJob job)
    {
        FlowPosterior?[] posteriors = [summary.Posterior, summary.Rehearsal];
        return posteriors.OfType<FlowPosterior>().All(posterior => Belongs(posterior, job));
    }

    /// <summary>It has a whole number of draws for each of the job's blocks.</summary>
    private static bool Belongs(FlowPosterior posterior, FlowJob job)
    {
        if (posterior.Origin <= 0 || posterior.Origin > job.Origin)
        {
            return false;
        }

        var blocks = job.Blocks(posterior.Choice);
        if (blocks.Length != posterior.Blocks.Length)
        {
            return false;
        }

        foreach (var (detectors, draws) in blocks.Zip(posterior.Blocks))
        {
            if (draws.Length == 0 || draws.Length % VarmaState.For(detectors, job.Lags).Pack().Count() != 0)
            {
                return false;
            }
        }

        return true;
    }
}
