using Microsoft.DurableTask;
using RoadRisk.Data.Flow;
using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Flow;

internal sealed class FlowAnalysis : Analysis<FlowSettings>
{
    // The roles of its files.
    public const string Flows = "flows";
    public const string Links = "links";

    public const string GroupOrchestration = "FlowGroup";
    public const string Fit = "fit.json";

    public override string Name => "flow";

    public override string Title => "Traffic";

    public override int ModelVersion => FlowFit.Version;

    public override Cadence Cadence => Cadence.Monthly;

    public override string Needs => "a table of detectors' volumes, in steps of 5 to 60 minutes";

    public override string FitFile => Fit;

    public override IEnumerable<TaskDefinition> Tasks =>
        [
            TaskDefinition.Orchestrator<Part, bool>(GroupOrchestration, OrchestrateGroupAsync),
            TaskDefinition.Activity(backend => new PlanFlow(backend)),
            TaskDefinition.Activity(backend => new TryVariant(backend)),
            TaskDefinition.Activity(backend => new SampleFlow(backend)),
            TaskDefinition.Activity(backend => new SummariseFlow(backend)),
            TaskDefinition.Activity(backend => new ForecastFlow(backend)),
        ];

    public static async Task<bool> OrchestrateGroupAsync(TaskOrchestrationContext context, Part group)
    {
        await Trial.AllAsync(context, group, nameof(TryVariant));
        return await Sampling.UntilConvergedAsync(context, group, nameof(SampleFlow), nameof(SummariseFlow));
    }

    public override Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run) =>
        FanOut.BetweenAsync(context, run, nameof(PlanFlow), GroupOrchestration, nameof(ForecastFlow));

    public override bool RecognisesExtra(string file, byte[] bytes) => LinksFile.IsRecognised(file, bytes);

    /// <summary>Those of the detector's whole group. A run that was refreshed from a fit has none.</summary>
    public override async Task<ForecastTable?> DrawsAsync(IArtifactStore store, RunRef run, string series)
    {
        var plan = await store.GetAsync<FlowPlan>(run.Plan());
        var jobs = plan.Setup.Jobs;
        var part = Array.FindIndex(jobs, job => job.Targets().Any(detector => detector.Name == series));
        if (plan.Carried is not null || part < 0)
        {
            return null;
        }

        var round = await Round.FinalAsync<FlowSummary>(store, run, part);
        if (!await store.ExistsAsync(round.Chain(0).Draws()))
        {
            return null;
        }

        var chains = await round.ReadAsync(store, jobs[part].Chains, series: 1);
        return ForecastTable.OfDraws([.. chains.Select(chain => chain[0])]);
    }

    protected override Contents Read(UserFile[] files, FlowSettings settings)
    {
        var setup = new FlowPlanner(files, settings).Plan().Setup;
        var detectors = setup.Jobs.Sum(job => job.Targets().Length) + setup.Unfitted.Length;
        var span = setup.Jobs[0].Axis.Span(0, setup.Last);
        return new Contents($"{Words.Count(detectors, "detector")}, {span}.", setup.Choices, setup.Warnings);
    }

    protected override bool Recognises(string file, byte[] bytes, FlowSettings settings) =>
        FlowTable.IsRecognised(file, bytes, settings.ForReader());

    protected override bool KeepsFit(FlowSettings settings, TimeSpan age, bool isTimer) => !isTimer;

    /// <summary>Every file of readings, so that new ones can arrive in a file of their own.</summary>
    protected override async Task<UserFile[]> ChooseFilesAsync(StudyFiles files, FlowSettings settings)
    {
        var flows = settings.File is { } named
            ? [await files.NamedAsync(Flows, named)]
            : await files.AllAsync(Flows, (name, bytes) => Recognises(name, bytes, settings));
        if (flows.Length == 0)
        {
            return [];
        }

        var links = await files.ExtraAsync(Links, settings.Links, RecognisesExtra);
        return [.. flows, .. links];
    }
}
