using RoadRisk.Models;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Reports.Hotspots;

/// <summary>All that is known of a run before any site is sampled.</summary>
/// <param name="Apm">Without its mean for each cell.</param>
internal sealed record HotspotFit(
    string File,
    HotspotMethod Method,
    RankBy RankBy,
    int Threshold,
    long Seed,
    int Chains,
    int Draws,
    int FirstYear,
    int Origin,
    HotspotModel Model,
    ApmFit Apm,
    CumulativeResiduals Residuals,
    string[] Choices,
    string[] Warnings
)
{
    /// <summary>In the order of the sites' ids. Null where the table has no names.</summary>
    public string[]? Names { get; init; }

    /// <summary>In the order of the sites' ids. Null where the table has no positions.</summary>
    public Place?[]? Places { get; init; }
}
