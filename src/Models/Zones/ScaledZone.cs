namespace RoadRisk.Models.Zones;

/// <summary>
/// A zone on the model's scale, which is set by its values up to the fit's origin. It must have one there.
/// </summary>
internal sealed class ScaledZone
{
    /// <summary>
    /// On the root scale a Poisson count has a variance of 1 over its mean. The first guess allows a fifth more.
    /// </summary>
    private const double Overdispersion = 1.2;

    /// <summary>
    /// The guess of the noise's variance, over the size squared, when one value is all that there is.
    /// </summary>
    private const double LoneValueNoise = 0.02;

    /// <summary>
    /// The least such guess, so that the priors of a zone that never varies have a median above zero.
    /// </summary>
    private const double LeastNoise = 1e-6;

    /// <summary>
    /// A value on the log scale is capped here, so that it stays finite when it is stored as a float.
    /// </summary>
    private const double MaxLogValue = 60;

    private readonly ZoneScale scale;

    /// <summary>The values are counts, which are taken to have been rounded.</summary>
    private readonly bool isRounded;

    /// <summary>What a value per unit of exposure is divided by.</summary>
    private readonly double unit;

    /// <param name="mean">What the values are measured against, if not their own mean.</param>
    public ScaledZone(Zone zone, ZoneJob job, double? mean = null)
    {
        Zone = zone;
        scale = job.Scale;
        isRounded = scale == ZoneScale.Root && job.Panel.IsCounts;

        var origin = job.Origins[0];
        var known = zone.Known(origin).ToArray();
        var rate = mean ?? known.Sum(month => month.Value) / known.Sum(month => month.Exposure);
        var keepsUnits = scale is ZoneScale.Raw or ZoneScale.Log || rate == 0;
        unit = keepsUnits ? 1 : rate;
        Size = scale == ZoneScale.Raw && rate > 0 ? rate : 1;

        double[] values = [.. Enumerable.Range(0, origin + 1).Select(Value).OfType<double>()];
        Centre = values.Average();
        TypicalNoise = isRounded ? Overdispersion / known.Average(month => month.Value) : NoiseFromChanges(values);
    }

    public Zone Zone { get; }

    /// <summary>The change on this scale that would be the whole of the zone's mean, if it were small.</summary>
    public double Size { get; }

    /// <summary>The mean of the fitted values on this scale.</summary>
    public double Centre { get; }

    /// <summary>A rough variance of one month's value, on which the priors are centred.</summary>
    public double TypicalNoise { get; }

    /// <summary>Those of the job's zones that the model can fit, in order.</summary>
    public static ScaledZone[] OfModelled(ZoneJob job)
    {
        var modelled = Array.FindAll(job.Panel.Zones, zone => UnmodelledZones.IsModelled(zone, job));
        return Array.ConvertAll(modelled, zone => new ScaledZone(zone, job));
    }

    /// <summary>On this scale. Null where it is unknown.</summary>
    public double? Value(int month) => Zone.Values[month] is { } value ? Forward(value, month) : null;

    /// <summary>
    /// Where the month's value on this scale may lie. On the root scale a count is a normal value that was squared and
    /// rounded (Kowal and Canale 2020), and a zero stands for everything below, so small counts and zeros need no
    /// special care.
    /// </summary>
    public (double Lower, double Upper) Bounds(int month)
    {
        if (Zone.Values[month] is not { } value)
        {
            return (double.NegativeInfinity, double.PositiveInfinity);
        }

        if (value == 0 && scale == ZoneScale.Root)
        {
            var largestZero = isRounded ? 0.5 : 0;
            return (double.NegativeInfinity, Forward(largestZero, month));
        }

        if (isRounded)
        {
            return (Forward(value - 0.5, month), Forward(value + 0.5, month));
        }

        var exact = Forward(value, month);
        return (exact, exact);
    }

    /// <summary>In the user's units, and never negative.</summary>
    public double Back(double value, int month)
    {
        var positive = Math.Max(0, value);
        var relative = scale switch
        {
            ZoneScale.Log => Math.Exp(Math.Min(value, MaxLogValue)),
            ZoneScale.Root => positive * positive / 4,
            _ => positive,
        };
        var amount = unit * Zone.ExposureAt(month) * relative;
        return isRounded ? Math.Round(amount) : amount;
    }

    private double Forward(double value, int month)
    {
        var relative = value / (unit * Zone.ExposureAt(month));
        return scale switch
        {
            ZoneScale.Log => Math.Log(relative),
            ZoneScale.Root => 2 * Math.Sqrt(relative),
            _ => relative,
        };
    }

    /// <summary>The change from one value to the next has two noises in it, and little of the level's drift.</summary>
    private double NoiseFromChanges(double[] values)
    {
        var halfSquares = values.Zip(values.Skip(1), (earlier, later) => (later - earlier) * (later - earlier) / 2);
        var noise = halfSquares.DefaultIfEmpty(LoneValueNoise * Size * Size).Average();
        return Math.Max(noise, LeastNoise * Size * Size);
    }
}
