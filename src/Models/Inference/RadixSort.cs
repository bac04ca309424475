using System.Runtime.CompilerServices;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Orders a fixed number of draws several times faster than a comparison sort, which would be the diagnostics' main
/// cost.
/// </summary>
/// <remarks>
/// It sorts items of 64 bits. The upper half is a key: the value in single precision, with bits that order as it does.
/// The lower half is the value's position.
/// </remarks>
internal sealed class RadixSort(int length)
{
    private const int KeyShift = 32;

    // Three digits of 11 bits cover the key's 32.
    private const int Digits = 3;
    private const int BitsPerDigit = 11;
    private const int Buckets = 1 << BitsPerDigit;

    private readonly ulong[] items = new ulong[length];
    private readonly ulong[] spare = new ulong[length];

    /// <summary>For each digit in turn, how many items fall in each bucket.</summary>
    private readonly int[] bucketCounts = new int[Digits * Buckets];

    /// <summary>
    /// Fills <paramref name="sorted"/>, and <paramref name="order"/> with where each of its values came from.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(double[] values, double[] sorted, int[] order)
    {
        PackAndCount(values);

        var from = items;
        var to = spare;
        for (var digit = 0; digit < Digits; digit++)
        {
            SortByDigit(digit, from, to);
            (from, to) = (to, from);
        }

        Unpack(from, values, sorted, order);
    }

    /// <summary>Flips the sign bit of a positive number, and every bit of a negative one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Key(double value)
    {
        var bits = BitConverter.SingleToInt32Bits((float)value);
        var flipped = (bits >> 31) | int.MinValue;
        return (uint)(bits ^ flipped);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Bucket(ulong item, int digit) =>
        (int)(item >> (KeyShift + digit * BitsPerDigit)) & (Buckets - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HaveSameKey(ulong one, ulong other) => one >> KeyShift == other >> KeyShift;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PackAndCount(double[] values)
    {
        Array.Clear(bucketCounts);
        for (var i = 0; i < length; i++)
        {
            var item = (ulong)Key(values[i]) << KeyShift | (uint)i;
            items[i] = item;
            for (var digit = 0; digit < Digits; digit++)
            {
                bucketCounts[digit * Buckets + Bucket(item, digit)]++;
            }
        }
    }

    /// <summary>A counting sort, which keeps the order that the lower digits gave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByDigit(int digit, ulong[] from, ulong[] to)
    {
        // Each bucket's count gives way to the place of its next item.
        var places = bucketCounts.AsSpan(digit * Buckets, Buckets);
        var total = 0;
        foreach (ref var place in places)
        {
            var count = place;
            place = total;
            total += count;
        }

        foreach (var item in from)
        {
            ref var place = ref places[Bucket(item, digit)];
            to[place] = item;
            place++;
        }
    }

    /// <summary>Writes out the result. Values that are equal in single precision are put right in double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack(ulong[] byKey, double[] values, double[] sorted, int[] order)
    {
        var isOrdered = true;
        for (var i = 0; i < length; i++)
        {
            var position = (int)(uint)byKey[i];
            order[i] = position;
            sorted[i] = values[position];
            isOrdered &= i == 0 || sorted[i - 1] <= sorted[i];
            if (isOrdered)
            {
                continue;
            }

            var endsRun = i + 1 == length || !HaveSameKey(byKey[i + 1], byKey[i]);
            if (endsRun)
            {
                var runStart = i;
                while (runStart > 0 && HaveSameKey(byKey[runStart - 1], byKey[i]))
                {
                    runStart--;
                }

                Array.Sort(sorted, order, runStart, i - runStart + 1);
                isOrdered = true;
            }
        }
    }
}
