namespace RoadRisk.Models.Zones;

/// <summary>
/// Splits a job into those that are fitted apart: one for each zone under <c>single</c>, and otherwise groups of
/// neighbours.
/// </summary>
internal static class ZoneGroups
{
    /// <summary>A joint fit's cost grows with the cube of its zones.</summary>
    public const int MaxZones = 64;

    public static ZoneJob[] Of(ZoneJob job)
    {
        bool HasData(Zone zone) => zone.Known(job.Origins[0]).Any();

        var withData = Array.FindAll(job.Panel.Zones, HasData);
        if (job.Method == ZoneMethod.Single || withData.Length == 0)
        {
            return Array.ConvertAll(withData, zone => JobFor(job, [zone]));
        }

        // A zone with no data is forecast with the group that has its nearest neighbour.
        var groups = Halve(withData).ToArray();
        var withoutData = job.Panel.Zones.Where(zone => !HasData(zone));
        var joining = withoutData.ToLookup(zone => groups.MinBy(group => KmToNearest(zone, group)));

        return Array.ConvertAll(groups, group => JobFor(job, [.. ByName(group), .. joining[group]]));
    }

    private static ZoneJob JobFor(ZoneJob job, Zone[] zones) => job with { Panel = job.Panel with { Zones = zones } };

    private static IEnumerable<Zone> ByName(Zone[] zones) => zones.OrderBy(zone => zone.Name, StringComparer.Ordinal);

    private static double KmToNearest(Zone zone, Zone[] group) =>
        group.Min(other => zone.Place is { } from && other.Place is { } to ? from.KmTo(to) : 0);

    /// <summary>Cuts across the longer side, until the pieces are small enough.</summary>
    private static IEnumerable<Zone[]> Halve(Zone[] zones)
    {
        if (zones.Length <= MaxZones)
        {
            return [zones];
        }

        // A degree of longitude is shorter than one of latitude, by the cosine of the latitude.
        var latitude = zones[0].Place?.Lat ?? 0;
        var longitudeScale = double.CosPi(latitude / 180);
        double East(Zone zone) => zone.Place is { } place ? place.Lon * longitudeScale : 0;
        double North(Zone zone) => zone.Place?.Lat ?? 0;
        double Extent(Func<Zone, double> axis) => zones.Max(axis) - zones.Min(axis);

        Func<Zone, double> longerAxis = Extent(East) > Extent(North) ? East : North;
        Zone[] ordered = [.. zones.OrderBy(longerAxis)];
        var middle = zones.Length / 2;
        return Halve(ordered[..middle]).Concat(Halve(ordered[middle..]));
    }
}
