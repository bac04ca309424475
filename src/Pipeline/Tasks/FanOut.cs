using Microsoft.DurableTask;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>One of the numbered parts into which a run's work is split.</summary>
internal sealed record Part(RunRef Run, int Index, int Chains, int Trials = 0) : IRunMessage;

/// <summary>What planning tells the orchestrator: how many parts there are, and how many chains each has.</summary>
internal sealed record Fan(int Parts, int Chains)
{
    /// <summary>How many candidate models each part fits first.</summary>
    public int Trials { get; init; }

    /// <summary>How long the parts may take, where they run outside the pipeline.</summary>
    public double Minutes { get; init; }
}

/// <param name="Orchestration">Takes a <see cref="Part"/>.</param>
internal sealed record PartRange(RunRef Run, string Orchestration, int First, int Count, int Chains, int Trials = 0);

/// <summary>
/// Runs an orchestration for each part, through a tree of sub-orchestrations, so that no history grows long to replay.
/// </summary>
internal static class FanOut
{
    public const string Name = "FanOut";

    /// <summary>The most children that one orchestration in the tree has.</summary>
    private const int Width = 16;

    /// <summary>
    /// The shape of every analysis: an activity that plans, an orchestration for each part, and an activity that
    /// aggregates.
    /// </summary>
    public static async Task BetweenAsync(
        TaskOrchestrationContext context,
        RunRef run,
        string plan,
        string part,
        string aggregate
    )
    {
        var fan = await context.CallStepAsync<Fan>(plan, run);
        await RunAsync(context, new PartRange(run, part, First: 0, fan.Parts, fan.Chains, fan.Trials));
        await context.CallStepAsync<bool>(aggregate, run);
    }

    public static async Task<bool> RunAsync(TaskOrchestrationContext context, PartRange range)
    {
        var partsPerChild = (range.Count + Width - 1) / Width;
        var children = new List<Task>();
        for (var offset = 0; offset < range.Count; offset += partsPerChild)
        {
            var first = range.First + offset;
            var count = Math.Min(partsPerChild, range.Count - offset);
            children.Add(StartChildAsync(context, range with { First = first, Count = count }));
        }

        await Task.WhenAll(children);
        return true;
    }

    /// <summary>One part is a leaf of the tree, and several are another branch.</summary>
    private static Task StartChildAsync(TaskOrchestrationContext context, PartRange share)
    {
        var instance = $"{share.Run.Instance}-{share.Orchestration}-{share.First}-{share.Count}";
        var options = new SubOrchestrationOptions { InstanceId = instance };
        if (share.Count > 1)
        {
            return context.CallSubOrchestratorAsync(Name, share, options);
        }

        var part = new Part(share.Run, share.First, share.Chains, share.Trials);
        return context.CallSubOrchestratorAsync(share.Orchestration, part, options);
    }
}
