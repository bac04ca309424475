using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Zones;

namespace RoadRisk.Pipeline.Zones;

/// <summary>The first parts are the groups. Any further ones are their rehearsals.</summary>
/// <param name="Groups">The names of the zones that are fitted together.</param>
internal sealed record ZonePlan(
    ZoneSetup Setup,
    string[][] Groups,
    int Parts,
    int Origin,
    bool IsBacktest,
    int LastMonth
) : IPlan
{
    public Fan Fan() => new(Parts, Setup.Chains);
}

/// <summary>
/// Reads and checks the months and the zones, and splits them into the groups that are fitted together.
/// </summary>
internal sealed class PlanZones(Backend backend) : PlanStep<ZonePlan>(backend)
{
    protected override async Task<(ZonePlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var files = await InputsAsync(manifest);
        var settings = StudySettings.Read<ZoneSettings>(manifest.Settings);
        return new ZonePlanner(ZoneSource.Read(files, settings), settings).Plan();
    }
}
