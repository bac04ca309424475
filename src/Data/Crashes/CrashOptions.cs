using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>
/// How to read crash records. Each property is the command-line option of that name; null means "work it out".
/// </summary>
internal sealed record CrashOptions
{
    /// <summary>How far a crash may lie from its road, unless the user says.</summary>
    public const double DefaultSnapMetres = 30;

    public TableOptions Table { get; init; } = new();

    public string? Id { get; init; }

    public string? Time { get; init; }

    public string? Severity { get; init; }

    public string? SeverityCodes { get; init; }

    public string? Killed { get; init; }

    public string? Serious { get; init; }

    public string? Slight { get; init; }

    public string? Injured { get; init; }

    public string? X { get; init; }

    public string? Y { get; init; }

    public Crs? Crs { get; init; }

    public string? Zone { get; init; }

    public string? RoadId { get; init; }

    public double SnapMetres { get; init; } = DefaultSnapMetres;

    public bool KeepFootways { get; init; }

    public Period? Since { get; init; }

    public Period? Until { get; init; }

    /// <summary>Only the dates are wanted, so positions are not read and cannot be a fault.</summary>
    public bool DatesOnly { get; init; }
}
