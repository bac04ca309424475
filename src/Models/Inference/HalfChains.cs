using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Halves of chains, with the variances and autocorrelations from which <see cref="Diagnostics"/> are made. Comparing
/// halves, not whole chains, also catches a chain that drifts.
/// </summary>
internal sealed class HalfChains(int halves, int halfLength)
{
    /// <summary>A variance no larger than this is rounding error: the values are constant.</summary>
    private const double NegligibleVariance = 1e-20;

    /// <summary>The last few lags rest on too few pairs of draws, so R's posterior package leaves them out.</summary>
    private const int UnusedLags = 5;

    /// <summary>The halves one after another, for the caller to fill in.</summary>
    public double[] Values { get; } = new double[halves * halfLength];

    /// <summary>Subtracts each half's mean from it, and returns the variances within and over all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Variances Centre()
    {
        var sumOfMeans = 0.0;
        var sumOfSquaredMeans = 0.0;
        for (var half = 0; half < halves; half++)
        {
            var values = Values.AsSpan(half * halfLength, halfLength);
            var sum = 0.0;
            foreach (var value in values)
            {
                sum += value;
            }

            var mean = sum / halfLength;
            foreach (ref var value in values)
            {
                value -= mean;
            }

            sumOfMeans += mean;
            sumOfSquaredMeans += mean * mean;
        }

        var between = (sumOfSquaredMeans - sumOfMeans * sumOfMeans / halves) / (halves - 1);
        var meanSquare = Autocovariance(lag: 0);
        return new Variances(Within: meanSquare * halfLength / (halfLength - 1), Total: meanSquare + between);
    }

    /// <summary>
    /// By Geyer's initial monotone sequence, which sums pairs of autocorrelations while they are positive, and lets no
    /// pair exceed the one before. Lags are summed directly, not by FFT, because a good chain needs only a few.
    /// </summary>
    /// <param name="variances">What <see cref="Centre"/> has just returned.</param>
    public double EffectiveSize(Variances variances)
    {
        if (!(variances.Total > NegligibleVariance))
        {
            return double.NaN;
        }

        var lag = 0;
        var even = 1.0;
        var odd = Autocorrelation(lag: 1, variances);
        var smallestPair = double.PositiveInfinity;
        var sumOfPairs = 0.0;
        while (lag < halfLength - UnusedLags && even + odd > 0)
        {
            smallestPair = Math.Min(smallestPair, even + odd);
            sumOfPairs += smallestPair;
            lag += 2;
            even = Autocorrelation(lag, variances);
            odd = Autocorrelation(lag + 1, variances);
        }

        // Where draws alternate, the last even lag steadies the estimate, and the floor keeps it below n log₁₀ n.
        var lastEven = even > 0 || even + odd >= 0 ? even : 0;
        var autocorrelationTime = -1 + 2 * sumOfPairs + lastEven;
        var shortestTime = 1 / Math.Log10(Values.Length);
        return Values.Length / Math.Max(autocorrelationTime, shortestTime);
    }

    private double Autocorrelation(int lag, Variances variances) =>
        1 - (variances.Within - Autocovariance(lag)) / variances.Total;

    private double Autocovariance(int lag)
    {
        var sum = 0.0;
        for (var half = 0; half < halves; half++)
        {
            var values = Values.AsSpan(half * halfLength, halfLength);
            sum += Lanes.Dot(values[lag..], values[..^lag]);
        }

        return sum / Values.Length;
    }

    public readonly record struct Variances(double Within, double Total)
    {
        public double Rhat() => Math.Sqrt(Total / Within);
    }
}
