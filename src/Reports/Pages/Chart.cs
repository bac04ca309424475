using System.Text.Json;

namespace RoadRisk.Reports.Pages;

/// <summary>How charts.js draws a series. Colours and strokes are set there, once for every report.</summary>
internal enum Mark
{
    Line,
    Points,
    Bars,

    /// <summary>A dashed line to judge the data against.</summary>
    Guide,

    /// <summary>The area between <see cref="Series.Y"/> and <see cref="Series.Upper"/>.</summary>
    Band,
}

internal sealed record Series(string Name, Mark Mark, double[] X, double[] Y, double[]? Upper = null);

internal sealed record Chart(string XLabel, string YLabel, Series[] Series, bool LogX = false)
{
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
            new Series(counted, Mark.Bars, [.. counts.Select((_, bin) => low + (bin + 0.5) * width)], counts),
            new Series(limitName, Mark.Guide, [limit, limit], [0, counts.Max()]),
        ]);
    }

    public Html Figure(string id, string title, string caption)
    {
        static double[] Thin(double[] values) => Array.ConvertAll(values, value => ForecastTable.Rounded(value, 5) ?? 0);
        var compact = this with { Series = Array.ConvertAll(Series, series => series with { X = Thin(series.X), Y = Thin(series.Y), Upper = series.Upper is null ? null : Thin(series.Upper) }) };
        return $"""
            <figure><h3>{title}</h3>
            <div id="{id}" class="chart" role="img" aria-label="{title}" data-chart="{JsonSerializer.Serialize(compact, Json.Compact)}"></div>
            <figcaption>{caption}</figcaption></figure>
            """;
    }
}
