using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RoadRisk.Models.Algebra;

/// <summary>Arrays seen as SIMD vectors.</summary>
/// <remarks>
/// Last digits differ between machines: the order of <see cref="Dot"/>'s sum follows the width of a vector, and
/// <see cref="Exp"/> and <see cref="Log"/> use fused multiply-add where there is one.
/// </remarks>
internal static class Lanes
{
    /// <summary>How many doubles the widest vector of any machine holds: 512 bits.</summary>
    private const int WidestVector = 8;

    /// <summary>From this many vectors on, a dot product keeps four running sums in place of one.</summary>
    private const int LongDotProduct = 64;

    /// <summary>
    /// Rounds a length up to whole vectors of the widest kind, so that all machines consume the same random numbers.
    /// </summary>
    public static int Pad(int count) => (count + WidestVector - 1) & ~(WidestVector - 1);

    /// <summary>The first <paramref name="count"/> values, a padded number, as vectors over the same memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Of(double[] values, int count) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan(0, count));

    /// <summary>A vector with this value in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> All(double value) => new(value);

    // Not inlined: each is long, and compiling one copy per call site costs more than the calls do.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Exp(Vector<double> x) => Vector.Exp(x);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Log(Vector<double> x) => Vector.Log(x);

    /// <summary>target += factor · source. The target must be at least as long as the source.</summary>
    /// <remarks>MultiplyAdd rounds the product and the sum apart, so every machine gets the same result.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor) =>
        TensorPrimitives.MultiplyAdd(source, factor, target[..source.Length], target);

    /// <summary>The dot product. The spans must be equally long.</summary>
    /// <remarks>
    /// TensorPrimitives.Dot measured as fast up to 120 values and a quarter faster from 1,200, but it sums in an order
    /// of its own on AVX-512, where this gives the same digits as on AVX2.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(x);
        var right = MemoryMarshal.Cast<double, Vector<double>>(y)[..left.Length];
        var sums = Vector<double>.Zero;
        var done = 0;

        // In a long span each addition would wait on the last, so four sums take turns.
        if (left.Length >= LongDotProduct)
        {
            var second = Vector<double>.Zero;
            var third = Vector<double>.Zero;
            var fourth = Vector<double>.Zero;
            for (; done + 4 <= left.Length; done += 4)
            {
                var leftBlock = left.Slice(done, 4);
                var rightBlock = right.Slice(done, 4);
                sums += leftBlock[0] * rightBlock[0];
                second += leftBlock[1] * rightBlock[1];
                third += leftBlock[2] * rightBlock[2];
                fourth += leftBlock[3] * rightBlock[3];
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
