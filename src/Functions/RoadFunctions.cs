using Microsoft.Azure.Functions.Worker;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Functions;

internal sealed class RoadFunctions(Backend backend)
{
    [Function(nameof(PlanRoads))]
    public Task<StepResult<Fan>> PlanRoads([ActivityTrigger] RunRef input) => new PlanRoads(backend).RunAsync(input);

    [Function(nameof(StartTraining))]
    public Task<StepResult<string>> StartTraining([ActivityTrigger] JobAttempt input) =>
        new StartTraining(backend).RunAsync(input);

    [Function(nameof(CheckTraining))]
    public Task<StepResult<JobState>> CheckTraining([ActivityTrigger] JobAttempt input) =>
        new CheckTraining(backend).RunAsync(input);

    [Function(nameof(StopTraining))]
    public Task<StepResult<bool>> StopTraining([ActivityTrigger] JobAttempt input) =>
        new StopTraining(backend).RunAsync(input);

    [Function(nameof(ForecastRoads))]
    public Task<StepResult<bool>> ForecastRoads([ActivityTrigger] Trained input) =>
        new ForecastRoads(backend).RunAsync(input);
}
