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

    /// <summary>False where the source gives only the year. The date is then its first day.</summary>
    public bool HasMonth { get; init; } = true;

    public Severity Severity { get; set; }

    public Place? Place { get; set; }

    public string? Zone { get; set; }

    /// <summary>What the record itself says of its road, if anything.</summary>
    public RoadHint? RoadHint { get; set; }

    /// <summary>Null unless it is near enough to a road.</summary>
    public Snap? Snap { get; set; }
}

/// <param name="Road">An index into the network's roads.</param>
/// <param name="Site">An index into its sites.</param>
internal readonly record struct Snap(int Road, int Site, double Metres);
