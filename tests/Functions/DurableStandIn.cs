using System.Collections.Concurrent;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.DurableTask.Protobuf;

namespace RoadRisk.Tests.Functions;

/// <summary>Plays the host's Durable extension: replays each orchestrator in the worker, and carries out what it asks for.</summary>
internal sealed class DurableStandIn(HostStandIn host) : TaskHubSidecarService.TaskHubSidecarServiceBase
{
    private readonly ConcurrentDictionary<string, Task<string?>> instances = [];

    /// <summary>The name of every orchestrator and activity that has run.</summary>
    public ConcurrentBag<string> Called { get; } = [];

    public Task IdleAsync() => Task.WhenAll(instances.Values);

    public override Task<CreateInstanceResponse> StartInstance(CreateInstanceRequest request, ServerCallContext context)
    {
        instances[request.InstanceId] = OrchestrateAsync(request.Name, request.InstanceId, request.Input);
        return Task.FromResult(new CreateInstanceResponse { InstanceId = request.InstanceId });
    }

    private static HistoryEvent At(HistoryEvent happening, int id = -1)
    {
        (happening.EventId, happening.Timestamp) = (id, DateTime.UtcNow.ToTimestamp());
        return happening;
    }

    private async Task<string?> OrchestrateAsync(string name, string instance, string? input)
    {
        Called.Add(name);
        List<HistoryEvent> past = [], news = [At(new() { ExecutionStarted = new() { Name = name, Input = input, OrchestrationInstance = new() { InstanceId = instance, ExecutionId = "1" } } })];
        while (true)
        {
            news.Insert(0, At(new() { OrchestratorStarted = new() }));
            var request = new OrchestratorRequest { InstanceId = instance, PastEvents = { past }, NewEvents = { news } };
            var reply = await host.InvokeAsync(name, new Wire.Value { Text = Convert.ToBase64String(request.ToByteArray()) });
            var actions = OrchestratorResponse.Parser.ParseFrom(Convert.FromBase64String(reply.Text)).Actions;
            if (actions.Select(action => action.CompleteOrchestration).FirstOrDefault(end => end is not null) is { } end)
            {
                Assert.True(end.OrchestrationStatus == OrchestrationStatus.Completed, $"{name}: {end.FailureDetails}");
                return end.Result;
            }

            Assert.NotEmpty(actions);
            var done = await Task.WhenAll(actions.Select(action => PerformAsync(action, instance)));
            past.AddRange([.. news, .. done.Select(step => step.Asked)]);
            news = [.. done.Select(step => step.Answered)];
        }
    }

    private async Task<(HistoryEvent Asked, HistoryEvent Answered)> PerformAsync(OrchestratorAction action, string instance)
    {
        if (action.ScheduleTask is { } activity)
        {
            Called.Add(activity.Name);

            // The host passes on the one element of the array that the input is wrapped in.
            var input = System.Text.Json.JsonElement.Parse(activity.Input)[0].GetRawText();
            var output = await host.InvokeAsync(activity.Name, new Wire.Value { Text = input }, instance);
            return (At(new() { TaskScheduled = new() { Name = activity.Name, Version = activity.Version } }, action.Id),
                At(new() { TaskCompleted = new() { TaskScheduledId = action.Id, Result = output.HasJson ? output.Json : output.Text } }));
        }

        if (action.CreateSubOrchestration is { } child)
        {
            return (At(new() { SubOrchestrationInstanceCreated = new() { Name = child.Name, Version = child.Version, InstanceId = child.InstanceId } }, action.Id),
                At(new() { SubOrchestrationInstanceCompleted = new() { TaskScheduledId = action.Id, Result = await OrchestrateAsync(child.Name, child.InstanceId, child.Input) } }));
        }

        var due = action.CreateTimer.FireAt;
        await Task.Delay(TimeSpan.FromTicks(Math.Max(0, (due.ToDateTime() - DateTime.UtcNow).Ticks)));
        return (At(new() { TimerCreated = new() { FireAt = due } }, action.Id), At(new() { TimerFired = new() { FireAt = due, TimerId = action.Id } }));
    }
}
