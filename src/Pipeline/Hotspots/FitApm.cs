using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Reads and checks the sites, fits the APM, and cuts the batches.</summary>
internal sealed class FitApm(Backend backend) : PlanStep<HotspotPlan>(backend)
{
    protected override async Task<(HotspotPlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var file = (await InputsAsync(manifest, HotspotAnalysis.Sites)).Single();
        var planner = new HotspotPlanner(file.Name, file.Bytes, StudySettings.Read<HotspotSettings>(manifest.Settings));
        return (planner.Plan, planner.Batches());
    }
}
