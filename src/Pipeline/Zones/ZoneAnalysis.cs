using Microsoft.DurableTask;
using RoadRisk.Data.Zones;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Zones;

internal sealed class ZoneAnalysis : Analysis<ZoneSettings>
{
    // The roles of its files.
    public const string Months = "months";
    public const string Places = "zones";

    public const string GroupOrchestration = "ZoneGroup";

    public override string Name => "zones";

    public override string Title => "The coming months";

    public override int ModelVersion => 1;

    public override Cadence Cadence => Cadence.Monthly;

    public override string Needs =>
        "a table of crashes by zone and month, or crash records with at least the month of each";

    public override IEnumerable<TaskDefinition> Tasks =>
        [
            TaskDefinition.Orchestrator<Part, bool>(GroupOrchestration, OrchestrateGroupAsync),
            TaskDefinition.Activity(backend => new PlanZones(backend)),
            TaskDefinition.Activity(backend => new SampleZones(backend)),
            TaskDefinition.Activity(backend => new SummariseZones(backend)),
            TaskDefinition.Activity(backend => new ForecastZones(backend)),
        ];

    public static Task<bool> OrchestrateGroupAsync(TaskOrchestrationContext context, Part group) =>
        Sampling.UntilConvergedAsync(context, group, nameof(SampleZones), nameof(SummariseZones));

    public override Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run) =>
        FanOut.BetweenAsync(context, run, nameof(PlanZones), GroupOrchestration, nameof(ForecastZones));

    public override bool RecognisesExtra(string file, byte[] bytes) => ZoneFile.IsRecognised(file, bytes);

    /// <summary>The zone's own draws, followed by those that its group shares.</summary>
    public override async Task<ForecastTable?> DrawsAsync(IArtifactStore store, RunRef run, string series)
    {
        var plan = await store.GetAsync<ZonePlan>(run.Plan());
        var part = Array.FindIndex(plan.Groups, group => group.Contains(series));
        if (part < 0)
        {
            return null;
        }

        var round = await Round.FinalAsync<GroupSummary>(store, run, part);
        if (!await store.ExistsAsync(round.Chain(0).Draws()))
        {
            return null;
        }

        var chains = await round.ReadAsync(store, plan.Setup.Chains);
        return ForecastTable.OfDraws([.. chains.Select(chain => DrawsOfZone(series, chain))]);
    }

    protected override Contents Read(UserFile[] files, ZoneSettings settings)
    {
        var input = ZoneSource.Read(files, settings).Input;
        return Contents.OfSeries(input.Grid, input.Choices, input.Warnings);
    }

    protected override bool Recognises(string file, byte[] bytes, ZoneSettings settings) =>
        ZoneInput.IsRecognised(file, bytes, settings.ForReader());

    /// <summary>A table of months with any file of zones, or else the study's crash records.</summary>
    protected override async Task<UserFile[]> ChooseFilesAsync(StudyFiles files, ZoneSettings settings)
    {
        if (await files.MainTableAsync(this, Months, settings.File) is [var months])
        {
            var places = await files.ExtraAsync(Places, settings.Zones, RecognisesExtra);
            return [months, .. places];
        }

        return await CrashFiles.ChooseAsync(
            files,
            settings.Prepare,
            withNetwork: true,
            withZones: true,
            withMonths: true
        );
    }

    /// <summary>A chain's first series is the group's. Its forecast is of the group's total, and is left out.</summary>
    private static Draws DrawsOfZone(string zone, Draws[] chain)
    {
        var own = chain.Single(draws => draws.Series == zone).Parameters;
        var forecast = ZoneDraws.Forecast(0);
        var shared = chain[0].Parameters.Where(other => !other.Name.StartsWith(forecast, StringComparison.Ordinal));
        return new Draws(zone, [.. own, .. shared]);
    }
}
