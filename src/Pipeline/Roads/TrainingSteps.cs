using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Roads;

/// <summary>How an attempt stands. If it is neither running nor done, it has died.</summary>
/// <param name="Error">The trainer's own reason for giving up, which another attempt would not change.</param>
internal sealed record JobState(bool IsRunning, bool IsDone, string? Error);

/// <summary>Returns the name of the job's execution.</summary>
internal sealed class StartTraining(Backend backend) : RunStep<JobAttempt, string>(backend)
{
    /// <summary>Stands for the execution of a job that finished before the run was interrupted.</summary>
    private const string Finished = "finished";

    protected override async Task<string> WorkAsync(JobAttempt attempt, Manifest manifest)
    {
        if (await Store.ExistsAsync(new TrainerFiles(attempt.Run).Outcome))
        {
            return Finished;
        }

        if (Backend.Trainer is not { } jobs)
        {
            throw new TrainerUnavailableException("No training job is set up for this host.");
        }

        return await jobs.StartAsync(attempt);
    }
}

internal sealed class CheckTraining(Backend backend) : RunStep<JobAttempt, JobState>(backend)
{
    /// <summary>The job is asked first, so that one which ends in between is not taken for dead.</summary>
    protected override async Task<JobState> WorkAsync(JobAttempt attempt, Manifest manifest)
    {
        var files = new TrainerFiles(attempt.Run);
        var wasDone = await Store.ExistsAsync(files.Outcome);
        var isRunning = !wasDone && Backend.Trainer is { } jobs && await jobs.IsRunningAsync(attempt);
        var isDone = await Store.ExistsAsync(files.Outcome);

        var beat = await Store.FindAsync<Heartbeat>(files.Heartbeat);
        var progress = beat?.Progress ?? 0;
        await Runs.ReportAsync(attempt.Run, isDone ? 1 : progress);

        // An error from before the run was started again says nothing of this attempt.
        var error = beat?.Time > manifest.Started ? beat.Error : null;
        return new JobState(isRunning, isDone, error);
    }
}

/// <summary>Not a step of the run, since it has to work after the run has been cancelled.</summary>
internal sealed class StopTraining(Backend backend) : Step<JobAttempt, bool>(backend)
{
    protected override (string? Study, string? Run) Subject(JobAttempt input) => (input.Run.Study, input.Run.Run);

    protected override async Task<bool> WorkAsync(JobAttempt input)
    {
        if (Backend.Trainer is { } jobs)
        {
            await jobs.StopAsync(input);
        }

        return true;
    }
}
