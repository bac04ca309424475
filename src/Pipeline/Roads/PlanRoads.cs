using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Roads;

namespace RoadRisk.Pipeline.Roads;

/// <param name="Trains">The trainer is needed, if only to forecast from saved weights.</param>
internal sealed record RoadPlan(RoadSetup Setup, bool Trains, double DeadlineMinutes) : IPlan
{
    public Fan Fan() => new(Parts: Trains ? 1 : 0, Chains: 0) { Minutes = DeadlineMinutes };
}

/// <summary>Snaps the crashes, builds the graph, and stores the trainer's job.</summary>
internal sealed class PlanRoads(Backend backend) : PlanStep<RoadPlan>(backend)
{
    protected override async Task<(RoadPlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var files = await InputsAsync(manifest);
        var settings = StudySettings.Read<RoadSettings>(manifest.Settings);
        var (plan, job, weights) = new RoadPlanner(files, settings).Plan();
        if (weights is not null)
        {
            await Store.PutAsync(new TrainerFiles(manifest.Ref()).Weights, weights);
        }

        return (plan, [job]);
    }
}
