using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Flow;

/// <summary>The way from a block's readings Z to its stationary series, Y = (Z − base) / scale, and back. Arrays hold each time's detectors side by side.</summary>
internal sealed class Stationary
{
    private readonly FlowVariant variant;
    private readonly int width, day;

    /// <param name="length">How many times are needed, counting those to forecast.</param>
    public Stationary(FlowJob job, Detector[] block, FlowVariant variant, int length)
    {
        (this.variant, width, day) = (variant, block.Length, job.Season() * block.Length);
        double[] SideBySide(double[][] series) => [.. Enumerable.Range(0, length * width).Select(at => series[at % width][at / width])];
        double?[][] fitted = Array.ConvertAll(block, detector => detector.Values[..(job.Origin + 1)]);
        var profiles = Array.ConvertAll(fitted, values => variant == FlowVariant.Smooth ? Profiles.Smoothed(values, job.Axis, length) : Profiles.Mean(values, job.Season(), length));
        Readings = SideBySide(Array.ConvertAll(block, detector => Enumerable.Range(0, length).Select(time => detector.Values.ElementAtOrDefault(time) ?? double.NaN).ToArray()));
        (Profile, Scales) = (SideBySide(profiles), SideBySide([.. fitted.Zip(profiles, (values, profile) => variant == FlowVariant.Smooth ? Profiles.Spread(values, profile) : Array.ConvertAll(profile, _ => 1.0))]));

        var (first, last) = (Array.FindIndex(Readings, double.IsFinite) / width, Array.FindLastIndex(Readings, (job.Origin + 1) * width - 1, double.IsFinite) / width);
        Start = width * first + variant switch { FlowVariant.Sd => day, FlowVariant.Dsd => day + width, _ => 0 };
        Fitted = [.. Enumerable.Range(Start, Math.Max(0, (last + 1) * width - Start)).Select(at => (Readings[at] - Base(Readings, at)) / Scales[at])];
        for (var detector = 0; detector < width; detector++)
        {
            var sd = Fitted.Where((value, at) => at % width == detector && double.IsFinite(value)).RootMeanSquare() is > 1e-3 and var spread ? spread : 1;
            for (var at = detector; at < Scales.Length; at += width)
            {
                Scales[at] *= sd;
            }

            for (var at = detector; at < Fitted.Length; at += width)
            {
                Fitted[at] /= sd;
            }
        }
    }

    /// <summary>NaN where unknown.</summary>
    public double[] Readings { get; }

    public double[] Profile { get; }

    public double[] Scales { get; }

    /// <summary>The position of the first Y.</summary>
    public int Start { get; }

    /// <summary>Y up to the last fitted reading. NaN where it would need one that is unknown.</summary>
    public double[] Fitted { get; }

    /// <summary>What Z would be if Y were zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Base(double[] readings, int at) => variant switch
    {
        FlowVariant.Sd => readings[at - day],
        FlowVariant.Dsd => readings[at - day] + readings[at - width] - readings[at - day - width],
        _ => Profile[at],
    };

    /// <summary>Turns a shock's effects on Y into those on Z, still in scales.</summary>
    public void Integrate(double[] response)
    {
        foreach (var back in (int[])(variant switch { FlowVariant.Sd => [day], FlowVariant.Dsd => [day, width], _ => [] }))
        {
            for (var at = back; at < response.Length; at++)
            {
                response[at] += response[at - back];
            }
        }
    }
}
