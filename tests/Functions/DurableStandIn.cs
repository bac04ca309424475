using System.Collections.Concurrent;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.DurableTask.Protobuf;

namespace RoadRisk.Tests.Functions;

/// <summary>
/// Plays the host's Durable extension: replays each orchestrator in the worker, and carries out what it asks for.
/// </summary>
internal sealed class DurableStandIn(HostStandIn host) : TaskHubSidecarService.TaskHubSidecarServiceBase
{
    /// <summary>The id of an event that records none of the orchestrator's actions.</summary>
    private const int NoAction = -1;

    private readonly ConcurrentDictionary<string, Task<string?>> instances = [];

    /// <summary>The name of every orchestrator and activity that has run.</summary>
    public ConcurrentBag<string> Called { get; } = [];

    public Task IdleAsync() => Task.WhenAll(instances.Values);

    public override Task<CreateInstanceResponse> StartInstance(CreateInstanceRequest request, ServerCallContext context)
    {
        instances[request.InstanceId] = OrchestrateAsync(request.Name, request.InstanceId, request.Input);
        return Task.FromResult(new CreateInstanceResponse { InstanceId = request.InstanceId });
    }

    private static HistoryEvent Stamp(HistoryEvent happening, int id = NoAction)
    {
        happening.EventId = id;
        happening.Timestamp = DateTime.UtcNow.ToTimestamp();
        return happening;
    }

    private static HistoryEvent ExecutionStarted(string name, string instance, string? input)
    {
        var started = new ExecutionStartedEvent
        {
            Name = name,
            Input = input,
            OrchestrationInstance = new() { InstanceId = instance, ExecutionId = "1" },
        };
        return Stamp(new() { ExecutionStarted = started });
    }

    private static async Task<Exchange> WaitForTimerAsync(CreateTimerAction timer, int id)
    {
        var remaining = timer.FireAt.ToDateTime() - DateTime.UtcNow;
        if (remaining > TimeSpan.Zero)
        {
            await Task.Delay(remaining);
        }

        var asked = Stamp(new() { TimerCreated = new() { FireAt = timer.FireAt } }, id);
        var fired = new TimerFiredEvent { FireAt = timer.FireAt, TimerId = id };
        return new Exchange(asked, Stamp(new() { TimerFired = fired }));
    }

    /// <summary>Returns the orchestration's output, as JSON.</summary>
    private async Task<string?> OrchestrateAsync(string name, string instance, string? input)
    {
        Called.Add(name);
        List<HistoryEvent> past = [];
        List<HistoryEvent> news = [ExecutionStarted(name, instance, input)];
        while (true)
        {
            news.Insert(0, Stamp(new() { OrchestratorStarted = new() }));
            var actions = await ReplayAsync(name, instance, past, news);

            var end = Array.Find(actions, action => action.CompleteOrchestration is not null)?.CompleteOrchestration;
            if (end is not null)
            {
                Assert.True(end.OrchestrationStatus == OrchestrationStatus.Completed, $"{name}: {end.FailureDetails}");
                return end.Result;
            }

            Assert.NotEmpty(actions);
            var exchanges = await Task.WhenAll(actions.Select(action => PerformAsync(action, instance)));
            past.AddRange(news);
            past.AddRange(exchanges.Select(exchange => exchange.Asked));
            news = [.. exchanges.Select(exchange => exchange.Answered)];
        }
    }

    /// <summary>Gives the orchestrator its history, and returns what it asks for next.</summary>
    private async Task<OrchestratorAction[]> ReplayAsync(
        string name,
        string instance,
        List<HistoryEvent> past,
        List<HistoryEvent> news
    )
    {
        var request = new OrchestratorRequest
        {
            InstanceId = instance,
            PastEvents = { past },
            NewEvents = { news },
        };
        var trigger = new Wire.Value { Text = Convert.ToBase64String(request.ToByteArray()) };
        var reply = await host.InvokeAsync(name, trigger);
        var response = OrchestratorResponse.Parser.ParseFrom(Convert.FromBase64String(reply.Text));
        return [.. response.Actions];
    }

    private Task<Exchange> PerformAsync(OrchestratorAction action, string instance)
    {
        if (action.ScheduleTask is { } activity)
        {
            return RunActivityAsync(activity, action.Id, instance);
        }

        if (action.CreateSubOrchestration is { } child)
        {
            return RunChildAsync(child, action.Id);
        }

        return WaitForTimerAsync(action.CreateTimer, action.Id);
    }

    private async Task<Exchange> RunActivityAsync(ScheduleTaskAction activity, int id, string instance)
    {
        Called.Add(activity.Name);

        // The host passes on the one element of the array that the input is wrapped in.
        var input = JsonElement.Parse(activity.Input)[0].GetRawText();
        var output = await host.InvokeAsync(activity.Name, new Wire.Value { Text = input }, instance);
        var result = output.HasJson ? output.Json : output.Text;

        var scheduled = new TaskScheduledEvent { Name = activity.Name, Version = activity.Version };
        var completed = new TaskCompletedEvent { TaskScheduledId = id, Result = result };
        var asked = Stamp(new() { TaskScheduled = scheduled }, id);
        return new Exchange(asked, Stamp(new() { TaskCompleted = completed }));
    }

    private async Task<Exchange> RunChildAsync(CreateSubOrchestrationAction child, int id)
    {
        var created = new SubOrchestrationInstanceCreatedEvent
        {
            Name = child.Name,
            Version = child.Version,
            InstanceId = child.InstanceId,
        };
        var asked = Stamp(new() { SubOrchestrationInstanceCreated = created }, id);

        var result = await OrchestrateAsync(child.Name, child.InstanceId, child.Input);
        var completed = new SubOrchestrationInstanceCompletedEvent { TaskScheduledId = id, Result = result };
        return new Exchange(asked, Stamp(new() { SubOrchestrationInstanceCompleted = completed }));
    }

    /// <summary>The two events that one action adds to the history.</summary>
    private sealed record Exchange(HistoryEvent Asked, HistoryEvent Answered);
}
