using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>What an analysis's first step stores for its last.</summary>
internal interface IPlan
{
    Fan Fan();
}

/// <summary>
/// An analysis's first step: it reads and checks the files, and stores the plan and the input of each part.
/// </summary>
internal abstract class PlanStep<TPlan>(Backend backend) : RunStep<RunRef, Fan>(backend)
    where TPlan : class, IPlan
{
    protected sealed override async Task<Fan> WorkAsync(RunRef run, Manifest manifest)
    {
        var plan = await Store.FindAsync<TPlan>(run.Plan()) ?? await StorePlanAsync(run, manifest);
        var fan = plan.Fan();

        // Progress is counted in files: one for each of a part's trials and chains, and one for its summary.
        var filesPerPart = fan.Trials + fan.Chains + 1;
        await Runs.PlanAsync(run, fan.Parts * filesPerPart);
        return fan;
    }

    protected abstract Task<(TPlan Plan, IEnumerable<object> Parts)> PlanAsync(Manifest manifest);

    /// <summary>The plan is written last, so that where it exists, every part's input does too.</summary>
    private async Task<TPlan> StorePlanAsync(RunRef run, Manifest manifest)
    {
        var (plan, parts) = await PlanAsync(manifest);
        foreach (var (index, part) in parts.Index())
        {
            await Store.PutAsync(run.PartInput(index), part);
        }

        await Store.PutAsync(run.Plan(), plan);
        return plan;
    }
}

/// <summary>An analysis's last step: it gathers the parts, and ends with <see cref="RunResult.SaveAsync"/>.</summary>
internal abstract class AggregateStep<TPlan>(Backend backend) : RunStep<RunRef, bool>(backend)
    where TPlan : class
{
    protected sealed override async Task<bool> WorkAsync(RunRef run, Manifest manifest)
    {
        if (!await Store.ExistsAsync(RunResult.NameIn(run)))
        {
            var plan = await Store.GetAsync<TPlan>(run.Plan());
            await AggregateAsync(run, plan);
        }

        return true;
    }

    protected abstract Task AggregateAsync(RunRef run, TPlan plan);
}
