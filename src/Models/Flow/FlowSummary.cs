using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Flow;

/// <param name="Vehicles">How many more vehicles are forecast downstream, that many steps after 100 more than were expected pass upstream.</param>
internal sealed record CrossEffect(string Upstream, string Downstream, int Lag, Estimate Vehicles);

/// <summary>A group's fit, with all that is published of it apart from the forecasts.</summary>
/// <param name="Rehearsal">The same variant fitted without the last days.</param>
/// <param name="Curves">Of every variant and simple method, on the times from <paramref name="FirstScored"/> to <paramref name="LastScored"/>.</param>
internal sealed record FlowSummary(FlowPosterior Posterior, FlowPosterior? Rehearsal, Mixing Mixing, CrossEffect[] Effects, ErrorCurve[] Curves, int FirstScored, int LastScored)
{
    public static FlowSummary Of(FlowJob job, FlowTrial[] trials, Draws[] draws, Mixing mixing)
    {
        var posterior = FlowPosterior.Of(job, FlowTrial.Choose(job, trials), draws);
        var scored = job.LastScored > job.Origin ? job : job.Rehearsal();
        ErrorCurve[] curves = scored is null ? [] :
            [.. ErrorCurve.OfModel(job, posterior).Concat(trials.SelectMany(trial => scored == job ? trial.Later : trial.Earlier)).DistinctBy(curve => (curve.Method, curve.Detector)), .. ErrorCurve.OfBaselines(scored)];
        return new FlowSummary(
            posterior, job.Trials.Zip(trials).FirstOrDefault(trial => trial.First == posterior.Choice).Second?.Rehearsal, mixing, posterior.Choice.IsUnivariate ? [] : [.. EffectsOf(job, posterior.Choice, draws[0])],
            curves, (scored ?? job).Origin + 1, (scored ?? job).LastScored);
    }

    /// <summary>A surprise passes straight on through both φ and θ.</summary>
    private static IEnumerable<CrossEffect> EffectsOf(FlowJob job, FlowChoice choice, Draws draws)
    {
        var (detectors, scales) = (job.Detectors, new Stationary(job, job.Detectors, choice.Variant, job.Origin + 1).Scales);
        double Scale(int detector) => scales.Where((_, at) => at % detectors.Length == detector).Average();
        return VarmaState.For(detectors, job.Lags).Entries.Where(entry => entry.To != entry.From).OrderBy(entry => entry.Lag).Select(entry =>
        {
            var (name, factor) = (FlowChain.Name(detectors[entry.To].Name, detectors[entry.From].Name, entry.Lag), 100 * Scale(entry.To) / Scale(entry.From));
            return new CrossEffect(detectors[entry.From].Name, detectors[entry.To].Name, entry.Lag, new SampleDistribution(draws[$"phi{name}"].Zip(draws[$"theta{name}"], (ar, ma) => factor * (ar + ma))).Estimate());
        });
    }
}
