namespace RoadRisk.Data.Geo;

/// <summary>Where the values of one coordinate lie, leaving out the furthest tenth at each end.</summary>
internal readonly record struct Scatter(double Low, double Median, double High)
{
    private const int ValuesPerStray = 10;

    public double Width => High - Low;

    /// <summary>How far from zero a typical value is.</summary>
    public double Size => Math.Abs(Median);

    /// <summary>All NaN if there are no values.</summary>
    public static Scatter Of(IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        if (sorted.Length == 0)
        {
            return new Scatter(double.NaN, double.NaN, double.NaN);
        }

        var strays = sorted.Length / ValuesPerStray;
        return new Scatter(sorted[strays], sorted[sorted.Length / 2], sorted[^(strays + 1)]);
    }

    /// <summary>
    /// Whether the values lie this many widths from zero. Coordinates do, since their origin is far away. Mileposts,
    /// weights and speeds vary by about as much as they measure.
    /// </summary>
    public bool IsOffset(double widths) => Size > widths * Width;
}
