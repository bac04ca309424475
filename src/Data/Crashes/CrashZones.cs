using NetTopologySuite.Geometries;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Crashes.Positions;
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
    /// <summary>Roads run along borders, so up to this share of crashes may be put on the other side of one.</summary>
    private const double UsualDisagreement = 0.05;

    private const int FewestDisagreements = 3;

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
        var ownZones = Array.ConvertAll(crashes, crash => crash.Zone);
        var source = Zoning.Assign(crashes, options.Zone, shapes, roads, snapper);
        if (source == Zoning.Polygons)
        {
            CompareWithOwnZones(crashes, ownZones, notes, warnings);
        }

        choices.Add($"Zones come from {source}.");
        foreach (var crash in crashes.Where(crash => crash.Zone is null))
        {
            notes.Add(RowNote.About(crash, RowOutcome.Unzoned, "in no zone"));
        }

        return Zoning.Places(crashes, shapes, fromPolygons: source == Zoning.Polygons);
    }

    /// <summary>
    /// Warns if the polygons and the records often name different zones. A crash whose position was dropped on the word
    /// of its own zone keeps that zone.
    /// </summary>
    private void CompareWithOwnZones(
        Crash[] crashes,
        string?[] ownZones,
        List<RowNote> notes,
        ICollection<string> warnings
    )
    {
        var polygons = shapes.Keys.ToHashSet(StringComparer.OrdinalIgnoreCase);
        var dropped = notes
            .Where(note => note.Reason is PositionChecks.DefaultPoint or PositionChecks.FarFromZone)
            .Select(note => (note.File, note.Row))
            .ToHashSet();

        var compared = 0;
        var disagreeing = new List<(Crash Crash, string Own)>();
        foreach (var (crash, written) in crashes.Zip(ownZones))
        {
            if (written is null || !polygons.TryGetValue(written, out var own))
            {
                continue;
            }

            if (crash.Zone is null)
            {
                crash.Zone = dropped.Contains((crash.File, crash.Row)) ? own : null;
                continue;
            }

            compared++;
            if (!own.Equals(crash.Zone, StringComparison.OrdinalIgnoreCase))
            {
                disagreeing.Add((crash, own));
            }
        }

        if (disagreeing.Count >= FewestDisagreements && disagreeing.Count > UsualDisagreement * compared)
        {
            var (first, named) = disagreeing[0];
            warnings.Add(
                $"{disagreeing.Count:N0} of {Words.Count(compared, "crash")} disagree with their own column of zones: "
                    + $"{first.File}, row {first.Row}, names {named} but lies in {first.Zone}. "
                    + "The polygons were used. To use the column, name it with --zone."
            );
        }
    }
}
