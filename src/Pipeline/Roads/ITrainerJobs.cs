using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Roads;

/// <summary>One start of a run's training job.</summary>
/// <param name="Number">From 0. A job that dies is started again, and resumes from its checkpoint.</param>
/// <param name="Execution">What the host calls it, once it has started.</param>
internal sealed record JobAttempt(RunRef Run, int Number, string? Execution = null) : IRunMessage
{
    public string Label() => $"{Run.Instance}-{Number}";
}

/// <summary>Where the trainer runs: a child process, or a Container Apps job.</summary>
internal interface ITrainerJobs
{
    /// <summary>Returns the execution's name. Repeating an attempt returns the same one, and starts nothing.</summary>
    Task<string> StartAsync(JobAttempt attempt);

    /// <summary>Whether it succeeded is for the store to say.</summary>
    Task<bool> IsRunningAsync(JobAttempt attempt);

    Task StopAsync(JobAttempt attempt);
}
