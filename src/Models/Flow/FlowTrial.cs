namespace RoadRisk.Models.Flow;

/// <summary>A short chain of one variant, which is enough to judge its forecasts.</summary>
/// <param name="Rehearsal">
/// Its fit without the last fitted days, on which <paramref name="Earlier"/> scores it. Null if there are too few.
/// </param>
/// <param name="Later">
/// Its errors after the origin, from a fit to all the fitted days. They are reported, and never choose anything.
/// </param>
internal sealed record FlowTrial(FlowPosterior? Rehearsal, ErrorCurve[] Earlier, ErrorCurve[] Later)
{
    /// <summary>Forecasts use only the draws that are kept whole, and this keeps every third.</summary>
    private const int Draws = 3 * FlowChain.KeptWhole;

    /// <summary>No chain of the full fit has this number, so a trial's random stream is its own.</summary>
    private const int Chain = -1;

    /// <summary>
    /// A few days are a noisy test, so one of the paper's variants must win by this share to displace the smoothed
    /// profile.
    /// </summary>
    private const double Margin = 0.03;

    /// <param name="index">Into the job's trials. Past their end, the trial is empty.</param>
    public static FlowTrial Of(FlowJob job, int index)
    {
        if (job.Trials.ElementAtOrDefault(index) is not { } choice)
        {
            return new FlowTrial(Rehearsal: null, Earlier: [], Later: []);
        }

        var later = job.LastScored > job.Origin ? ErrorCurve.OfModel(job, Fit(job, choice)) : [];
        if (job.Rehearsal() is not { } earlierJob)
        {
            return new FlowTrial(Rehearsal: null, Earlier: [], Later: later);
        }

        var rehearsal = Fit(earlierJob, choice);
        return new FlowTrial(rehearsal, Earlier: ErrorCurve.OfModel(earlierJob, rehearsal), Later: later);
    }

    /// <summary>The job's own choice, or else the variant that did best in its rehearsal.</summary>
    public static FlowChoice Choose(FlowJob job, FlowTrial[] trials)
    {
        if (job.Choice is { } given)
        {
            return given;
        }

        var losses = job.Trials.Zip(trials, (choice, trial) => (Choice: choice, Loss: trial.Loss(choice.Variant)));
        return losses.MinBy(tried => tried.Loss).Choice;
    }

    private static FlowPosterior Fit(FlowJob job, FlowChoice choice) =>
        FlowPosterior.Of(job, choice, FlowChain.Run(job, choice, Chain, Draws));

    /// <summary>The errors at the first step and over the whole horizon, summed over the detectors.</summary>
    private double Loss(FlowVariant variant)
    {
        var errors = Earlier.Sum(curve => curve.Errors.FirstOrDefault() + curve.Errors.LastOrDefault());
        return variant == FlowVariant.Smooth ? errors * (1 - Margin) : errors;
    }
}
