using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Pipeline.Zones;

namespace RoadRisk.Functions;

internal sealed class ZoneFunctions(Backend backend)
{
    [Function(ZoneAnalysis.GroupOrchestration)]
    public static Task<bool> ZoneGroup([OrchestrationTrigger] TaskOrchestrationContext context) =>
        ZoneAnalysis.OrchestrateGroupAsync(context, context.Input<Part>());

    [Function(nameof(PlanZones))]
    public Task<StepResult<Fan>> PlanZones([ActivityTrigger] RunRef input) => new PlanZones(backend).RunAsync(input);

    [Function(nameof(SampleZones))]
    public Task<StepResult<bool>> SampleZones([ActivityTrigger] Chain input) =>
        new SampleZones(backend).RunAsync(input);

    [Function(nameof(SummariseZones))]
    public Task<StepResult<bool>> SummariseZones([ActivityTrigger] Round input) =>
        new SummariseZones(backend).RunAsync(input);

    [Function(nameof(ForecastZones))]
    public Task<StepResult<bool>> ForecastZones([ActivityTrigger] RunRef input) =>
        new ForecastZones(backend).RunAsync(input);
}
