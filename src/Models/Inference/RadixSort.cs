using System.Runtime.CompilerServices;

namespace RoadRisk.Models.Inference;

/// <summary>Orders a fixed number of draws several times faster than a comparison sort, which was the diagnostics' main cost.</summary>
internal sealed class RadixSort(int length)
{
    private const int Bits = 11, Buckets = 1 << Bits, Passes = 3;

    private readonly ulong[] first = new ulong[length], second = new ulong[length];
    private readonly int[] starts = new int[Passes * Buckets];

    /// <summary>Fills <paramref name="sorted"/>, and <paramref name="order"/> with where each of its values came from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(double[] values, double[] sorted, int[] order)
    {
        // An item is the value in single precision, with bits that order as it does, above its position.
        Array.Clear(starts);
        for (var i = 0; i < length; i++)
        {
            var bits = BitConverter.SingleToInt32Bits((float)values[i]);
            var key = (uint)(bits ^ ((bits >> 31) | int.MinValue));
            first[i] = (ulong)key << 32 | (uint)i;
            for (var pass = 0; pass < Passes; pass++)
            {
                starts[pass * Buckets + ((int)(key >> (pass * Bits)) & (Buckets - 1))]++;
            }
        }

        var (from, to) = (first, second);
        for (var pass = 0; pass < Passes; pass++, (from, to) = (to, from))
        {
            var next = starts.AsSpan(pass * Buckets, Buckets);
            var (total, shift) = (0, 32 + pass * Bits);
            foreach (ref var start in next)
            {
                (start, total) = (total, total + start);
            }

            foreach (var item in from)
            {
                to[next[(int)(item >> shift) & (Buckets - 1)]++] = item;
            }
        }

        var isOrdered = true;
        for (var i = 0; i < length; i++)
        {
            sorted[i] = values[order[i] = (int)(uint)from[i]];
            isOrdered &= i == 0 || sorted[i - 1] <= sorted[i];
            if (!isOrdered && (i + 1 == length || from[i + 1] >> 32 != from[i] >> 32))
            {
                // Values that are equal in single precision are put right in double.
                var run = i;
                while (run > 0 && from[run - 1] >> 32 == from[i] >> 32)
                {
                    run--;
                }

                Array.Sort(sorted, order, run, i - run + 1);
                isOrdered = true;
            }
        }
    }
}
