using NodaTime;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>The time zones that fit what a file of crashes shows, likeliest first.</summary>
internal static class ZoneClues
{
    /// <summary>
    /// tzdb places each zone at one city and has no borders, so any zone whose city is within this many times the
    /// distance of the nearest, and a margin, may be the right one.
    /// </summary>
    private const double RivalDistanceRatio = 3;
    private const double MarginKm = 100;

    /// <summary>
    /// Those that were this far from UTC at nearly all these moments. A clock does not show whole days.
    /// </summary>
    public static DateTimeZone[] WithOffsets((DateTime Utc, TimeSpan Offset)[] seen, Place? centre)
    {
        int Misses(DateTimeZone zone) =>
            seen.Count(moment => (zone.OffsetAt(moment.Utc) - moment.Offset).Ticks % TimeSpan.TicksPerDay != 0);

        var fits = TimeZones.Inhabited.Select(zone => (zone.Zone, zone.City, Misses: Misses(zone.Zone))).ToArray();
        var fewest = fits.Min(fit => fit.Misses);
        if (seen.Length == 0 || fewest > (1 - DateParts.NearlyAll) * seen.Length)
        {
            return [];
        }

        var best = fits.Where(fit => fit.Misses == fewest).Select(fit => (fit.Zone, fit.City));
        return centre is null ? [.. best.Select(fit => fit.Zone)] : [.. Near(centre, best)];
    }

    /// <param name="places">The middle of the crashes first.</param>
    public static DateTimeZone[] Around(IEnumerable<Place> places) =>
        [.. places.SelectMany(place => Near(place, TimeZones.Inhabited)).Distinct()];

    private static IEnumerable<DateTimeZone> Near(Place place, IEnumerable<(DateTimeZone Zone, Place City)> zones)
    {
        var byDistance = zones
            .Select(zone => (zone.Zone, Km: place.KmTo(zone.City)))
            .OrderBy(zone => zone.Km)
            .ToArray();
        var reach = RivalDistanceRatio * byDistance[0].Km + MarginKm;
        return byDistance.TakeWhile(zone => zone.Km <= reach).Select(zone => zone.Zone);
    }
}
