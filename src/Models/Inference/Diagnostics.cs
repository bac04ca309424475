using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Rank-normalised split R-hat and bulk and tail effective sample size, of Vehtari et al. (2021).
/// An instance keeps its buffers between quantities, so it serves one thread.
/// </summary>
internal sealed class Diagnostics
{
    private static readonly ConcurrentDictionary<int, double[]> NormalScoreTables = new();

    private readonly int halves, halfLength, chainLength;
    private readonly double[] split, sorted, folded, work, normalScores;
    private readonly int[] order, foldedOrder;
    private readonly RadixSort sort;

    /// <summary>Needs at least 12 draws per chain.</summary>
    public Diagnostics(int chains, int drawsPerChain)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(drawsPerChain, 12);
        (halves, halfLength, chainLength) = (2 * chains, drawsPerChain / 2, drawsPerChain);
        var total = halves * halfLength;
        (split, sorted, folded, work) = (new double[total], new double[total], new double[total], new double[total]);
        (order, foldedOrder, sort) = (new int[total], new int[total], new RadixSort(total));
        normalScores = NormalScoreTables.GetOrAdd(total, NormalScores);
    }

    /// <summary><paramref name="draws"/> holds the chains one after another.</summary>
    public Convergence Of(ReadOnlySpan<double> draws)
    {
        for (var chain = 0; chain < halves / 2; chain++)
        {
            var whole = draws.Slice(chain * chainLength, chainLength);
            whole[..halfLength].CopyTo(split.AsSpan(2 * chain * halfLength));
            whole[^halfLength..].CopyTo(split.AsSpan((2 * chain + 1) * halfLength));
        }

        sort.Sort(split, sorted, order);
        RankNormalise(sorted, order);
        var bulk = Centre();
        var essBulk = EffectiveSize(bulk);

        // An odd chain's middle draw is in neither half, but it counts towards the quantiles.
        var all = sorted;
        if (draws.Length != sorted.Length)
        {
            all = draws.ToArray();
            Array.Sort(all);
        }

        Fold(SortedArrayStatistics.Median(all));
        RankNormalise(folded, foldedOrder);
        var rhat = Math.Max(Rhat(bulk), Rhat(Centre()));
        return new Convergence(rhat, essBulk, Math.Min(QuantileEss(all, 0.05), QuantileEss(all, 0.95)));
    }

    /// <summary>Indexed by twice the zero-based rank, since ties share a rank that may end in a half.</summary>
    private static double[] NormalScores(int total)
    {
        var scores = new double[2 * total];
        for (var i = 0; i < scores.Length - 1; i++)
        {
            scores[i] = Normal.InvCDF(0, 1, (i / 2.0 + 1 - 0.375) / (total + 0.25));
        }

        return scores;
    }

    /// <summary>Orders the distances from the median by merging outwards from it, which saves a second sort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fold(double median)
    {
        var above = 0;
        while (above < sorted.Length && sorted[above] < median)
        {
            above++;
        }

        var below = above - 1;
        for (var i = 0; i < folded.Length; i++)
        {
            var takeBelow = above == sorted.Length || (below >= 0 && median - sorted[below] < sorted[above] - median);
            var next = takeBelow ? below-- : above++;
            (folded[i], foldedOrder[i]) = (Math.Abs(sorted[next] - median), order[next]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RankNormalise(double[] ascending, int[] positions)
    {
        for (int first = 0, last = 0; first < ascending.Length; first = ++last)
        {
            while (last + 1 < ascending.Length && ascending[last + 1] == ascending[first])
            {
                last++;
            }

            for (var i = first; i <= last; i++)
            {
                work[positions[i]] = normalScores[first + last];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double QuantileEss(double[] ascending, double probability)
    {
        var position = (ascending.Length - 1) * probability;
        var limit = ascending[(int)position];
        for (var i = 0; i < work.Length; i++)
        {
            work[i] = split[i] <= limit ? 1 : 0;
        }

        return EffectiveSize(Centre());
    }

    /// <summary>Subtracts each half chain's mean from the work buffer, and returns the variances within and over all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Variances Centre()
    {
        double sumOfMeans = 0, sumOfSquaredMeans = 0;
        for (var half = 0; half < halves; half++)
        {
            var values = work.AsSpan(half * halfLength, halfLength);
            var mean = 0.0;
            foreach (var value in values)
            {
                mean += value;
            }

            mean /= halfLength;
            foreach (ref var value in values)
            {
                value -= mean;
            }

            sumOfMeans += mean;
            sumOfSquaredMeans += mean * mean;
        }

        var between = (sumOfSquaredMeans - sumOfMeans * sumOfMeans / halves) / (halves - 1);
        var spread = Autocovariance(0);
        return new Variances(spread * halfLength / (halfLength - 1), spread + between);
    }

    private static double Rhat(Variances variances) => Math.Sqrt(variances.Total / variances.Within);

    private double Autocovariance(int lag)
    {
        var sum = 0.0;
        for (var half = 0; half < halves; half++)
        {
            var values = work.AsSpan(half * halfLength, halfLength);
            sum += Lanes.Dot(values[lag..], values[..^lag]);
        }

        return sum / work.Length;
    }

    /// <summary>Geyer's initial monotone sequence. Lags are summed directly, not by FFT, because a good chain needs only a few.</summary>
    private double EffectiveSize(Variances variances)
    {
        if (!(variances.Total > 1e-20))
        {
            return double.NaN;
        }

        double Correlation(int lag) => 1 - (variances.Within - Autocovariance(lag)) / variances.Total;

        var (lag, even, odd) = (0, 1.0, Correlation(1));
        var (sum, smallestPair) = (0.0, double.PositiveInfinity);
        while (lag < halfLength - 5 && even + odd > 0)
        {
            smallestPair = Math.Min(smallestPair, even + odd);
            sum += smallestPair;
            lag += 2;
            (even, odd) = (Correlation(lag), Correlation(lag + 1));
        }

        var time = -1 + 2 * sum + (even > 0 || even + odd >= 0 ? even : 0);
        return work.Length / Math.Max(time, 1 / Math.Log10(work.Length));
    }

    private readonly record struct Variances(double Within, double Total);
}
