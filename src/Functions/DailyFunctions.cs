using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Daily;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Functions;

internal sealed class DailyFunctions(Backend backend)
{
    [Function(DailyAnalysis.SeriesOrchestration)]
    public static Task<bool> DailySeries([OrchestrationTrigger] TaskOrchestrationContext context) =>
        DailyAnalysis.OrchestrateSeriesAsync(context, context.Input<Part>());

    [Function(nameof(PlanDays))]
    public Task<StepResult<Fan>> PlanDays([ActivityTrigger] RunRef input) => new PlanDays(backend).RunAsync(input);

    [Function(nameof(FitOrder))]
    public Task<StepResult<bool>> FitOrder([ActivityTrigger] Trial input) => new FitOrder(backend).RunAsync(input);

    [Function(nameof(SummariseDays))]
    public Task<StepResult<bool>> SummariseDays([ActivityTrigger] Part input) =>
        new SummariseDays(backend).RunAsync(input);

    [Function(nameof(ForecastDays))]
    public Task<StepResult<bool>> ForecastDays([ActivityTrigger] RunRef input) =>
        new ForecastDays(backend).RunAsync(input);
}
