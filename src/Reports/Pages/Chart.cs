using System.Globalization;
using System.Text.Json;
using RoadRisk.Models;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Reports.Pages;

/// <summary>How charts.js draws a series. Colours and strokes are set there, once for every report.</summary>
internal enum Mark
{
    Line,
    Points,
    Bars,

    /// <summary>A dashed line to judge the data against.</summary>
    Guide,

    /// <summary>The area between <see cref="Trace.Y"/> and <see cref="Trace.Upper"/>.</summary>
    Band,

    /// <summary>What happened, as a thin dark line with dots.</summary>
    Observed,
    Forecast,
    ForecastBand,

    /// <summary>A second line, in grey.</summary>
    Comparison,

    /// <summary>One of several thin lines, each with its own colour and stroke.</summary>
    Rival,

    /// <summary>Bars from <see cref="Trace.Y"/> to <see cref="Trace.Upper"/>, to go with points.</summary>
    Intervals,
}

/// <param name="Y">NaN leaves a gap.</param>
internal sealed record Trace(string Name, Mark Mark, double[] X, double[] Y, double[]? Upper = null)
{
    /// <summary>A band of the intervals, and a line of the means.</summary>
    public static Trace[] Of(string name, double[] x, IReadOnlyList<Estimate> estimates, bool isForecast = false, double scale = 1) =>
    [
        new("", isForecast ? Mark.ForecastBand : Mark.Band, x, [.. estimates.Select(estimate => scale * estimate.Lower)], [.. estimates.Select(estimate => scale * estimate.Upper)]),
        new(name, isForecast ? Mark.Forecast : Mark.Line, x, [.. estimates.Select(estimate => scale * estimate.Mean)]),
    ];
}

internal sealed record Chart(string XLabel, string YLabel, Trace[] Series, bool LogX = false)
{
    /// <summary>The x values are those of <see cref="Times"/>.</summary>
    public bool IsOverTime { get; init; }

    /// <summary>Labels for the x values 1, 2, 3…</summary>
    public string[]? Ticks { get; init; }

    public static string[] Months { get; } = CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames[..12];

    public static double[] Times(TimeAxis axis, int first, int count) => [.. Enumerable.Range(first, count).Select(index => (axis[index] - DateTime.UnixEpoch).TotalMilliseconds)];

    public static double[] Ordinals(int count) => [.. Enumerable.Range(1, count).Select(number => (double)number)];

    /// <param name="limit">Where to draw a vertical guide.</param>
    public static Chart Histogram(string label, string counted, double[] values, double limit, string limitName)
    {
        const int Bins = 30;
        var (low, high) = (Math.Min(values.DefaultIfEmpty(limit).Min(), limit), Math.Max(values.DefaultIfEmpty(limit).Max(), limit));
        var (width, counts) = (Math.Max(high - low, 1e-3) / Bins, new double[Bins]);
        foreach (var value in values)
        {
            counts[Math.Min((int)((value - low) / width), Bins - 1)]++;
        }

        return new Chart(label, counted,
        [
            new Trace(counted, Mark.Bars, [.. counts.Select((_, bin) => low + (bin + 0.5) * width)], counts),
            new Trace(limitName, Mark.Guide, [limit, limit], [0, counts.Max()]),
        ]);
    }

    public static Html Frame(string id, string title, string caption, string data = "") => $"""
        <figure><h3>{title}</h3>
        <div id="{id}" class="chart" role="img" aria-label="{title}" data-chart="{data}"></div>
        <figcaption>{caption}</figcaption></figure>
        """;

    public Html Figure(string id, string title, string caption) => Frame(id, title, caption, JsonSerializer.Serialize(ForScript(), Json.Compact));

    /// <summary>What <c>drawChart</c> in charts.js takes.</summary>
    public object ForScript()
    {
        static double?[]? Thin(double[]? values) => values is null ? null : Array.ConvertAll(values, value => ForecastTable.Rounded(value, 5));
        return new { XLabel, YLabel, LogX, IsOverTime, Ticks, Series = Series.Select(trace => new { trace.Name, trace.Mark, X = IsOverTime ? (object)trace.X : Thin(trace.X), Y = Thin(trace.Y), Upper = Thin(trace.Upper) }) };
    }
}
