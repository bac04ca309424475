namespace RoadRisk.Models.Crashes;

/// <summary>In rising order, so that a crash is as severe as its worst casualty.</summary>
internal enum Severity
{
    Unknown,
    DamageOnly,
    Slight,

    /// <summary>Someone was hurt, and the source does not say how badly.</summary>
    Injury,
    Serious,
    Fatal,
}

internal sealed class Crash(string file, int row, string id, DateOnly date)
{
    public string File => file;

    /// <summary>Its first row in the file.</summary>
    public int Row => row;

    /// <summary>The first of the month, where the source has no day.</summary>
    public DateOnly Date => date;

    public string Id { get; set; } = id;

    public bool HasDay { get; init; } = true;

    public Severity Severity { get; set; }

    public Place? Place { get; set; }

    public string? Zone { get; set; }

    /// <summary>Null unless it is near enough to a road.</summary>
    public Snap? Snap { get; set; }
}

/// <param name="Road">An index into the network's roads.</param>
/// <param name="Site">An index into its sites.</param>
internal readonly record struct Snap(int Road, int Site, double Metres);

/// <summary>What became of a row. Those that are merged or left out are no crash; the rest are crashes that lack something.</summary>
internal enum RowOutcome
{
    Merged,
    LeftOut,
    Unlocated,
    Unsnapped,
    Unzoned,
    Repaired,
}

internal sealed record RowNote(string File, int Row, string Id, RowOutcome Outcome, string Reason);

/// <summary>Crash records, cleaned and tied to the roads and the zones.</summary>
/// <param name="Rows">How many rows of data the files had: the crashes, and those that were merged or left out.</param>
/// <param name="Zones">Each zone's name, and its position if any of its crashes has one.</param>
/// <param name="PartPeriods">Warnings about incomplete years and months, which do not concern counts by day.</param>
internal sealed record Preparation(
    string[] Files, int Rows, Crash[] Crashes, RowNote[] Notes, Coverage Coverage, RoadNetwork? Network, SortedDictionary<string, Place?> Zones,
    string[] Choices, string[] Warnings, string[] PartPeriods)
{
    /// <summary>Null if every crash has its day, and otherwise why the analyses that need days cannot run.</summary>
    public string? WhyNoDays() => Array.Find(Crashes, crash => !crash.HasDay) is { } vague
        ? $"{vague.File} gives the month of a crash but not its day (as in row {vague.Row}), so it supports hotspots and zones, but not the daily or the road forecasts."
        : null;
}
