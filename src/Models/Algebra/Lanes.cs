using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RoadRisk.Models.Algebra;

/// <summary>Arrays seen as SIMD vectors.</summary>
internal static class Lanes
{
    /// <summary>Lengths are padded to the widest vector of any machine, so that all machines consume the same random numbers.</summary>
    public static int Pad(int count) => (count + 7) & ~7;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Of(double[] values, int count) => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan(0, count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> All(double value) => new(value);

    // Not inlined: each is long, and compiling one copy per call site costs more than the calls do.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Exp(Vector<double> x) => Vector.Exp(x);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Log(Vector<double> x) => Vector.Log(x);

    /// <summary>Adds <paramref name="factor"/> times <paramref name="source"/> to <paramref name="target"/>, which must be as long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        var from = MemoryMarshal.Cast<double, Vector<double>>(source);
        var to = MemoryMarshal.Cast<double, Vector<double>>(target)[..from.Length];
        for (var i = 0; i < from.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (var i = from.Length * Vector<double>.Count; i < source.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    /// <summary>Sets <paramref name="target"/> to the elementwise product. The spans must be equally long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(x);
        var right = MemoryMarshal.Cast<double, Vector<double>>(y)[..left.Length];
        var to = MemoryMarshal.Cast<double, Vector<double>>(target)[..left.Length];
        for (var i = 0; i < left.Length; i++)
        {
            to[i] = left[i] * right[i];
        }

        for (var i = left.Length * Vector<double>.Count; i < x.Length; i++)
        {
            target[i] = x[i] * y[i];
        }
    }

    /// <summary>The spans must be equally long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(x);
        var right = MemoryMarshal.Cast<double, Vector<double>>(y)[..left.Length];
        var (sums, done) = (Vector<double>.Zero, 0);

        // In a long span each addition would wait on the last, so four sums take turns.
        if (left.Length >= 64)
        {
            Vector<double> second = default, third = default, fourth = default;
            for (; done + 4 <= left.Length; done += 4)
            {
                var a = left.Slice(done, 4);
                var b = right.Slice(done, 4);
                (sums, second, third, fourth) = (sums + a[0] * b[0], second + a[1] * b[1], third + a[2] * b[2], fourth + a[3] * b[3]);
            }

            sums += second + third + fourth;
        }

        for (; done < left.Length; done++)
        {
            sums += left[done] * right[done];
        }

        var sum = Vector.Sum(sums);
        for (var i = left.Length * Vector<double>.Count; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }
}
