namespace RoadRisk.Pipeline;

/// <summary>The service's settings, which are app settings in Azure and environment variables or options on one machine.</summary>
internal static class ServiceSettings
{
    public const string AnnualSchedule = "ROADRISK_ANNUAL_SCHEDULE", MonthlySchedule = "ROADRISK_MONTHLY_SCHEDULE", QuietSeconds = "ROADRISK_QUIET_SECONDS";

    /// <summary>Six fields, in UTC, starting with the second: 15 January at 03:00, and the 5th of each month at 04:00.</summary>
    public const string DefaultAnnualSchedule = "0 0 3 15 1 *", DefaultMonthlySchedule = "0 0 4 5 * *";

    private const double MaxQuietSeconds = 3600;

    public static TimeSpan Quiet(string? text, double fallback) => text is null ? TimeSpan.FromSeconds(fallback)
        : double.TryParse(text, System.Globalization.NumberStyles.Float, null, out var seconds) && seconds is >= 0 and <= MaxQuietSeconds ? TimeSpan.FromSeconds(seconds)
        : throw new Data.InputException($"The quiet period cannot be {Models.Words.Quote(text)}. It must be from 0 to {MaxQuietSeconds} seconds.");
}
