namespace RoadRisk.Models.Flow;

/// <summary>A short chain of one variant, which is enough to judge its forecasts.</summary>
/// <param name="Rehearsal">Its fit without the last fitted days, on which <paramref name="Earlier"/> scores it. Null if there are too few.</param>
/// <param name="Later">Its errors after the origin, from a fit to all the fitted days. They are reported, and never choose anything.</param>
internal sealed record FlowTrial(FlowPosterior? Rehearsal, ErrorCurve[] Earlier, ErrorCurve[] Later)
{
    private const int Draws = 48;

    /// <summary>A few days are a noisy test, so one of the paper's variants must win by this share to displace the smoothed profile.</summary>
    private const double Margin = 0.03;

    public static FlowTrial Of(FlowJob job, int index)
    {
        if (job.Trials.ElementAtOrDefault(index) is not { } choice)
        {
            return new FlowTrial(null, [], []);
        }

        FlowPosterior Fit(FlowJob part) => FlowPosterior.Of(part, choice, FlowChain.Run(part, choice, chain: -1, Draws));
        var later = job.LastScored > job.Origin ? ErrorCurve.OfModel(job, Fit(job)) : [];
        return job.Rehearsal() is { } earlier && Fit(earlier) is var rehearsal ? new FlowTrial(rehearsal, ErrorCurve.OfModel(earlier, rehearsal), later) : new FlowTrial(null, [], later);
    }

    /// <summary>By the errors at the first step and over the whole horizon.</summary>
    public static FlowChoice Choose(FlowJob job, FlowTrial[] trials) => job.Choice ?? job.Trials.Zip(trials)
        .MinBy(trial => trial.Second.Earlier.Sum(curve => curve.Errors.FirstOrDefault() + curve.Errors.LastOrDefault()) * (trial.First.Variant == FlowVariant.Smooth ? 1 - Margin : 1)).First;
}
