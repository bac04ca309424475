using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RoadRisk.Models.Flow;

/// <summary>An entry of φ or θ: the effect on one detector of another's value, or its own, some steps earlier.</summary>
internal readonly record struct LagEntry(int To, int From, int Lag);

/// <summary>
/// A sparse matrix polynomial I + Σ c Bˡ, for series that are zero before they start. A series holds each time's detectors side
/// by side, so that a lag is a fixed distance back in the array.
/// </summary>
/// <param name="entries">In order of <see cref="LagEntry.To"/>.</param>
internal sealed class LagPolynomial(int width, LagEntry[] entries)
{
    private readonly int[] backs = Array.ConvertAll(entries, entry => entry.Lag * width + entry.To - entry.From);
    private readonly int[] ends = [.. Enumerable.Range(0, width).Select(to => entries.Count(entry => entry.To <= to))];
    private readonly int head = width * (1 + entries.Max(entry => entry.Lag));
    private readonly double[] coefficients = new double[entries.Length];

    /// <summary>
    /// Whether the sum of the coefficients' sizes, as a matrix, has a spectral radius below 1. That keeps every root outside the
    /// unit circle. With a lag as long as a day it is very nearly necessary too, since that lag's phase can take any value.
    /// </summary>
    public static bool IsStable(int width, LagEntry[] entries, ReadOnlySpan<double> values)
    {
        Span<double> rest = stackalloc double[width * width];
        for (var i = 0; i < entries.Length; i++)
        {
            rest[entries[i].To * width + entries[i].From] -= Math.Abs(values[i]);
        }

        // It is so exactly when elimination on I minus that matrix meets only positive pivots.
        for (var pivot = 0; pivot < width; pivot++)
        {
            if (!((rest[pivot * width + pivot] += 1) > 0))
            {
                return false;
            }

            for (var cell = (pivot + 1) * width; cell < rest.Length; cell++)
            {
                rest[cell] -= cell % width > pivot ? rest[cell - cell % width + pivot] * rest[pivot * width + cell % width] / rest[pivot * width + pivot] : 0;
            }
        }

        return true;
    }

    /// <param name="sign">1 for Θ, and −1 for Φ.</param>
    public LagPolynomial Set(ReadOnlySpan<double> values, int sign)
    {
        for (var i = 0; i < coefficients.Length; i++)
        {
            coefficients[i] = sign * values[i];
        }

        return this;
    }

    /// <summary>Σ c Bˡ of the series, at one position, which is of this detector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Past(ReadOnlySpan<double> series, int at, int detector)
    {
        var sum = 0.0;
        for (var i = detector == 0 ? 0 : ends[detector - 1]; i < ends[detector]; i++)
        {
            sum += at - backs[i] is var source && (uint)source < (uint)series.Length ? coefficients[i] * series[source] : 0;
        }

        return sum;
    }

    /// <summary>Into a new array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Apply(double[] series)
    {
        var result = series.AsSpan().ToArray();
        for (var i = 0; i < entries.Length; i++)
        {
            var (back, coefficient) = (backs[i], coefficients[i]);
            for (var at = entries[i].Lag * width + entries[i].To; at < result.Length; at += width)
            {
                result[at] += coefficient * series[at - back];
            }
        }

        return result;
    }

    /// <summary>Adds what it makes of a series that has this one value.</summary>
    public void AddImpulse(Span<double> result, int at, double value)
    {
        var detector = at % width;
        result[at] += value;
        for (var i = 0; i < entries.Length; i++)
        {
            if (entries[i].From == detector && at + backs[i] < result.Length)
            {
                result[at + backs[i]] += coefficients[i] * value;
            }
        }
    }

    /// <summary>Applies the inverse. Most of the sampler's time is spent here, so past the longest lag nothing is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> series)
    {
        var at = 0;
        for (; at < Math.Min(head, series.Length); at++)
        {
            series[at] -= Past(series, at, at % width);
        }

        ref var back = ref MemoryMarshal.GetArrayDataReference(backs);
        ref var coefficient = ref MemoryMarshal.GetArrayDataReference(coefficients);
        while (at + width <= series.Length)
        {
            var i = 0;
            foreach (var end in ends)
            {
                ref var here = ref series[at++];
                var value = here;
                for (; i < end; i++)
                {
                    value = double.MultiplyAddEstimate(-Unsafe.Add(ref coefficient, i), Unsafe.Subtract(ref here, Unsafe.Add(ref back, i)), value);
                }

                here = value;
            }
        }
    }

    /// <summary>Applies the inverse to eight series at once, which takes about as long as one, since each step waits on the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<Vector512<double>> series, Span<Vector512<double>> result)
    {
        for (var at = 0; at < series.Length;)
        {
            var i = 0;
            foreach (var end in ends)
            {
                var value = series[at];
                for (; i < end; i++)
                {
                    if (at - backs[i] is var source && (uint)source < (uint)result.Length)
                    {
                        value = Vector512.MultiplyAddEstimate(Vector512.Create(-coefficients[i]), result[source], value);
                    }
                }

                result[at++] = value;
            }
        }
    }

    /// <summary>The polynomial whose matrix over time is this one's transpose, for a series that has been reversed.</summary>
    public LagPolynomial Transposed()
    {
        var flipped = entries.Select((entry, i) => (Entry: new LagEntry(width - 1 - entry.From, width - 1 - entry.To, entry.Lag), Value: coefficients[i])).OrderBy(one => one.Entry.To).ToArray();
        return new LagPolynomial(width, Array.ConvertAll(flipped, one => one.Entry)).Set(Array.ConvertAll(flipped, one => one.Value), 1);
    }
}
