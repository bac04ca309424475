using Microsoft.Azure.Functions.Worker;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Functions;

internal sealed class PrepareFunctions(Backend backend)
{
    [Function(nameof(PrepareCrashes))]
    public Task<StepResult<bool>> PrepareCrashes([ActivityTrigger] RunRef input) =>
        new PrepareCrashes(backend).RunAsync(input);
}
