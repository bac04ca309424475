using System.Globalization;
using RoadRisk.Models;

namespace RoadRisk.Reports.Pages;

/// <summary>What charts.js draws in a <see cref="ChartFigure"/>.</summary>
internal sealed record Chart(string XLabel, string YLabel, Trace[] Series, bool LogX = false) : IChart
{
    /// <summary>Finer than a screen can show.</summary>
    private const int Digits = 5;

    private const int HistogramBins = 30;

    /// <summary>Gives a histogram's bins some width when all its values are the same.</summary>
    private const double NarrowestHistogram = 1e-3;

    /// <summary>The x values are those of <see cref="Times"/>.</summary>
    public bool IsOverTime { get; init; }

    /// <summary>Labels for the x values 1, 2, 3…</summary>
    public string[]? Ticks { get; init; }

    public static string[] Months { get; } = CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames[..12];

    public static Chart OverTime(string xLabel, string yLabel, Trace[] series) =>
        new(xLabel, yLabel, series) { IsOverTime = true };

    /// <summary>A time as JavaScript counts it.</summary>
    public static double Time(TimeAxis axis, int index) => (axis[index] - DateTime.UnixEpoch).TotalMilliseconds;

    public static double[] Times(TimeAxis axis, int first, int count) =>
        [.. Enumerable.Range(first, count).Select(index => Time(axis, index))];

    /// <summary>1, 2, 3…</summary>
    public static double[] Ordinals(int count) => [.. Enumerable.Range(1, count).Select(number => (double)number)];

    /// <param name="limit">Where to draw a vertical guide.</param>
    public static Chart Histogram(string label, string counted, double[] values, double limit, string limitName)
    {
        var low = Math.Min(values.DefaultIfEmpty(limit).Min(), limit);
        var high = Math.Max(values.DefaultIfEmpty(limit).Max(), limit);
        var width = Math.Max(high - low, NarrowestHistogram) / HistogramBins;

        var counts = new double[HistogramBins];
        foreach (var value in values)
        {
            var bin = Math.Min((int)((value - low) / width), HistogramBins - 1);
            counts[bin]++;
        }

        double[] centres = [.. Enumerable.Range(0, HistogramBins).Select(bin => low + (bin + 0.5) * width)];
        var bars = new Trace(counted, Mark.Bars, centres, counts);
        var guide = new Trace(limitName, Mark.Guide, [limit, limit], [0, counts.Max()]);
        return new Chart(label, counted, [bars, guide]);
    }

    public object ForScript()
    {
        var series = Series.Select(trace => new
        {
            trace.Name,
            trace.Mark,
            // Times need all their digits.
            X = IsOverTime ? (object)trace.X : Rounded(trace.X),
            Y = Rounded(trace.Y),
            Upper = trace.Upper is null ? null : Rounded(trace.Upper),
        });
        return new
        {
            XLabel,
            YLabel,
            LogX,
            IsOverTime,
            Ticks,
            Series = series,
        };
    }

    private static double?[] Rounded(double[] values) =>
        Array.ConvertAll(values, value => ForecastTable.Rounded(value, Digits));
}
