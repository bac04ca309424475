using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Crashes;

namespace RoadRisk.Pipeline.Hotspots;

internal sealed record HotspotSettings : CrashAnalysisSettings
{
    public HotspotMethod Model { get; init; }

    public int? Threshold { get; init; }

    public RankBy RankBy { get; init; }

    public string? Covariates { get; init; }

    public string? Exposure { get; init; }

    public string? Expected { get; init; }

    public double? Dispersion { get; init; }

    public string? Site { get; init; }

    public string? Year { get; init; }

    public bool MissingAsZero { get; init; }

    public int Chains { get; init; } = 4;

    public int? Draws { get; init; }

    public int BatchSize { get; init; } = 250;

    public override void Check()
    {
        base.Check();
        CheckRange("--horizon", Horizon, 1, 10);
        CheckRange("--threshold", Threshold, 0, Limits.Count);
        CheckRange("--dispersion", Dispersion, 0.001, 1e6);
        CheckRange("--chains", Chains, 2, 16);
        CheckRange("--draws", Draws, 12, 50_000);
        CheckRange("--batch-size", BatchSize, 1, Limits.Sites);
        if (Expected is not null && (Covariates ?? Exposure) is not null)
        {
            throw new InputException("--expected replaces the APM, so it cannot go with --covariates or --exposure. Give one or the other.");
        }
    }

    public SiteOptions ForReader() => new()
    {
        Table = TableOptions(),
        Site = Site,
        Year = Year,
        Count = Count,
        Covariates = Covariates,
        Exposure = Exposure,
        Expected = Expected,
        Dispersion = Dispersion,
        Since = Periods().Since,
        Until = Periods().Until,
        Horizon = Horizon ?? 1,
        MissingAsZero = MissingAsZero,
    };
}
