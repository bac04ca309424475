using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Backtesting;

namespace RoadRisk.Models.Flow;

/// <summary>
/// The way from a block's readings Z to its stationary series, Y = (Z − base) / scale, and back. Arrays hold each
/// time's detectors side by side.
/// </summary>
internal sealed class Stationary
{
    /// <summary>A series whose root mean square is no more than this hardly varies, and is not rescaled.</summary>
    private const double LeastSpread = 1e-3;

    private readonly FlowVariant variant;

    /// <summary>The positions in one time, which is the number of detectors.</summary>
    private readonly int width;

    /// <summary>The positions in one day.</summary>
    private readonly int day;

    /// <summary>How many positions back each of the variant's differences reaches.</summary>
    private readonly int[] differences;

    /// <param name="length">How many times are needed, counting those to forecast.</param>
    public Stationary(FlowJob job, Detector[] block, FlowVariant variant, int length)
    {
        this.variant = variant;
        width = block.Length;
        day = job.Season() * width;
        differences = variant switch
        {
            FlowVariant.Sd => [day],
            FlowVariant.Dsd => [day, width],
            _ => [],
        };

        Readings = new double[length * width];
        Profile = new double[length * width];
        Scales = new double[length * width];
        for (var detector = 0; detector < width; detector++)
        {
            Load(detector, block[detector].Values, job, length);
        }

        var endOfFit = (job.Origin + 1) * width;
        var firstKnownTime = Array.FindIndex(Readings, double.IsFinite) / width;
        var lastKnownTime = Array.FindLastIndex(Readings, endOfFit - 1, double.IsFinite) / width;
        Start = firstKnownTime * width + differences.Sum();

        var count = Math.Max(0, (lastKnownTime + 1) * width - Start);
        Fitted = [.. Enumerable.Range(Start, count).Select(at => (Readings[at] - Base(Readings, at)) / Scales[at])];
        for (var detector = 0; detector < width; detector++)
        {
            Standardise(detector);
        }
    }

    /// <summary>Z. NaN where unknown.</summary>
    public double[] Readings { get; }

    /// <summary>The usual volume. The differenced variants use it only for unknown readings before the start.</summary>
    public double[] Profile { get; }

    public double[] Scales { get; }

    /// <summary>The position of the first Y.</summary>
    public int Start { get; }

    /// <summary>Y up to the last fitted reading. NaN where it would need one that is unknown.</summary>
    public double[] Fitted { get; }

    /// <summary>What Z would be if Y were zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Base(double[] readings, int at) =>
        variant switch
        {
            FlowVariant.Sd => readings[at - day],
            FlowVariant.Dsd => readings[at - day] + readings[at - width] - readings[at - day - width],
            _ => Profile[at],
        };

    /// <summary>Turns a shock's effects on Y into those on Z, still in scales, by undoing each difference.</summary>
    public void Integrate(double[] response)
    {
        foreach (var back in differences)
        {
            for (var at = back; at < response.Length; at++)
            {
                response[at] += response[at - back];
            }
        }
    }

    /// <summary>Fills in one detector's readings, its profile, and its scales up to a factor.</summary>
    private void Load(int detector, double?[] values, FlowJob job, int length)
    {
        var fitted = Backtester.KnownAt(job.Origin, values);
        double[] profile;
        double[] spread;
        if (variant == FlowVariant.Smooth)
        {
            profile = Profiles.Smoothed(fitted, job.Axis, length);
            spread = Profiles.Spread(fitted, profile);
        }
        else
        {
            // The paper's variants have one variance for day and night.
            profile = Profiles.Mean(fitted, job.Season(), length);
            spread = Array.ConvertAll(profile, _ => 1.0);
        }

        for (var time = 0; time < length; time++)
        {
            var at = time * width + detector;
            Readings[at] = values.ElementAtOrDefault(time) ?? double.NaN;
            Profile[at] = profile[time];
            Scales[at] = spread[time];
        }
    }

    /// <summary>Gives one detector's Y a root mean square of 1, which the priors assume.</summary>
    private void Standardise(int detector)
    {
        var known = Fitted.Where((value, at) => at % width == detector && double.IsFinite(value));
        var spread = known.RootMeanSquare();
        var factor = spread > LeastSpread ? spread : 1;
        for (var at = detector; at < Scales.Length; at += width)
        {
            Scales[at] *= factor;
        }

        for (var at = detector; at < Fitted.Length; at += width)
        {
            Fitted[at] /= factor;
        }
    }
}
