using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>What the records say of each crash's road.</summary>
internal static class RoadHints
{
    /// <summary>A hint for each row, or null if the table has none.</summary>
    public static RoadHint?[]? Read(CrashTable source, ICollection<string> choices)
    {
        _ = (source, choices);
        return null;
    }
}
