using RoadRisk.Models;
using RoadRisk.Models.Scoring;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Series;

/// <summary>The charts that the reports over time share.</summary>
internal static class SeriesCharts
{
    /// <summary>The recent past, and then the forecast in its band.</summary>
    /// <param name="values">What happened, from time 0.</param>
    /// <param name="past">How many times before the origin to show.</param>
    public static Chart Fan(TimeAxis axis, SeriesForecast forecast, double?[] values, int past, string unit)
    {
        var firstAhead = forecast.Origin + 1;
        var timesAhead = Chart.Times(axis, firstAhead, forecast.Steps.Length);
        var ahead = Forecast(timesAhead, Array.ConvertAll(forecast.Steps, step => step.Forecast));

        var firstShown = Math.Max(0, firstAhead - past);
        var observed = Observed(axis, values, firstShown, count: firstAhead + forecast.Steps.Length - firstShown);

        return Chart.OverTime(TimeLabel(axis), unit, [.. ahead, observed]);
    }

    public static Trace[] Forecast(double[] times, Estimate[] forecasts) =>
        Trace.Of("Forecast, with its 95% interval", times, forecasts, isForecast: true);

    public static Trace Observed(TimeAxis axis, double?[] values, int first, int count)
    {
        var shown = Enumerable.Range(first, count).Select(time => values.ElementAtOrDefault(time) ?? double.NaN);
        return new Trace("What happened", Mark.Observed, Chart.Times(axis, first, count), [.. shown]);
    }

    private static string TimeLabel(TimeAxis axis) =>
        axis.Minutes switch
        {
            TimeAxis.Month => "Month",
            TimeAxis.Day => "Date",
            _ => "Time",
        };
}
