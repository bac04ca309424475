using Microsoft.DurableTask;
using RoadRisk.Data.Zones;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Zones;

internal sealed class ZoneAnalysis : Analysis<ZoneSettings>
{
    public const string Months = "months", Places = "zones", GroupOrchestration = "ZoneGroup";

    public override string Name => "zones";

    public override string Title => "The coming months";

    public override int ModelVersion => 1;

    public override Cadence Cadence => Cadence.Monthly;

    public override string Needs => "a table of crashes by zone and month, or crash records";

    public override IEnumerable<TaskDefinition> Tasks =>
    [
        TaskDefinition.Orchestrator<Part, bool>(GroupOrchestration, OrchestrateGroupAsync),
        TaskDefinition.Activity(backend => new PlanZones(backend)),
        TaskDefinition.Activity(backend => new SampleZones(backend)),
        TaskDefinition.Activity(backend => new SummariseZones(backend)),
        TaskDefinition.Activity(backend => new ForecastZones(backend)),
    ];

    public static Task<bool> OrchestrateGroupAsync(TaskOrchestrationContext context, Part group) => Sampling.UntilConvergedAsync(context, group, nameof(SampleZones), nameof(SummariseZones));

    public override Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run) => FanOut.BetweenAsync(context, run, nameof(PlanZones), GroupOrchestration, nameof(ForecastZones));

    public override bool RecognisesExtra(string file, byte[] bytes) => ZoneFile.IsRecognised(file, bytes);

    /// <summary>The zone's own draws, followed by those that its group shares.</summary>
    public override async Task<ForecastTable?> DrawsAsync(IArtifactStore store, RunRef run, string series)
    {
        var plan = await store.GetAsync<ZonePlan>(run.Plan());
        if (Array.FindIndex(plan.Groups, group => group.Contains(series)) is not (>= 0 and var part)
            || await Round.FinalAsync<GroupSummary>(store, run, part) is var round && !await store.ExistsAsync(round.Chain(0).Draws()))
        {
            return null;
        }

        return ForecastTable.OfDraws([.. (await round.ReadAsync(store, plan.Setup.Chains)).Select(chain => new Draws(
            series, [.. chain.Single(draws => draws.Series == series).Parameters, .. chain[0].Parameters.Where(parameter => !parameter.Name.StartsWith(ZoneDraws.Forecast(0), StringComparison.Ordinal))]))]);
    }

    protected override bool Recognises(string file, byte[] bytes, ZoneSettings settings) => ZoneInput.IsRecognised(file, bytes, settings.ForReader());

    protected override async Task<UserFile[]> ChooseFilesAsync(StudyFiles files, ZoneSettings settings) =>
        await files.MainTableAsync(this, Months, settings.File) is [var months] ? [months, .. await files.ExtraAsync(Places, settings.Zones, RecognisesExtra)]
        : await CrashFiles.ChooseAsync(files, settings.Prepare, withNetwork: true, withZones: true);
}

internal sealed class SampleZones(Backend backend) : SampleStep<ZoneJob>(backend)
{
    protected override Draws[] Sample(ZoneJob job, int chain, int lengthening) => ZoneChain.Run(job, chain, job.Draws * lengthening);
}

internal sealed class SummariseZones(Backend backend) : SummariseStep<ZoneJob, GroupSummary>(backend)
{
    protected override int ChainsOf(ZoneJob job) => job.Chains;

    protected override Mixing MixingOf(ZoneJob job, Draws[] series) => GroupSummary.MixingOf(series, job.Chains);

    protected override GroupSummary Summarise(ZoneJob job, Draws[] series, Mixing mixing) => GroupSummary.Of(job, series, mixing);
}
