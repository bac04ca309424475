using Microsoft.DurableTask;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>An orchestrator or an activity by name, for the hosts that don't find them through attributes.</summary>
internal abstract record TaskDefinition(string Name)
{
    public static TaskDefinition Orchestrator<TInput, TOutput>(
        string name,
        Func<TaskOrchestrationContext, TInput, Task<TOutput>> run
    ) => new OrchestratorDefinition(name, new FunctionOrchestrator<TInput, TOutput>(run));

    public static TaskDefinition Activity<TStep>(Func<Backend, TStep> create)
        where TStep : class, ITaskActivity => new ActivityDefinition(typeof(TStep).Name, create);

    private sealed class FunctionOrchestrator<TInput, TOutput>(
        Func<TaskOrchestrationContext, TInput, Task<TOutput>> run
    ) : TaskOrchestrator<TInput, TOutput>
    {
        public override Task<TOutput> RunAsync(TaskOrchestrationContext context, TInput input) => run(context, input);
    }
}

internal sealed record OrchestratorDefinition(string Name, ITaskOrchestrator Instance) : TaskDefinition(Name);

internal sealed record ActivityDefinition(string Name, Func<Backend, ITaskActivity> Create) : TaskDefinition(Name);
