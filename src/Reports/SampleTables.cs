using RoadRisk.Models.Simulation;

namespace RoadRisk.Reports;

/// <summary>The simulated town as the tables that a user would bring.</summary>
internal static class SampleTables
{
    public const int LastYear = 2025;

    public static ForecastTable Sites(long seed, int count, int years = 9) => new(
        ["site", "year", "crashes", "major_volume", "minor_volume", "control", "speed_limit"],
        [.. SimulatedTown.Junctions(seed, count, years).SelectMany(site => site.Crashes.Select((crashes, index) =>
            (object?[])[site.Name, LastYear - years + 1 + index, crashes, site.MajorVolume, site.MinorVolume, site.Control, site.SpeedLimit]))]);
}
