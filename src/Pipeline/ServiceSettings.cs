using System.Globalization;
using RoadRisk.Data;
using RoadRisk.Models;

namespace RoadRisk.Pipeline;

/// <summary>
/// The service's settings, which are app settings in Azure and environment variables or options on one machine.
/// A schedule has six fields, in UTC, starting with the second.
/// </summary>
internal static class ServiceSettings
{
    public const string AnnualSchedule = "ROADRISK_ANNUAL_SCHEDULE";
    public const string MonthlySchedule = "ROADRISK_MONTHLY_SCHEDULE";
    public const string QuietSeconds = "ROADRISK_QUIET_SECONDS";

    /// <summary>15 January at 03:00.</summary>
    public const string DefaultAnnualSchedule = "0 0 3 15 1 *";

    /// <summary>The 5th of each month at 04:00.</summary>
    public const string DefaultMonthlySchedule = "0 0 4 5 * *";

    private const double MaxQuietSeconds = 3600;

    /// <summary>How long a study's files must be still before it runs.</summary>
    /// <param name="text">The setting, in seconds, if it was given.</param>
    public static TimeSpan Quiet(string? text, double fallback)
    {
        if (text is null)
        {
            return TimeSpan.FromSeconds(fallback);
        }

        var isNumber = double.TryParse(text, NumberStyles.Float, provider: null, out var seconds);
        if (isNumber && seconds is >= 0 and <= MaxQuietSeconds)
        {
            return TimeSpan.FromSeconds(seconds);
        }

        throw new InputException(
            $"The quiet period cannot be {Words.Quote(text)}. It must be from 0 to {MaxQuietSeconds} seconds."
        );
    }
}
