using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Flow;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Functions;

internal sealed class FlowFunctions(Backend backend)
{
    [Function(FlowAnalysis.GroupOrchestration)]
    public static Task<bool> FlowGroup([OrchestrationTrigger] TaskOrchestrationContext context) =>
        FlowAnalysis.OrchestrateGroupAsync(context, context.Input<Part>());

    [Function(nameof(PlanFlow))]
    public Task<StepResult<Fan>> PlanFlow([ActivityTrigger] RunRef input) => new PlanFlow(backend).RunAsync(input);

    [Function(nameof(TryVariant))]
    public Task<StepResult<bool>> TryVariant([ActivityTrigger] Trial input) => new TryVariant(backend).RunAsync(input);

    [Function(nameof(SampleFlow))]
    public Task<StepResult<bool>> SampleFlow([ActivityTrigger] Chain input) => new SampleFlow(backend).RunAsync(input);

    [Function(nameof(SummariseFlow))]
    public Task<StepResult<bool>> SummariseFlow([ActivityTrigger] Round input) =>
        new SummariseFlow(backend).RunAsync(input);

    [Function(nameof(ForecastFlow))]
    public Task<StepResult<bool>> ForecastFlow([ActivityTrigger] RunRef input) =>
        new ForecastFlow(backend).RunAsync(input);
}
