using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Flow;

namespace RoadRisk.Pipeline.Flow;

/// <param name="Carried">The groups' earlier fits, if nothing is fitted in this run.</param>
internal sealed record FlowPlan(FlowSetup Setup, string Settings, FlowSummary[]? Carried) : IPlan
{
    public Fan Fan()
    {
        if (Carried is not null)
        {
            return new Fan(Parts: 0, Chains: 0);
        }

        var trials = Setup.Jobs.Max(job => job.Trials.Length);
        return new Fan(Parts: Setup.Jobs.Length, Setup.Jobs[0].Chains) { Trials = trials };
    }
}

/// <summary>A group's job, once its variants have been tried.</summary>
internal sealed record TriedJob(FlowJob Job, FlowTrial[] Trials)
{
    public static async Task<TriedJob> ReadAsync(IArtifactStore store, RunRef run, int part)
    {
        var job = await store.GetAsync<FlowJob>(run.PartInput(part));
        return new TriedJob(job, await Trial.ReadAsync<FlowTrial>(store, run, part, job.Trials.Length));
    }
}

internal sealed class PlanFlow(Backend backend) : PlanStep<FlowPlan>(backend)
{
    protected override async Task<(FlowPlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var files = await InputsAsync(manifest);
        var settings = StudySettings.Read<FlowSettings>(manifest.Settings);
        var plan = new FlowPlanner(files, settings).Plan();
        return (plan, plan.Carried is null ? plan.Setup.Jobs : []);
    }
}

internal sealed class TryVariant(Backend backend) : TrialStep<FlowJob, FlowTrial>(backend)
{
    protected override FlowTrial Fit(FlowJob job, int index) => FlowTrial.Of(job, index);
}

internal sealed class SampleFlow(Backend backend) : SampleStep<TriedJob>(backend)
{
    /// <summary>Linked detectors mix more slowly, so their chains get this many times --draws more.</summary>
    private const int ExtraLengthWhenLinked = FlowSettings.LinkedDrawsFactor - 1;

    protected override Task<TriedJob> JobAsync(RunRef run, int part) => TriedJob.ReadAsync(Store, run, part);

    protected override Draws[] Sample(TriedJob job, int chain, int lengthening)
    {
        var choice = FlowTrial.Choose(job.Job, job.Trials);
        var length = choice.IsUnivariate ? lengthening : lengthening + ExtraLengthWhenLinked;
        return FlowChain.Run(job.Job, choice, chain, job.Job.Draws * length);
    }
}

internal sealed class SummariseFlow(Backend backend) : SummariseStep<TriedJob, FlowSummary>(backend)
{
    protected override Task<TriedJob> JobAsync(RunRef run, int part) => TriedJob.ReadAsync(Store, run, part);

    protected override int ChainsOf(TriedJob job) => job.Job.Chains;

    protected override Mixing MixingOf(TriedJob job, Draws[] series) => Mixing.Of(series[0].Parameters, job.Job.Chains);

    protected override FlowSummary Summarise(TriedJob job, Draws[] series, Mixing mixing) =>
        FlowSummary.Of(job.Job, job.Trials, series, mixing);
}

/// <summary>
/// Forecasts from each group's posterior, and stores the tables, the summary, the report and the fit.
/// </summary>
internal sealed class ForecastFlow(Backend backend) : AggregateStep<FlowPlan>(backend)
{
    protected override async Task AggregateAsync(RunRef run, FlowPlan plan)
    {
        var parts = Enumerable.Range(0, plan.Setup.Jobs.Length);
        var summaries = plan.Carried ?? await Task.WhenAll(parts.Select(part => SummaryAsync(run, part)));

        var fit = new ResultFile(FlowAnalysis.Fit, () => Documents.Encode(FlowFit.Of(plan, summaries)));
        var publication = new FlowResult(plan.Setup, summaries).Publish(fit);
        var lastDay = DateOnly.FromDateTime(plan.Setup.Jobs[0].Axis[plan.Setup.Last]);
        await RunResult.SaveAsync(Backend, run, publication, dataUntil: lastDay.AddDays(1));
    }

    private async Task<FlowSummary> SummaryAsync(RunRef run, int part)
    {
        var stored = await Store.GetAsync<Summarised<FlowSummary>>(run.PartResult(part));
        return stored.Summary;
    }
}
