using Microsoft.DurableTask;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>One go at a part's chains. Each round's chains are twice as long as the last's.</summary>
internal sealed record Round(RunRef Run, int Part, int Index) : IRunMessage
{
    public bool IsLast() => Index == Convergence.MaxExtensions;

    /// <summary>Where a round that has not converged leaves what it found.</summary>
    public string Interim() => Run.File($"rounds/{Part:D5}-{Index}.json");

    public Chain Chain(int index) => new(Run, Part, Index, index);

    /// <summary>The round in which a part was finished.</summary>
    public static async Task<Round> FinalAsync<TSummary>(IArtifactStore store, RunRef run, int part)
    {
        var result = await store.GetAsync<Summarised<TSummary>>(run.PartResult(part));
        return new Round(run, part, result.Round);
    }

    /// <summary>The first <paramref name="series"/> series of each chain.</summary>
    public Task<Draws[][]> ReadAsync(IArtifactStore store, int chains, int series = int.MaxValue) =>
        Task.WhenAll(Enumerable.Range(0, chains).Select(chain => ReadChainAsync(store, chain, series)));

    private async Task<Draws[]> ReadChainAsync(IArtifactStore store, int chain, int series)
    {
        var name = Chain(chain).Draws();
        var bytes = await store.RequireAsync(name);
        return [.. DrawsFile.Read(name, bytes).Take(series)];
    }
}

internal sealed record Chain(RunRef Run, int Part, int Round, int Index) : IRunMessage
{
    public string Draws() => Run.File($"draws/{Part:D5}-{Round}-{Index}.bin");
}

internal static class Sampling
{
    /// <param name="sample">The activity that takes a <see cref="Chain"/>.</param>
    /// <param name="summarise">
    /// The activity that takes a <see cref="Round"/>, and says whether the part is finished.
    /// </param>
    public static async Task<bool> UntilConvergedAsync(
        TaskOrchestrationContext context,
        Part part,
        string sample,
        string summarise
    )
    {
        for (var index = 0; ; index++)
        {
            var round = new Round(part.Run, part.Index, index);
            var chains = Enumerable.Range(0, part.Chains).Select(round.Chain);
            await Task.WhenAll(chains.Select(chain => context.CallStepAsync<bool>(sample, chain)));

            var isFinished = await context.CallStepAsync<bool>(summarise, round);
            if (isFinished)
            {
                return true;
            }
        }
    }
}
