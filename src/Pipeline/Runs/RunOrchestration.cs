using Microsoft.DurableTask;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Runs;

/// <summary>The life of a run of any analysis.</summary>
internal static class RunOrchestration
{
    public const string Name = "Run";

    /// <summary>Returns why the run stopped, or null if it succeeded.</summary>
    public static async Task<string?> RunAsync(TaskOrchestrationContext context, RunRef run)
    {
        try
        {
            await context.CallStepAsync<bool>(nameof(BeginRun), run);
            await Analyses.Named(run.Analysis).OrchestrateAsync(context, run);
            await context.CallStepAsync<bool>(nameof(PublishRun), run);
            return null;
        }
        catch (Exception error) when (error is StepFailedException or TaskFailedException)
        {
            var reason = Steps.Reason(error);
            await context.TryCallStepAsync<bool>(nameof(FailRun), new RunFailure(run, reason));
            return reason;
        }
    }
}

internal sealed record RunFailure(RunRef Run, string Reason) : IRunMessage;

internal sealed class BeginRun(Backend backend) : RunStep<RunRef, bool>(backend)
{
    protected override async Task<bool> WorkAsync(RunRef run, Manifest manifest)
    {
        if (manifest.ModelVersion != Analyses.Named(run.Analysis).ModelVersion)
        {
            throw new ModelVersionException();
        }

        await Runs.BeginAsync(run);
        return true;
    }
}

/// <summary>
/// Everything is stored by now, so this makes it visible: first as a finished run, and last as the study's latest.
/// </summary>
internal sealed class PublishRun(Backend backend) : RunStep<RunRef, bool>(backend)
{
    protected override async Task<bool> WorkAsync(RunRef run, Manifest manifest)
    {
        var result = await Store.GetAsync<RunResult>(RunResult.NameIn(run));
        await Runs.SucceedAsync(run, result.Digest.Headline, result.IsStopgap);
        return true;
    }
}

internal sealed class FailRun(Backend backend) : RunStep<RunFailure, bool>(backend)
{
    protected override async Task<bool> WorkAsync(RunFailure failure, Manifest manifest)
    {
        await Runs.FailAsync(failure.Run, new RunError(failure.Reason, BadInput: false));
        return true;
    }
}
