using Microsoft.DurableTask;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Roads;

/// <summary>
/// Starts the training job, and waits for it on durable timers, so that no function runs in the meantime.
/// </summary>
internal static class TrainingOrchestration
{
    /// <summary>
    /// A job can lose its machine through no fault of its own, but one that keeps dying will not recover.
    /// </summary>
    private const int Attempts = 3;

    /// <summary>
    /// Waiting a twentieth of the time so far keeps the history short, and the delay in noticing small.
    /// </summary>
    private const int ElapsedPerWait = 20;

    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    /// <summary>Returns why training failed, or null if it did not.</summary>
    public static async Task<string?> RunAsync(TaskOrchestrationContext context, RunRef run, TimeSpan limit)
    {
        var started = context.CurrentUtcDateTime;
        var attempt = new JobAttempt(run, Number: 0);
        string? failure = null;
        try
        {
            while (failure is null)
            {
                attempt = await EnsureStartedAsync(context, attempt);
                var state = await context.CallStepAsync<JobState>(nameof(CheckTraining), attempt);
                if (state.IsDone)
                {
                    return null;
                }

                var elapsed = context.CurrentUtcDateTime - started;
                failure = WhyGiveUp(state, attempt, elapsed, limit);
                if (failure is null)
                {
                    attempt = state.IsRunning ? attempt : new JobAttempt(run, attempt.Number + 1);
                    await context.CreateTimer(WaitAfter(elapsed), CancellationToken.None);
                }
            }
        }
        catch (Exception error) when (error is StepFailedException or TaskFailedException)
        {
            failure = Steps.Reason(error);
        }

        await context.TryCallStepAsync<bool>(nameof(StopTraining), attempt);
        return failure;
    }

    private static async Task<JobAttempt> EnsureStartedAsync(TaskOrchestrationContext context, JobAttempt attempt)
    {
        if (attempt.Execution is not null)
        {
            return attempt;
        }

        var execution = await context.CallStepAsync<string>(nameof(StartTraining), attempt);
        return attempt with { Execution = execution };
    }

    /// <summary>Null while it is worth waiting, or starting again.</summary>
    private static string? WhyGiveUp(JobState state, JobAttempt attempt, TimeSpan elapsed, TimeSpan limit)
    {
        if (elapsed >= limit)
        {
            return $"It did not finish within {limit.TotalMinutes:0.##} minutes.";
        }

        if (state.IsRunning)
        {
            return null;
        }

        if (state.Error is not null)
        {
            return state.Error;
        }

        return attempt.Number + 1 == Attempts ? $"The job ended without a result, {Attempts} times." : null;
    }

    private static TimeSpan WaitAfter(TimeSpan elapsed)
    {
        var share = elapsed / ElapsedPerWait;
        return TimeSpan.FromTicks(Math.Clamp(share.Ticks, ShortestWait.Ticks, LongestWait.Ticks));
    }
}
