namespace RoadRisk.Models.Backtesting;

/// <summary>
/// Divides a record into what a forecast may know and what it is scored on. Every analysis takes its origins from
/// here, and decides only how long a stretch it can spare. Times are consecutive whole numbers: years, or positions on
/// a <see cref="TimeAxis"/>.
/// </summary>
/// <param name="Origin">The last time that the fit may know.</param>
/// <param name="Last">The last time that has data. What lies after the origin reaches only the scores.</param>
internal sealed record Backtester(int Origin, int Last)
{
    public bool HasLaterData => Last > Origin;

    /// <summary>The origin is the time that the user asked for, or the end of the data if that comes first.</summary>
    public static Backtester Until(int? asked, int last) => new(Origin: Math.Min(asked ?? last, last), last);

    /// <summary>A copy of all that is known of a series at the origin. The series starts at time 0.</summary>
    public static T[] KnownAt<T>(int origin, T[] series) => series[..Math.Clamp(origin + 1, 0, series.Length)];

    /// <summary>The times up to the origin at which a series has a value.</summary>
    public static IEnumerable<int> KnownTimes(int origin, double?[] series) =>
        Enumerable.Range(0, Math.Clamp(origin + 1, 0, series.Length)).Where(time => series[time] is not null);

    /// <summary>
    /// The origin, and after it every <paramref name="stride"/>-th time that still has something to forecast. A
    /// backtest forecasts from each with the same fit. There are none without later data.
    /// </summary>
    public int[] RollingOrigins(int stride)
    {
        var origins = new List<int>();
        for (var origin = Origin; origin < Last; origin += stride)
        {
            origins.Add(origin);
        }

        return [.. origins];
    }

    /// <summary>
    /// The hold-out check of a forecast that has nothing later to be scored on: everything is fitted again without the
    /// last stretch, and scored on that. Null if there is later data, or no stretch to spare.
    /// </summary>
    public Backtester? Rehearsal(int stretch) => HasLaterData || stretch < 1 ? null : WithoutLast(stretch);

    /// <summary>Holds out the last stretch of what is known. Nothing after the origin is in it at all.</summary>
    public Backtester WithoutLast(int stretch) => new(Origin: Origin - stretch, Last: Origin);
}
