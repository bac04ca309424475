using Microsoft.DurableTask;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Roads;

/// <summary>How an attempt stands. If it is neither running nor done, it has died.</summary>
/// <param name="Error">The trainer's own reason for giving up, which another attempt would not change.</param>
internal sealed record JobState(bool IsRunning, bool IsDone, string? Error);

/// <summary>Starts the training job, and waits for it on durable timers, so that no function runs in the meantime.</summary>
internal static class TrainingOrchestration
{
    private const int Attempts = 3;

    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(1), LongestWait = TimeSpan.FromMinutes(2);

    /// <summary>Returns why training failed, or null if it did not.</summary>
    public static async Task<string?> RunAsync(TaskOrchestrationContext context, RunRef run, TimeSpan limit)
    {
        var (started, attempt) = (context.CurrentUtcDateTime, new JobAttempt(run, 0));
        string reason;
        try
        {
            while (true)
            {
                attempt = attempt.Execution is null ? attempt with { Execution = await context.CallStepAsync<string>(nameof(StartTraining), attempt) } : attempt;
                var (state, elapsed) = (await context.CallStepAsync<JobState>(nameof(CheckTraining), attempt), context.CurrentUtcDateTime - started);
                if (state.IsDone)
                {
                    return null;
                }

                if (elapsed >= limit || state is { IsRunning: false } && (state.Error is not null || attempt.Number + 1 == Attempts))
                {
                    reason = elapsed >= limit ? $"It did not finish within {limit.TotalMinutes:0.##} minutes." : state.Error ?? $"The job ended without a result, {Attempts} times.";
                    break;
                }

                // Waiting a twentieth of the time so far keeps the history short, and the delay in noticing small.
                attempt = state.IsRunning ? attempt : new JobAttempt(run, attempt.Number + 1);
                await context.CreateTimer(TimeSpan.FromTicks(Math.Clamp((elapsed / 20).Ticks, ShortestWait.Ticks, LongestWait.Ticks)), CancellationToken.None);
            }
        }
        catch (Exception error) when (error is StepFailedException or TaskFailedException)
        {
            reason = Steps.Reason(error);
        }

        await context.TryCallStepAsync<bool>(nameof(StopTraining), attempt);
        return reason;
    }
}

internal sealed class StartTraining(Backend backend) : RunStep<JobAttempt, string>(backend)
{
    protected override async Task<string> WorkAsync(JobAttempt attempt, Manifest manifest) =>
        await Store.ExistsAsync(new TrainerFiles(attempt.Run).Outcome) ? "finished"
        : await (Backend.Trainer ?? throw new TrainerUnavailableException("No training job is set up for this host.")).StartAsync(attempt);
}

internal sealed class CheckTraining(Backend backend) : RunStep<JobAttempt, JobState>(backend)
{
    /// <summary>The job is asked first, so that one which ends in between is not taken for dead.</summary>
    protected override async Task<JobState> WorkAsync(JobAttempt attempt, Manifest manifest)
    {
        var files = new TrainerFiles(attempt.Run);
        var isRunning = !await Store.ExistsAsync(files.Outcome) && Backend.Trainer is { } jobs && await jobs.IsRunningAsync(attempt);
        var (isDone, beat) = (await Store.ExistsAsync(files.Outcome), await Store.FindAsync<Heartbeat>(files.Heartbeat));
        await Runs.ReportAsync(attempt.Run, isDone ? 1 : beat?.Progress ?? 0);
        return new JobState(isRunning, isDone, beat?.Time > manifest.Started ? beat.Error : null);
    }
}

/// <summary>Not a step of the run, since it has to work after the run has been cancelled.</summary>
internal sealed class StopTraining(Backend backend) : Step<JobAttempt, bool>(backend)
{
    protected override (string? Study, string? Run) Subject(JobAttempt input) => (input.Run.Study, input.Run.Run);

    protected override async Task<bool> WorkAsync(JobAttempt input)
    {
        await (Backend.Trainer?.StopAsync(input) ?? Task.CompletedTask);
        return true;
    }
}
