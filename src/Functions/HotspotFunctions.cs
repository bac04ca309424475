using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Functions;

internal sealed class HotspotFunctions(Backend backend)
{
    [Function(HotspotAnalysis.BatchOrchestration)]
    public static Task<bool> SiteBatch([OrchestrationTrigger] TaskOrchestrationContext context) =>
        HotspotAnalysis.OrchestrateBatchAsync(context, context.Input<Part>());

    [Function(nameof(FitApm))]
    public Task<StepResult<Fan>> FitApm([ActivityTrigger] RunRef input) => new FitApm(backend).RunAsync(input);

    [Function(nameof(SampleChain))]
    public Task<StepResult<bool>> SampleChain([ActivityTrigger] Chain input) =>
        new SampleChain(backend).RunAsync(input);

    [Function(nameof(SummariseBatch))]
    public Task<StepResult<bool>> SummariseBatch([ActivityTrigger] Round input) =>
        new SummariseBatch(backend).RunAsync(input);

    [Function(nameof(RankSites))]
    public Task<StepResult<bool>> RankSites([ActivityTrigger] RunRef input) => new RankSites(backend).RunAsync(input);
}
