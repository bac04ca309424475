using RoadRisk.Models;
using RoadRisk.Models.Daily;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Daily;

public sealed partial class DailyForecastSection
{
    // The chart looks back twice as far as it looks ahead, but between eight weeks and half a year.
    private const int FewestDaysBefore = 56;
    private const int MostDaysBefore = 180;

    private static readonly string[] MonthHeadings = ["Month", "Days", "Forecast", "95% interval"];

    private readonly DailyResult result;

    internal DailyForecastSection(DailyResult result) => this.result = result;

    private TimeAxis Axis => result.Setup.Axis;

    private Chart Days(int series)
    {
        var forecast = result.Fits[series].Forecasts[0];
        var past = Math.Clamp(2 * result.Series.Horizon, FewestDaysBefore, MostDaysBefore);
        return SeriesCharts.Fan(Axis, forecast, result.Setup.Values[series], past, "Crashes a day");
    }

    /// <summary>Null if the forecast has no whole week.</summary>
    private Chart? Weeks(int series)
    {
        var weeks = Array.FindAll(result.Fits[series].Totals, total => total is { Period: "week", Days: 7 });
        if (weeks.Length == 0)
        {
            return null;
        }

        var starts = Array.ConvertAll(weeks, week => Chart.Time(Axis, week.First));
        List<Trace> traces = [.. SeriesCharts.Forecast(starts, Array.ConvertAll(weeks, week => week.Sum))];

        var observed = Array.ConvertAll(weeks, week => Observed(series, week));
        if (observed.Any(double.IsFinite))
        {
            traces.Add(new Trace("What happened", Mark.Observed, starts, observed));
        }

        return Chart.OverTime("Week starting", "Crashes a week", [.. traces]);
    }

    private double Observed(int series, Total week)
    {
        var days = result.Setup.Values[series].Skip(week.First).Take(week.Days);
        return Sums.IfAllKnown(days) ?? double.NaN;
    }

    private IEnumerable<Cell[]> MonthRows(DailySummary fit)
    {
        foreach (var month in fit.Totals.Where(total => total.Period == "month"))
        {
            yield return
            [
                new($"{Axis[month.First]:yyyy-MM}"),
                Cell.Whole(month.Days),
                Cell.Whole(month.Sum.Mean),
                new(Phrases.Interval(month.Sum), month.Sum.Upper),
            ];
        }
    }
}
