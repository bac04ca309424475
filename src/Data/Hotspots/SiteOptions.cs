using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Hotspots;

/// <summary>
/// How to read a table of sites. Each property is the command-line option of that name; null means "work it out".
/// </summary>
internal sealed record SiteOptions
{
    /// <summary>Next year.</summary>
    public const int DefaultHorizon = 1;

    public TableOptions Table { get; init; } = new();

    public string? Site { get; init; }

    public string? Year { get; init; }

    public string? Count { get; init; }

    public string? Covariates { get; init; }

    public string? Exposure { get; init; }

    public string? Expected { get; init; }

    public double? Dispersion { get; init; }

    public Period? Since { get; init; }

    public Period? Until { get; init; }

    public int Horizon { get; init; } = DefaultHorizon;

    public bool MissingAsZero { get; init; }
}
