using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>What forecasts need of a fit.</summary>
/// <param name="Origin">The last fitted time.</param>
/// <param name="Blocks">For each block, a few whole draws, packed one after another.</param>
internal sealed record FlowPosterior(FlowChoice Choice, int Origin, float[][] Blocks)
{
    /// <param name="draws">As <see cref="FlowChain.Run"/> gives them.</param>
    public static FlowPosterior Of(FlowJob job, FlowChoice choice, Draws[] draws)
    {
        var wholeDraws = draws[1];
        return new FlowPosterior(choice, job.Origin, Array.ConvertAll(wholeDraws.Parameters, block => block.Values));
    }
}
