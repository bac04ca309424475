namespace RoadRisk.Data.Crashes.Times;

/// <summary>
/// Tells a local clock from UTC by the hours of the day: crashes are rare at 4 am and common at 5 pm.
/// </summary>
internal static class CrashHours
{
    /// <summary>Odds of about 150 to 1.</summary>
    private const double LeastLogOdds = 5;

    /// <summary>
    /// Countries keep different hours, which is worth nearly this much a crash however many there are.
    /// </summary>
    private const double LeastLogOddsPerCrash = 0.1;

    /// <summary>Fewer different hours are padding, such as local midnight, and not when crashes happened.</summary>
    private const int FewestHours = 4;

    /// <summary>Roughly the percentage of crashes in each hour from midnight, six hours to a line.</summary>
    private static readonly double[][] Percentages =
    [
        [2.2, 1.7, 1.5, 1.2, 1.1, 1.7],
        [3.0, 4.7, 5.2, 4.3, 4.4, 4.9],
        [5.5, 5.7, 6.3, 7.2, 7.4, 7.6],
        [6.3, 4.9, 4.0, 3.6, 3.1, 2.5],
    ];

    private static readonly double[] LogShares =
    [
        .. Percentages.SelectMany(hours => hours).Select(share => Math.Log(share)),
    ];

    /// <summary>Whether the times look local as written, and not as moved. Null if the hours do not show.</summary>
    public static bool? AreLocalAsWritten(IReadOnlyCollection<(DateTime Written, DateTime Moved)> times)
    {
        if (times.DistinctBy(time => time.Written.Hour).Count() < FewestHours)
        {
            return null;
        }

        var logOdds = times.Sum(time => LogShares[time.Written.Hour] - LogShares[time.Moved.Hour]);
        var needed = Math.Max(LeastLogOdds, LeastLogOddsPerCrash * times.Count);
        return Math.Abs(logOdds) < needed ? null : logOdds > 0;
    }
}
