namespace RoadRisk.Models.Crashes;

internal static class CrashDate
{
    /// <summary>As much of the date as the record gives: 2019-03-14, 2019-03 or 2019.</summary>
    public static string Text(Crash crash) =>
        crash switch
        {
            { HasMonth: false } => $"{crash.Date:yyyy}",
            { HasDay: false } => $"{crash.Date:yyyy-MM}",
            _ => $"{crash.Date:yyyy-MM-dd}",
        };
}
