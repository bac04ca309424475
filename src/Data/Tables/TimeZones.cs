using NodaTime;
using NodaTime.TimeZones;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>The IANA time zones, from the copy of tzdb that comes with NodaTime.</summary>
internal static class TimeZones
{
    /// <summary>One wrong letter in a short name leaves about this share of its pairs of letters.</summary>
    private const double LeastLikeness = 0.3;

    /// <summary>
    /// Names that look like a region's but keep no summer time, with the zones that are likely meant.
    /// </summary>
    private static readonly Dictionary<string, string> Misleading = new(StringComparer.OrdinalIgnoreCase)
    {
        ["EST"] = "America/New_York",
        ["MST"] = "America/Denver",
    };

    /// <summary>The zones that people live in, each with the position of its main city.</summary>
    public static IEnumerable<(DateTimeZone Zone, Place City)> Inhabited =>
        (TzdbDateTimeZoneSource.Default.ZoneLocations ?? []).Select(location =>
            (DateTimeZoneProviders.Tzdb[location.ZoneId], new Place(location.Longitude, location.Latitude))
        );

    /// <exception cref="InputException">There is no such zone.</exception>
    public static DateTimeZone Named(string name)
    {
        var ids = DateTimeZoneProviders.Tzdb.Ids;
        var id = ids.FirstOrDefault(known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        if (id is not null && !Misleading.ContainsKey(id))
        {
            return DateTimeZoneProviders.Tzdb[id];
        }

        var suggestion = Misleading.GetValueOrDefault(name.Trim()) ?? MostLike(name, ids);
        var advice = suggestion is null ? "" : $" Did you mean {suggestion}?";
        throw new InputException(
            $"--time-zone {Words.Quote(name)} is not the IANA name of a place's time zone, "
                + $"such as America/Chicago or Europe/Paris.{advice}"
        );
    }

    public static TimeSpan OffsetAt(this DateTimeZone zone, DateTime utc) =>
        zone.GetUtcOffset(Instant.FromDateTimeUtc(DateTime.SpecifyKind(utc, DateTimeKind.Utc))).ToTimeSpan();

    /// <summary>
    /// By its name in Windows, or else by the pairs of letters that it shares with a zone or its city.
    /// </summary>
    private static string? MostLike(string name, IEnumerable<string> ids)
    {
        if (TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.TryGetValue(name, out var ofWindows))
        {
            return ofWindows;
        }

        var pairs = LetterPairs(name);
        double Likeness(string text)
        {
            var others = LetterPairs(text);
            return (double)others.Count(pairs.Contains) / others.Union(pairs).Count();
        }

        var likenesses = ids.Where(id => id.Contains('/'))
            .Select(id => (Id: id, Likeness: Math.Max(Likeness(id), Likeness(id.Split('/')[^1]))));
        var best = likenesses.MaxBy(zone => zone.Likeness);
        return best.Likeness >= LeastLikeness ? best.Id : null;
    }

    private static HashSet<(char, char)> LetterPairs(string text)
    {
        var key = ColumnNames.Key(text);
        return [.. key.Zip(key.Skip(1))];
    }
}
