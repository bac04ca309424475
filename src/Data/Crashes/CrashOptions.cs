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

    public string? Layer { get; init; }

    public string? NetworkLayer { get; init; }

    public string? ZonesLayer { get; init; }

    public string? RoadName { get; init; }

    public string? RoadClass { get; init; }

    public string? RoadId { get; init; }

    public double SnapMetres { get; init; } = DefaultSnapMetres;

    public bool KeepFootways { get; init; }

    public Period? Since { get; init; }

    public Period? Until { get; init; }

    /// <summary>Only the dates are wanted, so positions are not read and cannot be a fault.</summary>
    public bool DatesOnly { get; init; }

    /// <summary>What the network and the zones say of where the crashes should be. Null if there are neither.</summary>
    public Surroundings? Surroundings { get; init; }

    /// <summary>Gives a file's own options laid over these, or null if it has none of its own.</summary>
    public Func<string, CrashOptions?>? OwnOptions { get; init; }

    /// <summary>The options with which one file of crashes is read.</summary>
    public CrashOptions For(string file)
    {
        if (OwnOptions?.Invoke(file) is not { } own)
        {
            return this;
        }

        var table = own.Table with { HeadOnly = Table.HeadOnly, Log = Table.Log };
        return own with { Table = table, OwnOptions = OwnOptions, DatesOnly = DatesOnly, Surroundings = Surroundings };
    }
}
