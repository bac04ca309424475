using Microsoft.DurableTask;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>One go at a part's chains. Each round's chains are twice as long as the last's.</summary>
internal sealed record Round(RunRef Run, int Part, int Index) : IRunMessage
{
    public bool IsLast() => Index == Convergence.MaxExtensions;

    /// <summary>Where a round that has not converged leaves what it found.</summary>
    public string Interim() => Run.File($"rounds/{Part:D5}-{Index}.json");

    public Chain Chain(int index) => new(Run, Part, Index, index);
}

internal sealed record Chain(RunRef Run, int Part, int Round, int Index) : IRunMessage
{
    public string Draws() => Run.File($"draws/{Part:D5}-{Round}-{Index}.bin");
}

internal static class Sampling
{
    /// <param name="sample">The activity that takes a <see cref="Chain"/>.</param>
    /// <param name="summarise">The activity that takes a <see cref="Round"/>, and says whether the part is finished.</param>
    public static async Task<bool> UntilConvergedAsync(TaskOrchestrationContext context, Part part, string sample, string summarise)
    {
        for (var round = new Round(part.Run, part.Index, 0); ; round = round with { Index = round.Index + 1 })
        {
            await Task.WhenAll(Enumerable.Range(0, part.Chains).Select(chain => context.CallStepAsync<bool>(sample, round.Chain(chain))));
            if (await context.CallStepAsync<bool>(summarise, round))
            {
                return true;
            }
        }
    }
}
