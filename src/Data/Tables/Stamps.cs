using NodaTime;

namespace RoadRisk.Data.Tables;

/// <summary>A column's distinct times, some of which may say how their clock stands to UTC.</summary>
/// <param name="Written">Each as its own clock shows it.</param>
internal sealed record Stamps(DateTime?[] Written, TimeSpelling[] Spellings)
{
    /// <summary>The codes of those that are marked as UTC.</summary>
    public int[] InUtc { get; } =
    [
        .. Enumerable
            .Range(0, Written.Length)
            .Where(code => Written[code] is not null && Spellings[code].OffsetMinutes == 0),
    ];

    /// <summary>
    /// ArcGIS and Socrata write a plain date as midnight UTC, which is no moment and must not be moved.
    /// </summary>
    public bool AreDates =>
        Enumerable
            .Range(0, Written.Length)
            .All(code => UtcOf(code) is null || Written[code]?.TimeOfDay == TimeSpan.Zero);

    /// <summary>Null if it bears no offset.</summary>
    public DateTime? UtcOf(int code) =>
        Spellings[code].OffsetMinutes is { } offset ? Written[code]?.AddMinutes(-offset) : null;

    /// <summary>On the zone's wall clock. Plain dates, and times with no offset, stay as they are.</summary>
    public DateTime?[] In(DateTimeZone zone) => AreDates ? Written : Moved(Enumerable.Range(0, Written.Length), zone);

    /// <summary>With only these on the zone's wall clock.</summary>
    public DateTime?[] Moved(IEnumerable<int> codes, DateTimeZone zone)
    {
        DateTime?[] times = [.. Written];
        foreach (var code in codes)
        {
            if (UtcOf(code) is { } utc)
            {
                times[code] = utc + zone.OffsetAt(utc);
            }
        }

        return times;
    }
}
