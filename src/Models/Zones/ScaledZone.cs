namespace RoadRisk.Models.Zones;

/// <summary>A zone on the model's scale, which is set by its values up to the fit's origin. It must have one there.</summary>
internal sealed class ScaledZone
{
    private readonly ZoneScale scale;
    private readonly bool isRounded;
    private readonly double unit;

    /// <param name="mean">What the values are measured against, if not their own mean.</param>
    public ScaledZone(Zone zone, ZoneJob job, double? mean = null)
    {
        var (origin, known) = (job.Origins[0], zone.Known(job.Origins[0]).ToArray());
        var rate = mean ?? known.Sum(month => month.Value) / known.Sum(month => month.Exposure);
        (Zone, scale, isRounded) = (zone, job.Scale, job.Scale == ZoneScale.Root && job.Panel.IsCounts);
        unit = scale is ZoneScale.Raw or ZoneScale.Log || rate == 0 ? 1 : rate;
        Size = scale == ZoneScale.Raw && rate > 0 ? rate : 1;

        double[] values = [.. Enumerable.Range(0, origin + 1).Select(Value).OfType<double>()];
        Centre = values.Average();
        var jitter = values.Zip(values.Skip(1), (earlier, later) => (later - earlier) * (later - earlier) / 2).DefaultIfEmpty(0.02 * Size * Size).Average();
        TypicalNoise = isRounded ? 1.2 / known.Average(month => month.Value) : Math.Max(jitter, 1e-6 * Size * Size);
    }

    public Zone Zone { get; }

    /// <summary>The change on this scale that would be the whole of the zone's mean, if it were small.</summary>
    public double Size { get; }

    public double Centre { get; }

    /// <summary>A rough variance of one month's value, on which the priors are centred.</summary>
    public double TypicalNoise { get; }

    public double? Value(int month) => Zone.Values[month] is { } value ? Forward(value, month) : null;

    /// <summary>
    /// Where the month's value on this scale may lie. On the root scale a count is a normal value that was squared and rounded
    /// (Kowal and Canale 2020), and a zero stands for everything below, so small counts and zeros need no special care.
    /// </summary>
    public (double Lower, double Upper) Bounds(int month) => Zone.Values[month] switch
    {
        null => (double.NegativeInfinity, double.PositiveInfinity),
        0 when scale == ZoneScale.Root => (double.NegativeInfinity, Forward(isRounded ? 0.5 : 0, month)),
        { } value when isRounded => (Forward(value - 0.5, month), Forward(value + 0.5, month)),
        { } value => (Forward(value, month), Forward(value, month)),
    };

    /// <summary>In the user's units, and never negative.</summary>
    public double Back(double value, int month)
    {
        var relative = scale == ZoneScale.Log ? Math.Exp(Math.Min(value, 60)) : Math.Max(0, value);
        var amount = unit * Zone.ExposureAt(month) * (scale == ZoneScale.Root ? relative * relative / 4 : relative);
        return isRounded ? Math.Round(amount) : amount;
    }

    private double Forward(double value, int month) => value / (unit * Zone.ExposureAt(month)) is var relative && scale == ZoneScale.Log ? Math.Log(relative)
        : scale == ZoneScale.Root ? 2 * Math.Sqrt(relative) : relative;
}
