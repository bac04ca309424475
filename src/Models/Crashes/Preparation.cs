namespace RoadRisk.Models.Crashes;

/// <summary>
/// What became of a row. Those that are merged or left out are no crash; the rest are crashes that lack something.
/// </summary>
internal enum RowOutcome
{
    Merged,
    LeftOut,
    Unlocated,
    Unsnapped,
    Unzoned,
    Repaired,

    /// <summary>Its date is one of the <see cref="StrayDates"/>, so it is in no table of counts.</summary>
    Uncounted,
}

internal sealed record RowNote(string File, int Row, string Id, RowOutcome Outcome, string Reason)
{
    public static RowNote About(Crash crash, RowOutcome outcome, string reason) =>
        new(crash.File, crash.Row, crash.Id, outcome, reason);
}

/// <summary>Crash records, cleaned and tied to the roads and the zones.</summary>
/// <param name="Rows">How many rows of data the files had: the crashes, and those that were merged or left out.</param>
/// <param name="Zones">Each zone's name, and its position if any of its crashes has one.</param>
/// <param name="PartPeriods">Warnings about incomplete years and months, which do not concern counts by day.</param>
internal sealed record Preparation(
    string[] Files,
    int Rows,
    Crash[] Crashes,
    RowNote[] Notes,
    Coverage Coverage,
    RoadNetwork? Network,
    SortedDictionary<string, Place?> Zones,
    string[] Choices,
    string[] Warnings,
    string[] PartPeriods
)
{
    /// <summary>The crashes that the tables of counts hold: all but those with stray dates.</summary>
    public Crash[] Counted { get; init; } = Crashes;

    /// <summary>Null if every crash has its month, and otherwise why only hotspots can run.</summary>
    public string? WhyOnlyYears()
    {
        var vague = Array.Find(Crashes, crash => !crash.HasMonth);
        if (vague is null)
        {
            return null;
        }

        return $"{vague.File} gives only the year of a crash (as in row {vague.Row}), so it supports hotspots, "
            + "but not the zone, daily or road forecasts. If it does have dates, name them with --time.";
    }

    /// <summary>Null if every crash has its day, and otherwise why the analyses that need days cannot run.</summary>
    public string? WhyNoDays()
    {
        var vague = Array.Find(Crashes, crash => !crash.HasDay);
        if (vague is null)
        {
            return null;
        }

        return WhyOnlyYears()
            ?? $"{vague.File} gives the month of a crash but not its day (as in row {vague.Row}), "
                + "so it supports hotspots and zones, but not the daily or the road forecasts.";
    }
}
