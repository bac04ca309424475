using Microsoft.DurableTask;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>The fit of one of the candidate models among which a part chooses.</summary>
internal sealed record Trial(RunRef Run, int Part, int Index) : IRunMessage
{
    public static Task AllAsync(TaskOrchestrationContext context, Part part, string activity) =>
        Task.WhenAll(Enumerable.Range(0, part.Trials).Select(index => context.CallStepAsync<bool>(activity, new Trial(part.Run, part.Index, index))));

    public static Task<T[]> ReadAsync<T>(IArtifactStore store, RunRef run, int part, int count)
        where T : class => Task.WhenAll(Enumerable.Range(0, count).Select(index => store.GetAsync<T>(new Trial(run, part, index).Result())));

    public string Result() => Run.File($"parts/{Part:D5}-{Index}.json");
}

internal abstract class TrialStep<TJob, TResult>(Backend backend) : RunStep<Trial, bool>(backend)
    where TJob : class
    where TResult : class
{
    protected sealed override async Task<bool> WorkAsync(Trial trial, Manifest manifest)
    {
        if (!await Store.ExistsAsync(trial.Result()))
        {
            await Store.PutAsync(trial.Result(), Fit(await Store.GetAsync<TJob>(trial.Run.PartInput(trial.Part)), trial.Index));
        }

        return true;
    }

    /// <param name="index">May be past the part's own candidates, since every part has as many trials as the one with most.</param>
    protected abstract TResult Fit(TJob job, int index);
}
