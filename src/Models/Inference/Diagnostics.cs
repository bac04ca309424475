using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Rank-normalised split R-hat and bulk and tail effective sample size, of Vehtari et al. (2021).
/// An instance keeps its buffers between quantities, so it serves one thread.
/// </summary>
internal sealed class Diagnostics
{
    /// <summary>Half of a shorter chain has too few lags to estimate an effective sample size from.</summary>
    private const int FewestDrawsPerChain = 12;

    /// <summary>The tail ESS is the smaller of those of the 5% and 95% quantiles.</summary>
    private const double LowerQuantile = 0.05;

    private const double UpperQuantile = 0.95;

    /// <summary>Blom's offset, with which the normal scores of ranks are close to normal order statistics.</summary>
    private const double RankOffset = 3.0 / 8;

    /// <summary>By the number of draws, which is the same for thousands of sites.</summary>
    private static readonly ConcurrentDictionary<int, double[]> NormalScoreTables = new();

    private readonly int chains;
    private readonly int chainLength;
    private readonly int halfLength;

    /// <summary>The first and second half of each chain in turn.</summary>
    private readonly double[] split;

    /// <summary>The split draws in ascending order.</summary>
    private readonly double[] sorted;

    /// <summary>Where in <see cref="split"/> each sorted draw came from.</summary>
    private readonly int[] order;

    /// <summary>The draws' distances from their median, in ascending order.</summary>
    private readonly double[] folded;

    /// <summary>Where in <see cref="split"/> each distance came from.</summary>
    private readonly int[] foldedOrder;

    private readonly RadixSort sort;
    private readonly double[] normalScores;

    /// <summary>Each transformation of the split draws is written here in turn, to be measured.</summary>
    private readonly HalfChains transformed;

    /// <summary>Needs at least 12 draws per chain.</summary>
    public Diagnostics(int chains, int drawsPerChain)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(drawsPerChain, FewestDrawsPerChain);
        this.chains = chains;
        chainLength = drawsPerChain;
        halfLength = drawsPerChain / 2;

        var total = 2 * chains * halfLength;
        split = new double[total];
        sorted = new double[total];
        order = new int[total];
        folded = new double[total];
        foldedOrder = new int[total];
        sort = new RadixSort(total);
        normalScores = NormalScoreTables.GetOrAdd(total, NormalScores);
        transformed = new HalfChains(2 * chains, halfLength);
    }

    /// <summary><paramref name="draws"/> holds the chains one after another.</summary>
    public Convergence Of(ReadOnlySpan<double> draws)
    {
        Split(draws);
        sort.Sort(split, sorted, order);

        // The ranks of the draws show whether the chains agree on the centre.
        RankNormalise(sorted, order);
        var bulk = transformed.Centre();
        var essBulk = transformed.EffectiveSize(bulk);

        // The ranks of their distances from the median show whether they agree on the spread.
        var ascending = AllAscending(draws);
        Fold(SortedArrayStatistics.Median(ascending));
        RankNormalise(folded, foldedOrder);
        var spread = transformed.Centre();

        var rhat = Math.Max(bulk.Rhat(), spread.Rhat());
        var essTail = Math.Min(QuantileEss(ascending, LowerQuantile), QuantileEss(ascending, UpperQuantile));
        return new Convergence(rhat, essBulk, essTail);
    }

    /// <summary>Indexed by twice the zero-based rank, since ties share a rank that may end in a half.</summary>
    private static double[] NormalScores(int total)
    {
        var scores = new double[2 * total];
        for (var i = 0; i < scores.Length - 1; i++)
        {
            var rank = i / 2.0 + 1;
            scores[i] = Normal.InvCDF(0, 1, (rank - RankOffset) / (total + (1 - 2 * RankOffset)));
        }

        return scores;
    }

    private void Split(ReadOnlySpan<double> draws)
    {
        for (var chain = 0; chain < chains; chain++)
        {
            var whole = draws.Slice(chain * chainLength, chainLength);
            whole[..halfLength].CopyTo(split.AsSpan(2 * chain * halfLength));
            whole[^halfLength..].CopyTo(split.AsSpan((2 * chain + 1) * halfLength));
        }
    }

    /// <summary>An odd chain's middle draw is in neither half, but it counts towards the quantiles.</summary>
    private double[] AllAscending(ReadOnlySpan<double> draws)
    {
        if (draws.Length == sorted.Length)
        {
            return sorted;
        }

        var all = draws.ToArray();
        Array.Sort(all);
        return all;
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
            var isNoneAbove = above == sorted.Length;
            int nearest;
            if (isNoneAbove || (below >= 0 && median - sorted[below] < sorted[above] - median))
            {
                nearest = below;
                below--;
            }
            else
            {
                nearest = above;
                above++;
            }

            folded[i] = Math.Abs(sorted[nearest] - median);
            foldedOrder[i] = order[nearest];
        }
    }

    /// <summary>Puts the normal score of each value's rank at its position. Ties share their mean rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RankNormalise(double[] ascending, int[] positions)
    {
        var scores = transformed.Values;
        var first = 0;
        while (first < ascending.Length)
        {
            var last = first;
            while (last + 1 < ascending.Length && ascending[last + 1] == ascending[first])
            {
                last++;
            }

            for (var i = first; i <= last; i++)
            {
                scores[positions[i]] = normalScores[first + last];
            }

            first = last + 1;
        }
    }

    /// <summary>A quantile's effective sample size is that of the indicator of lying at or below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double QuantileEss(double[] ascending, double probability)
    {
        var position = (ascending.Length - 1) * probability;
        var quantile = ascending[(int)position];
        var indicators = transformed.Values;
        for (var i = 0; i < indicators.Length; i++)
        {
            indicators[i] = split[i] <= quantile ? 1 : 0;
        }

        return transformed.EffectiveSize(transformed.Centre());
    }
}
