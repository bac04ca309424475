using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Flow;

/// <param name="Vehicles">
/// How many more vehicles are forecast downstream, that many steps after 100 more than were expected pass upstream.
/// </param>
internal sealed record CrossEffect(string Upstream, string Downstream, int Lag, Estimate Vehicles);

/// <summary>A group's fit, with all that is published of it apart from the forecasts.</summary>
/// <param name="Rehearsal">The same variant fitted without the last days.</param>
/// <param name="Curves">
/// Of every variant and simple method, on the times from <paramref name="FirstScored"/> to
/// <paramref name="LastScored"/>.
/// </param>
internal sealed record FlowSummary(
    FlowPosterior Posterior,
    FlowPosterior? Rehearsal,
    Mixing Mixing,
    CrossEffect[] Effects,
    ErrorCurve[] Curves,
    int FirstScored,
    int LastScored
)
{
    /// <summary>The surprise upstream for which a <see cref="CrossEffect"/> is given.</summary>
    private const double SurpriseVehicles = 100;

    /// <param name="trials">One for each of the job's.</param>
    /// <param name="draws">As <see cref="FlowChain.Run"/> gives them, with the chains joined.</param>
    public static FlowSummary Of(FlowJob job, FlowTrial[] trials, Draws[] draws, Mixing mixing)
    {
        var choice = FlowTrial.Choose(job, trials);
        var posterior = FlowPosterior.Of(job, choice, draws);
        var chosenTrial = trials.ElementAtOrDefault(Array.IndexOf(job.Trials, choice));
        var (scored, curves) = Score(job, posterior, trials);

        return new FlowSummary(
            Posterior: posterior,
            Rehearsal: chosenTrial?.Rehearsal,
            Mixing: mixing,
            Effects: EffectsOf(job, choice, draws[0]),
            Curves: curves,
            FirstScored: scored.Origin + 1,
            LastScored: scored.LastScored
        );
    }

    /// <summary>On the times after the origin if there are any, and otherwise on those of the rehearsal.</summary>
    private static (FlowJob Scored, ErrorCurve[] Curves) Score(FlowJob job, FlowPosterior posterior, FlowTrial[] trials)
    {
        var hasLaterTimes = job.LastScored > job.Origin;
        var scored = hasLaterTimes ? job : job.Rehearsal();
        if (scored is null)
        {
            return (job, []);
        }

        // Where the chosen variant has curves from both its full fit and its trial, the full fit's are kept.
        var ofFullFit = ErrorCurve.OfModel(job, posterior);
        var ofTrials = trials.SelectMany(trial => hasLaterTimes ? trial.Later : trial.Earlier);
        var ofVariants = ofFullFit.Concat(ofTrials).DistinctBy(curve => (curve.Method, curve.Detector));
        return (scored, [.. ofVariants, .. ErrorCurve.OfBaselines(scored)]);
    }

    private static CrossEffect[] EffectsOf(FlowJob job, FlowChoice choice, Draws draws)
    {
        if (choice.IsUnivariate)
        {
            return [];
        }

        var detectors = job.Detectors;
        var scales = new Stationary(job, detectors, choice.Variant, length: job.Origin + 1).Scales;

        double MeanScale(int detector) => scales.Where((_, at) => at % detectors.Length == detector).Average();

        CrossEffect EffectOf(LagEntry entry)
        {
            var subscript = FlowChain.Subscript(detectors, entry);
            var toVehicles = SurpriseVehicles * MeanScale(entry.To) / MeanScale(entry.From);

            // A surprise passes straight on through both φ and θ.
            var vehicles = draws[$"phi{subscript}"].Zip(draws[$"theta{subscript}"], (ar, ma) => toVehicles * (ar + ma));
            return new CrossEffect(
                Upstream: detectors[entry.From].Name,
                Downstream: detectors[entry.To].Name,
                Lag: entry.Lag,
                Vehicles: new SampleDistribution(vehicles).Estimate()
            );
        }

        var crossEntries = VarmaState.For(detectors, job.Lags).Entries.Where(entry => entry.To != entry.From);
        return [.. crossEntries.OrderBy(entry => entry.Lag).Select(EffectOf)];
    }
}
