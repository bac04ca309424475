using Microsoft.DurableTask;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>The fit of one of the candidate models among which a part chooses.</summary>
internal sealed record Trial(RunRef Run, int Part, int Index) : IRunMessage
{
    /// <summary>Calls the activity for each of the part's trials, all at once.</summary>
    public static Task AllAsync(TaskOrchestrationContext context, Part part, string activity)
    {
        var trials = Of(part.Run, part.Index, part.Trials);
        return Task.WhenAll(trials.Select(trial => context.CallStepAsync<bool>(activity, trial)));
    }

    /// <summary>The results of a part's first <paramref name="count"/> trials.</summary>
    public static Task<T[]> ReadAsync<T>(IArtifactStore store, RunRef run, int part, int count)
        where T : class
    {
        var trials = Of(run, part, count);
        return Task.WhenAll(trials.Select(trial => store.GetAsync<T>(trial.Result())));
    }

    public string Result() => Run.File($"parts/{Part:D5}-{Index}.json");

    private static IEnumerable<Trial> Of(RunRef run, int part, int count) =>
        Enumerable.Range(0, count).Select(index => new Trial(run, part, index));
}

/// <summary>Fits one candidate model, and stores what came of it.</summary>
internal abstract class TrialStep<TJob, TResult>(Backend backend) : RunStep<Trial, bool>(backend)
    where TJob : class
    where TResult : class
{
    protected sealed override async Task<bool> WorkAsync(Trial trial, Manifest manifest)
    {
        if (!await Store.ExistsAsync(trial.Result()))
        {
            var job = await Store.GetAsync<TJob>(trial.Run.PartInput(trial.Part));
            await Store.PutAsync(trial.Result(), Fit(job, trial.Index));
        }

        return true;
    }

    /// <param name="index">
    /// May be past the part's own candidates, since every part has as many trials as the one with most.
    /// </param>
    protected abstract TResult Fit(TJob job, int index);
}
