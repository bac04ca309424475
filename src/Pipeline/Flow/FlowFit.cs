using RoadRisk.Data.Flow;
using RoadRisk.Models.Flow;

namespace RoadRisk.Pipeline.Flow;

/// <summary>fit.json: the posterior of each group with the readings so far, from which new readings are forecast.</summary>
/// <param name="Settings">Those that the fit depends on.</param>
/// <param name="Unfitted">The detectors that got no model.</param>
internal sealed record FlowFit(int ModelVersion, string Settings, FlowJob[] Jobs, FlowSummary[] Summaries, Detector[] Unfitted)
{
    public const int Version = 1;

    public static string Describe(FlowSettings settings) => $"{settings.Model} {settings.Weekdays} {settings.Univariate} {settings.Lags}";

    /// <summary>Without what lies after the origin, which was only for scoring.</summary>
    public static FlowFit Of(FlowPlan plan, FlowSummary[] summaries)
    {
        Detector[] Seen(Detector[] detectors) => Array.ConvertAll(detectors, detector => detector with { Values = detector.Values[..(plan.Setup.Origin + 1)] });
        return new FlowFit(Version, plan.Settings, Array.ConvertAll(plan.Setup.Jobs, job => job with { Detectors = Seen(job.Detectors) }), summaries, Seen(plan.Setup.Unfitted));
    }

    public Readings Readings() => Data.Flow.Readings.Of(Jobs[0].Axis, Jobs.SelectMany(job => job.Detectors).Concat(Unfitted));

    /// <summary>Whether its parts agree with each other, as those of a file that was cut or edited may not.</summary>
    public bool IsWhole() => Jobs.Length > 0 && Jobs.Length == Summaries.Length && Jobs.Zip(Summaries).All(group => group is var (job, summary)
        && job is { Axis.Minutes: >= 5 and <= 60, Detectors.Length: > 0, Lags.Length: > 0, Origin: > 0 } && job.Axis == Jobs[0].Axis && job.Lags.All(lag => lag is > 0 and <= 2016)
        && job.Detectors.All(detector => detector.Values.Length > job.Origin) && job.FewestDays() > 0
        && new[] { summary.Posterior, summary.Rehearsal }.OfType<FlowPosterior>().All(posterior => posterior.Origin > 0 && posterior.Origin <= job.Origin && job.Blocks(posterior.Choice) is var blocks && blocks.Length == posterior.Blocks.Length
            && blocks.Zip(posterior.Blocks).All(block => block.Second.Length > 0 && block.Second.Length % VarmaState.For(block.First, job.Lags).Pack().Count() == 0)));
}
