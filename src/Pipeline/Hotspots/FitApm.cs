using RoadRisk.Data;
using RoadRisk.Models.Crashes;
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
        var files = await InputsAsync(manifest);
        var settings = StudySettings.Read<HotspotSettings>(manifest.Settings);
        if (CrashFiles.Prepare(files, settings.Prepare) is { } prepared)
        {
            return PlanFromRecords(prepared, settings);
        }

        var planner = new HotspotPlanner(files[0].Name, files[0].Bytes, settings);
        return (planner.Plan, planner.Batches());
    }

    /// <summary>The records are counted by site and year, and what was done to them is told first.</summary>
    private static (HotspotPlan, IEnumerable<object>) PlanFromRecords(Preparation prepared, HotspotSettings settings)
    {
        var tables = new CrashTables(prepared);
        if (tables.WhyNoSites is { } reason)
        {
            throw new InputException(reason);
        }

        var planner = new HotspotPlanner(CrashTables.SitesFile, tables.Sites(), settings);
        var fit = planner.Plan.Fit;
        fit = fit with
        {
            Choices = [CrashFiles.Describe(prepared), .. fit.Choices],
            Warnings = [.. prepared.Warnings, .. prepared.PartPeriods, .. tables.RecordingChanges(), .. fit.Warnings],
        };
        return (planner.Plan with { Fit = fit }, planner.Batches());
    }
}
