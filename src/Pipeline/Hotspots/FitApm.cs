using RoadRisk.Data;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Crashes;

namespace RoadRisk.Pipeline.Hotspots;

/// <summary>Reads and checks the sites, fits the APM, and cuts the batches.</summary>
internal sealed class FitApm(Backend backend) : PlanStep<HotspotPlan>(backend)
{
    protected override async Task<(HotspotPlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var (files, settings) = (await InputsAsync(manifest), StudySettings.Read<HotspotSettings>(manifest.Settings));
        var prepared = CrashFiles.Prepare(files, settings.Prepare);
        var (name, bytes) = prepared is null ? (files[0].Name, files[0].Bytes) : new CrashTables(prepared) is var tables && tables.WhyNoSites is { } reason ? throw new InputException(reason) : (CrashTables.SitesFile, tables.Sites());
        var planner = new HotspotPlanner(name, bytes, settings);
        string[] warnings = prepared is null ? [] : [.. prepared.Warnings, .. prepared.PartPeriods, .. new CrashTables(prepared).RecordingChanges()];
        var fit = planner.Plan.Fit with { Choices = [.. CrashFiles.Choices(prepared), .. planner.Plan.Fit.Choices], Warnings = [.. warnings, .. planner.Plan.Fit.Warnings] };
        return (planner.Plan with { Fit = fit }, planner.Batches());
    }
}
