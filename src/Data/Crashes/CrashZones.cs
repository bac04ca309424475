using NetTopologySuite.Geometries;
using RoadRisk.Data.Zones;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Gives each crash its zone, and says where the zones came from.</summary>
internal sealed class CrashZones(
    SortedDictionary<string, Geometry> shapes,
    NetworkReader? roads,
    Snapper? snapper,
    CrashOptions options
)
{
    public static ZoneFile Open(string file, byte[] bytes, CrashOptions options, ICollection<string> warnings) =>
        new(file, bytes, options.Crs, options.Table.Encoding, warnings, options.ZonesLayer);

    /// <summary>Returns each zone's position. Its last choice says where the zones came from.</summary>
    public SortedDictionary<string, Place?> Assign(
        Crash[] crashes,
        List<RowNote> notes,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        _ = warnings;
        var source = Zoning.Assign(crashes, options.Zone, shapes, roads, snapper);
        choices.Add($"Zones come from {source}.");
        foreach (var crash in crashes.Where(crash => crash.Zone is null))
        {
            notes.Add(RowNote.About(crash, RowOutcome.Unzoned, "in no zone"));
        }

        return Zoning.Places(crashes, shapes, fromPolygons: source == Zoning.Polygons);
    }
}
