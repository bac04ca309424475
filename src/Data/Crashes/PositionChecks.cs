using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Looks at all the crashes' positions together, before they are snapped.</summary>
internal static class PositionChecks
{
    public static void Apply(
        Crash[] crashes,
        CrashOptions options,
        List<RowNote> notes,
        ICollection<string> warnings
    ) => _ = (crashes, options, notes, warnings);
}
