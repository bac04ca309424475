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

/// <summary>One series of a chart.</summary>
/// <param name="Name">For the legend. Empty leaves it out.</param>
/// <param name="Y">NaN leaves a gap.</param>
internal sealed record Trace(string Name, Mark Mark, double[] X, double[] Y, double[]? Upper = null)
{
    /// <summary>A band of the intervals, and a line of the means.</summary>
    public static Trace[] Of(
        string name,
        double[] x,
        IReadOnlyList<Estimate> estimates,
        bool isForecast = false,
        double scale = 1
    )
    {
        double[] lower = [.. estimates.Select(estimate => scale * estimate.Lower)];
        double[] upper = [.. estimates.Select(estimate => scale * estimate.Upper)];
        double[] means = [.. estimates.Select(estimate => scale * estimate.Mean)];

        var band = new Trace("", isForecast ? Mark.ForecastBand : Mark.Band, x, lower, upper);
        var line = new Trace(name, isForecast ? Mark.Forecast : Mark.Line, x, means);
        return [band, line];
    }

    /// <summary>A level band from <paramref name="left"/> to <paramref name="right"/>.</summary>
    public static Trace RangeOfChance(double left, double right, double lower, double upper) =>
        new("Range due to chance", Mark.Band, X: [left, right], Y: [lower, lower], Upper: [upper, upper]);

    /// <summary>The line on which perfect forecasts would lie.</summary>
    public static Trace Diagonal(double highest) => new("Forecast = outcome", Mark.Guide, [0, highest], [0, highest]);
}
