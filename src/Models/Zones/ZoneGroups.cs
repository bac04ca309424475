namespace RoadRisk.Models.Zones;

/// <summary>Splits a job into those that are fitted apart: one for each zone under <c>single</c>, and otherwise groups of neighbours.</summary>
internal static class ZoneGroups
{
    /// <summary>A joint fit's cost grows with the cube of its zones.</summary>
    public const int MaxZones = 64;

    public static ZoneJob[] Of(ZoneJob job)
    {
        var (known, unknown) = (Array.FindAll(job.Panel.Zones, zone => zone.Known(job.Origins[0]).Any()), Array.FindAll(job.Panel.Zones, zone => !zone.Known(job.Origins[0]).Any()));
        if (job.Method == ZoneMethod.Single || known.Length == 0)
        {
            return Array.ConvertAll(known, zone => job with { Panel = job.Panel with { Zones = [zone] } });
        }

        // A zone with no data is forecast with the group that has its nearest neighbour.
        var groups = Halve(known).ToArray();
        var joining = unknown.ToLookup(zone => groups.MinBy(group => group.Min(other => zone.Place is { } from && other.Place is { } to ? from.KmTo(to) : 0)));
        return Array.ConvertAll(groups, group => job with { Panel = job.Panel with { Zones = [.. group.OrderBy(zone => zone.Name, StringComparer.Ordinal), .. joining[group]] } });
    }

    /// <summary>Cuts across the longer side, until the pieces are small enough.</summary>
    private static IEnumerable<Zone[]> Halve(Zone[] zones)
    {
        if (zones.Length <= MaxZones)
        {
            return [zones];
        }

        double Extent(Func<Zone, double> axis) => zones.Max(axis) - zones.Min(axis);
        Func<Zone, double> east = zone => zone.Place?.Lon * double.CosPi((zones[0].Place?.Lat ?? 0) / 180) ?? 0, north = zone => zone.Place?.Lat ?? 0;
        Zone[] ordered = [.. zones.OrderBy(Extent(east) > Extent(north) ? east : north)];
        return Halve(ordered[..(zones.Length / 2)]).Concat(Halve(ordered[(zones.Length / 2)..]));
    }
}
