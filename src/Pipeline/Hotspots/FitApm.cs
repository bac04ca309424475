using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Reads and checks the sites, fits the APM, and stores the batches.</summary>
internal sealed class FitApm(Backend backend) : RunStep<RunRef, Fan>(backend)
{
    protected override async Task<Fan> WorkAsync(RunRef run, Manifest manifest)
    {
        if (await Store.FindAsync<HotspotPlan>(run.Plan()) is not { } plan)
        {
            var file = (await InputsAsync(manifest, HotspotAnalysis.Sites)).Single();
            var planner = new HotspotPlanner(file.Name, file.Bytes, StudySettings.Read<HotspotSettings>(manifest.Settings));
            foreach (var (index, batch) in planner.Batches().Index())
            {
                await Store.PutAsync(run.PartInput(index), batch);
            }

            await Store.PutAsync(run.Plan(), plan = planner.Plan);
        }

        var fan = plan.Fan();
        await Runs.PlanAsync(run, fan.Parts * (fan.Chains + 1));
        return fan;
    }
}
