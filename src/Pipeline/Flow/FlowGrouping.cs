using RoadRisk.Data.Flow;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Flow;

namespace RoadRisk.Pipeline.Flow;

/// <param name="Jobs">One for each group of detectors that is fitted together.</param>
/// <param name="Unfitted">The detectors that get no model.</param>
internal sealed record FlowGroups(FlowJob[] Jobs, Detector[] Unfitted);

/// <summary>
/// Decides which detectors can be fitted, which are fitted together, and which variants each group tries.
/// </summary>
internal sealed class FlowGrouping
{
    /// <summary>
    /// With fewer days a detector is fitted alone, and around its profile, since differencing costs a day.
    /// </summary>
    public const int FewestDaysToLink = 3;

    /// <summary>Without --backtest, only this many later days are scored.</summary>
    private const int ScoredDays = 7;

    private readonly Readings readings;
    private readonly int origin;
    private readonly FlowSettings settings;
    private readonly int stepsPerDay;
    private readonly Detector[] fittable;
    private readonly Detector[] unfitted;

    public FlowGrouping(Readings readings, int origin, FlowSettings settings)
    {
        this.readings = readings;
        this.origin = origin;
        this.settings = settings;
        stepsPerDay = TimeAxis.Day / readings.Axis.Minutes;

        var detectors = readings.Values.Select(detector => new Detector(detector.Key, detector.Value, Upstream: []));
        var canFit = detectors.ToLookup(detector => HasDays(detector, 1) && Varies(detector));
        fittable = [.. canFit[true]];
        unfitted = [.. canFit[false]];
    }

    public bool HasFittable => fittable.Length > 0;

    public int MissingReadings() => fittable.Sum(detector => origin + 1 - KnownTimes(detector).Count());

    public string[] Warnings()
    {
        var tooShort = unfitted.Where(detector => !HasDays(detector, 1));
        var constant = unfitted.Where(detector => HasDays(detector, 1));
        var unlinkable = fittable.Where(detector => !HasDays(detector, FewestDaysToLink));
        var silent = fittable.Where(detector => KnownTimes(detector).Last() <= origin - stepsPerDay);
        return
        [
            .. Had(tooShort, "under a day of readings to fit, and got no forecast."),
            .. Had(constant, "the same reading throughout, as a dead one does, and that is its forecast."),
            .. Had(
                unlinkable,
                $"under {FewestDaysToLink} days of readings, and got a model of its own around its profile. "
                    + "Its intervals may be too narrow."
            ),
            .. Had(silent, "no reading in the last day, so the forecast is little more than the usual profile."),
        ];
    }

    public FlowGroups Groups(ILookup<string, string>? links)
    {
        var detectors = links is null || settings.Univariate ? fittable : Linked(links);
        var jobs = DetectorGroups.Of(detectors).Select(JobOf).Select(WithVariants);
        return new FlowGroups([.. jobs], unfitted);
    }

    private static string[] Had(IEnumerable<Detector> detectors, string problem) =>
        Words.Had(detectors.Select(detector => detector.Name), "detector", problem);

    private IEnumerable<int> KnownTimes(Detector detector) => Backtester.KnownTimes(origin, detector.Values);

    private bool HasDays(Detector detector, int days) => KnownTimes(detector).Count() >= days * stepsPerDay;

    private bool Varies(Detector detector) =>
        KnownTimes(detector).DistinctBy(time => detector.Values[time]).Skip(1).Any();

    /// <summary>A link is used only where both its ends have days enough.</summary>
    private Detector[] Linked(ILookup<string, string> links)
    {
        var withEnough = fittable.Where(detector => HasDays(detector, FewestDaysToLink));
        var linkable = withEnough.Select(detector => detector.Name).ToHashSet();
        string[] UpstreamOf(string name) => linkable.Contains(name) ? [.. links[name].Where(linkable.Contains)] : [];

        return Array.ConvertAll(fittable, detector => detector with { Upstream = UpstreamOf(detector.Name) });
    }

    private FlowJob JobOf(Detector[] group)
    {
        var lastScored = settings.Backtest ? readings.Last : Math.Min(readings.Last, origin + ScoredDays * stepsPerDay);
        return new FlowJob(
            Detectors: group,
            Axis: readings.Axis,
            Origin: origin,
            LastScored: lastScored,
            Horizon: settings.HorizonOrDefault(stepsPerDay),
            Lags: settings.LagsFor(stepsPerDay),
            Trials: [],
            Choice: null,
            Seed: settings.Seed,
            Chains: settings.Chains,
            Draws: settings.Draws
        );
    }

    private FlowJob WithVariants(FlowJob job)
    {
        var canCompare = job.Rehearsal() is not null;
        var all = AllChoices(job);
        if (settings.Model == FlowMethod.Auto && canCompare)
        {
            return job with { Choice = null, Trials = all };
        }

        var choice = settings.Model == FlowMethod.Auto ? all[0] : GivenChoice(job);
        if (settings.Compare && canCompare)
        {
            return job with { Choice = choice, Trials = all };
        }

        // With nothing later to be scored on, the one variant's trial is its hold-out check.
        var needsRehearsal = job.LastScored == job.Origin;
        return job with { Choice = choice, Trials = needsRehearsal ? [choice] : [] };
    }

    /// <summary>auto's own variant is first. A detector that is alone has only the univariate forms.</summary>
    private static FlowChoice[] AllChoices(FlowJob job)
    {
        bool[] forms = job.Detectors.Length == 1 ? [true] : [false, true];
        var choices =
            from variant in Enum.GetValues<FlowVariant>()
            from isUnivariate in forms
            select new FlowChoice(variant, isUnivariate);
        return [.. choices];
    }

    private FlowChoice GivenChoice(FlowJob job)
    {
        var canDifference = job.FewestDays() >= FewestDaysToLink;
        var variant = settings.Model switch
        {
            FlowMethod.Sd when canDifference => FlowVariant.Sd,
            FlowMethod.Dsd when canDifference => FlowVariant.Dsd,
            _ => FlowVariant.Mp,
        };
        return new FlowChoice(variant, IsUnivariate: job.Detectors.Length == 1);
    }
}
