using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Functions;

/// <summary>Durable Functions, as the pipeline's engine.</summary>
internal sealed class DurableEngine(DurableTaskClient client) : IEngine
{
    public Task StartAsync(string orchestration, string instance, object input) =>
        client.ScheduleNewOrchestrationInstanceAsync(orchestration, input, new StartOrchestrationOptions(instance));

    public async Task<bool> IsRunningAsync(string instance)
    {
        var state = await client.GetInstanceAsync(instance);
        return state is { IsCompleted: false };
    }
}
