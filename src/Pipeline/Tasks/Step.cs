using System.Diagnostics;
using Microsoft.DurableTask;
using RoadRisk.Data;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>
/// What an activity returns. A lasting fault travels as a value, since every host retries whatever is thrown.
/// </summary>
internal sealed record StepResult<T>(T? Value, string? Error);

/// <summary>
/// An activity, named after its class. It is traced and logged, and only faults that may pass are retried.
/// </summary>
internal abstract class Step<TInput, TOutput>(Backend backend) : TaskActivity<TInput, StepResult<TOutput>>
{
    protected Backend Backend => backend;

    protected IArtifactStore Store => backend.Artifacts;

    public sealed override Task<StepResult<TOutput>> RunAsync(TaskActivityContext context, TInput input) =>
        RunAsync(input);

    public async Task<StepResult<TOutput>> RunAsync(TInput input)
    {
        var name = GetType().Name;
        var (study, run) = Subject(input);
        var started = Stopwatch.GetTimestamp();
        using var span = Telemetry.StartSpan(name, study, run);
        try
        {
            var output = await WorkAsync(input);
            var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            backend.Log.StepFinished(name, study, run, seconds);
            return new StepResult<TOutput>(output, Error: null);
        }
        catch (Exception error) when (error is InputException or LastingException)
        {
            span?.SetStatus(ActivityStatusCode.Error, error.Message);
            backend.Log.StepStopped(name, study, run, error.Message);
            return new StepResult<TOutput>(Value: default, error.Message);
        }
        catch (Exception error)
        {
            span?.SetStatus(ActivityStatusCode.Error, error.Message).AddException(error);
            backend.Log.StepFailed(error, name, study, run);
            if (PassingFaults.Include(error))
            {
                throw;
            }

            var message = $"{name} failed through a fault in RoadRisk. {error.GetType().Name}: {error.Message}";
            return new StepResult<TOutput>(Value: default, message);
        }
    }

    /// <summary>The ids that its logs and traces carry.</summary>
    protected abstract (string? Study, string? Run) Subject(TInput input);

    protected abstract Task<TOutput> WorkAsync(TInput input);
}
