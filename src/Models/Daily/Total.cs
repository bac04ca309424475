using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Daily;

/// <summary>The sum over a calendar week or month, or over the part of it that is forecast.</summary>
/// <param name="Period">"week", "month", or "all".</param>
internal sealed record Total(string Period, int First, int Days, Estimate Sum)
{
    /// <summary>The totals of the whole forecast, of each month and of each week.</summary>
    /// <param name="paths">From the job's first origin.</param>
    public static Total[] AllOf(DailyJob job, float[][] paths)
    {
        int MonthOf(int day)
        {
            var date = job.First.AddDays(day);
            return 12 * date.Year + date.Month;
        }

        int MondayOf(int day) => day - job.WeekdayOf(day);

        var forecastDays = Enumerable.Range(job.FittedDays(), job.Horizon);
        IEnumerable<Total> Totals(string period, Func<int, int> periodOf) =>
            forecastDays.GroupBy(periodOf).Select(days => Over(period, [.. days], job, paths));

        return [.. Totals("all", _ => 0), .. Totals("month", MonthOf), .. Totals("week", MondayOf)];
    }

    /// <summary>Each path is summed on its own, so that the interval allows for days being alike.</summary>
    private static Total Over(string period, int[] days, DailyJob job, float[][] paths)
    {
        var sums = new float[paths[0].Length];
        foreach (var day in days)
        {
            var values = paths[day - job.FittedDays()];
            for (var path = 0; path < sums.Length; path++)
            {
                sums[path] += values[path];
            }
        }

        return new Total(period, days[0], days.Length, new SampleDistribution(sums).Estimate());
    }
}
