using Microsoft.DurableTask;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Hotspots;

internal sealed class HotspotAnalysis : Analysis<HotspotSettings>
{
    /// <summary>The role of its table.</summary>
    public const string Sites = "sites";

    public const string BatchOrchestration = "SiteBatch";

    public override string Name => "hotspots";

    public override string Title => "Hotspots";

    public override int ModelVersion => 1;

    public override Cadence Cadence => Cadence.Annual;

    public override string Needs => "a table of crashes by site and year, or crash records with a road network";

    public override IEnumerable<TaskDefinition> Tasks =>
        [
            TaskDefinition.Orchestrator<Part, bool>(BatchOrchestration, OrchestrateBatchAsync),
            TaskDefinition.Activity(backend => new FitApm(backend)),
            TaskDefinition.Activity(backend => new SampleChain(backend)),
            TaskDefinition.Activity(backend => new SummariseBatch(backend)),
            TaskDefinition.Activity(backend => new RankSites(backend)),
        ];

    public override Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run) =>
        FanOut.BetweenAsync(context, run, nameof(FitApm), BatchOrchestration, nameof(RankSites));

    /// <summary>Samples a batch's chains, and then longer ones for any of its sites that have not converged.</summary>
    public static Task<bool> OrchestrateBatchAsync(TaskOrchestrationContext context, Part batch) =>
        Sampling.UntilConvergedAsync(context, batch, nameof(SampleChain), nameof(SummariseBatch));

    public override async Task<ForecastTable?> DrawsAsync(IArtifactStore store, RunRef run, string series)
    {
        var plan = await store.GetAsync<HotspotPlan>(run.Plan());
        var batch = plan.BatchOf(series);
        var forecasts = await store.GetAsync<BatchForecasts>(run.PartResult(batch));
        if (Array.Find(forecasts.Sites, site => site.Site == series) is not { } forecast)
        {
            return null;
        }

        // Each round doubles the draws, so their number says in which round the site was settled.
        var round = new Round(run, batch, Index: int.Log2(forecast.DrawsPerChain / plan.Fit.Draws));
        var chains = new List<Draws>();
        for (var chain = 0; chain < plan.Fit.Chains; chain++)
        {
            var name = round.Chain(chain).Draws();
            if (await store.ReadAsync(name) is not { } bytes)
            {
                return null;
            }

            chains.Add(DrawsFile.Read(name, bytes).Single(draws => draws.Series == series));
        }

        return ForecastTable.OfDraws(chains);
    }

    protected override Contents Read(UserFile[] files, HotspotSettings settings)
    {
        var input = new SiteInput(files[0].Name, files[0].Bytes, settings.ForReader());
        var sites = Words.Count(input.Panel.Sites.Length, "site");
        var years = Words.Years(input.Panel.FirstYear, input.LastCountedYear);
        return new Contents($"{sites}, {years}.", input.Choices, input.Warnings);
    }

    protected override bool Recognises(string file, byte[] bytes, HotspotSettings settings) =>
        SiteInput.IsRecognised(file, bytes, settings.ForReader());

    /// <summary>A table of sites if the study has one, or else its crash records if it has a network too.</summary>
    protected override async Task<UserFile[]> ChooseFilesAsync(StudyFiles files, HotspotSettings settings)
    {
        if (await files.MainTableAsync(this, Sites, settings.File) is [var sites])
        {
            return [sites];
        }

        var records = await CrashFiles.ChooseAsync(files, settings.Prepare, withNetwork: true, withZones: false);
        return CrashFiles.HasNetwork(records) ? records : [];
    }
}
