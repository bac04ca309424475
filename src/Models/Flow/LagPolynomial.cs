using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RoadRisk.Models.Flow;

/// <summary>
/// An entry of φ or θ: the effect on a detector of another's value, or its own, some steps earlier.
/// </summary>
internal readonly record struct LagEntry(int To, int From, int Lag);

/// <summary>
/// A sparse matrix polynomial I + Σ c Bˡ, for series that are zero before they start. A series holds each time's
/// detectors side by side, so that a lag is a fixed distance back in the array.
/// </summary>
/// <param name="width">The number of detectors.</param>
/// <param name="entries">In order of <see cref="LagEntry.To"/>.</param>
internal sealed class LagPolynomial(int width, LagEntry[] entries)
{
    /// <summary>How far back in the array each entry reads, from the position that it writes.</summary>
    private readonly int[] distances = Array.ConvertAll(entries, entry => entry.Lag * width + entry.To - entry.From);

    /// <summary>For each detector, the index after its last entry.</summary>
    private readonly int[] rowEnds = RowEnds(width, entries);

    /// <summary>From this position on, no entry reaches back past the series' start.</summary>
    private readonly int firstSafePosition = width * (1 + entries.Max(entry => entry.Lag));

    private readonly double[] coefficients = new double[entries.Length];

    /// <summary>
    /// Whether the sum of the coefficients' sizes, as a matrix, has a spectral radius below 1. That keeps every root
    /// outside the unit circle. With a lag as long as a day it is very nearly necessary too, since that lag's phase
    /// can take any value.
    /// </summary>
    public static bool IsStable(int width, LagEntry[] entries, ReadOnlySpan<double> values)
    {
        // It is so exactly when elimination on I minus that matrix meets only positive pivots. Each 1 of I is added
        // when its pivot is reached.
        Span<double> matrix = stackalloc double[width * width];
        for (var i = 0; i < entries.Length; i++)
        {
            matrix[entries[i].To * width + entries[i].From] -= Math.Abs(values[i]);
        }

        for (var pivot = 0; pivot < width; pivot++)
        {
            var pivotRow = matrix.Slice(pivot * width, width);
            pivotRow[pivot] += 1;
            if (pivotRow[pivot] is not > 0)
            {
                return false;
            }

            for (var below = pivot + 1; below < width; below++)
            {
                var row = matrix.Slice(below * width, width);
                for (var column = pivot + 1; column < width; column++)
                {
                    row[column] -= row[pivot] * pivotRow[column] / pivotRow[pivot];
                }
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
        var rowStart = detector == 0 ? 0 : rowEnds[detector - 1];
        var sum = 0.0;
        for (var i = rowStart; i < rowEnds[detector]; i++)
        {
            // As unsigned, a position before the start is out of range too, so one test does for both ends.
            var source = at - distances[i];
            if ((uint)source < (uint)series.Length)
            {
                sum += coefficients[i] * series[source];
            }
        }

        return sum;
    }

    /// <summary>Applies the polynomial, into a new array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Apply(double[] series)
    {
        var result = series.AsSpan().ToArray();
        for (var i = 0; i < entries.Length; i++)
        {
            var distance = distances[i];
            var coefficient = coefficients[i];
            for (var at = entries[i].Lag * width + entries[i].To; at < result.Length; at += width)
            {
                result[at] += coefficient * series[at - distance];
            }
        }

        return result;
    }

    /// <summary>Adds what the polynomial makes of a series that has this one value.</summary>
    public void AddImpulse(Span<double> result, int at, double value)
    {
        var detector = at % width;
        result[at] += value;
        for (var i = 0; i < entries.Length; i++)
        {
            if (entries[i].From == detector && at + distances[i] < result.Length)
            {
                result[at + distances[i]] += coefficients[i] * value;
            }
        }
    }

    /// <summary>
    /// Applies the inverse, in place. Most of the sampler's time is spent here, so past the longest lag nothing is
    /// checked.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> series)
    {
        var at = 0;
        for (; at < Math.Min(firstSafePosition, series.Length); at++)
        {
            series[at] -= Past(series, at, at % width);
        }

        ref var firstDistance = ref MemoryMarshal.GetArrayDataReference(distances);
        ref var firstCoefficient = ref MemoryMarshal.GetArrayDataReference(coefficients);
        while (at + width <= series.Length)
        {
            var i = 0;
            foreach (var rowEnd in rowEnds)
            {
                ref var here = ref series[at];
                var value = here;
                for (; i < rowEnd; i++)
                {
                    // Without bounds checks: value -= coefficients[i] * series[at - distances[i]].
                    var coefficient = Unsafe.Add(ref firstCoefficient, i);
                    var earlier = Unsafe.Subtract(ref here, Unsafe.Add(ref firstDistance, i));
                    value = double.MultiplyAddEstimate(-coefficient, earlier, value);
                }

                here = value;
                at++;
            }
        }
    }

    /// <summary>
    /// Applies the inverse to eight series at once, which takes about as long as one, since each step waits on the
    /// last.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<Vector512<double>> series, Span<Vector512<double>> result)
    {
        var at = 0;
        while (at < series.Length)
        {
            var i = 0;
            foreach (var rowEnd in rowEnds)
            {
                var value = series[at];
                for (; i < rowEnd; i++)
                {
                    var source = at - distances[i];
                    if ((uint)source < (uint)result.Length)
                    {
                        var negated = Vector512.Create(-coefficients[i]);
                        value = Vector512.MultiplyAddEstimate(negated, result[source], value);
                    }
                }

                result[at] = value;
                at++;
            }
        }
    }

    /// <summary>
    /// The polynomial whose matrix over time is this one's transpose, for a series that has been reversed. Reversing
    /// a series also reverses the order of each time's detectors.
    /// </summary>
    public LagPolynomial Transposed()
    {
        LagEntry Flip(LagEntry entry) => new(To: width - 1 - entry.From, From: width - 1 - entry.To, entry.Lag);

        var flipped = entries.Select((entry, i) => (Entry: Flip(entry), Value: coefficients[i]));
        var ordered = flipped.OrderBy(term => term.Entry.To).ToArray();
        var transposed = new LagPolynomial(width, Array.ConvertAll(ordered, term => term.Entry));
        return transposed.Set(Array.ConvertAll(ordered, term => term.Value), sign: 1);
    }

    private static int[] RowEnds(int width, LagEntry[] entries) =>
        [.. Enumerable.Range(0, width).Select(detector => entries.Count(entry => entry.To <= detector))];
}
