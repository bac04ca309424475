using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace RoadRisk.Models.Scoring;

/// <summary>
/// A predictive distribution of a count: a mixture of negative binomials with one size, or of Poissons where that is
/// infinite.
/// </summary>
internal sealed class CountDistribution
{
    /// <summary>Probabilities are tabulated below this count. A quantile beyond it is reported as this count.</summary>
    public const int Ceiling = 2_000_000;

    /// <summary>A component's tails are tabulated down to this probability, near the rounding error of 1.</summary>
    private const double Negligible = 1e-15;

    /// <summary>
    /// A Poisson's square root has a standard deviation of ½, so bins this narrow lose 0.03% of its variance.
    /// </summary>
    private const int BinsPerUnitRoot = 32;

    /// <summary>Up to this count a short product takes the place of two gamma functions, which cost more.</summary>
    private const int LargestDirectCount = 16;

    /// <summary>Room for the counts of most sites. The table grows for the others.</summary>
    private const int FirstTableLength = 64;

    private readonly Component[] components;
    private readonly double size;

    /// <summary>P(count > k), summed from the far tail so that small values keep their digits.</summary>
    private readonly double[] survival;

    private CountDistribution(Component[] components, double size)
    {
        this.components = components;
        this.size = size;
        foreach (var component in components)
        {
            Mean += component.Mean * component.Weight;
        }

        survival = TabulateSurvival();
    }

    public double Mean { get; }

    public static CountDistribution FromMeanAndSize(double mean, double size) =>
        new([new Component(mean, Weight: 1)], size);

    /// <summary>
    /// The equal mixture over posterior draws of the mean. Draws that lie very close together are merged.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CountDistribution FromMeanDrawsAndSize(ReadOnlySpan<double> means, double size)
    {
        var bins = SortIntoBins(means);
        var components = new Component[bins.Length];
        var filled = 0;
        foreach (var bin in bins)
        {
            if (bin.Count > 0)
            {
                components[filled] = new Component(Mean: bin.Sum / bin.Count, Weight: (double)bin.Count / means.Length);
                filled++;
            }
        }

        return new CountDistribution(components[..filled], size);
    }

    /// <summary>
    /// The log probability of a count under one negative binomial, or a Poisson if <paramref name="size"/> is infinite.
    /// </summary>
    public static double LogProbability(int count, double mean, double size) =>
        LogCoefficient(count, size) + LogKernel(count, mean, size);

    /// <summary>The part of the log probability that does not depend on the mean.</summary>
    public static double LogCoefficient(int count, double size) =>
        LogRisingRatio(count, size) - SpecialFunctions.FactorialLn(count);

    /// <summary>The part of the log probability that depends on the mean.</summary>
    public static double LogKernel(int count, double mean, double size)
    {
        var logPower = count > 0 ? count * Math.Log(mean) : 0;
        var decay = double.IsFinite(size) ? (size + count) * Math.Log(1 + mean / size) : mean;
        return logPower - decay;
    }

    /// <summary>Exact far into the tails, where the table has nothing.</summary>
    public double LogProbability(int count)
    {
        double LogTerm(Component component) => Math.Log(component.Weight) + LogKernel(count, component.Mean, size);

        var logTerms = Array.ConvertAll(components, LogTerm);
        var peak = logTerms.Max();
        if (double.IsNegativeInfinity(peak))
        {
            return peak;
        }

        var sumOverPeak = logTerms.Sum(logTerm => Math.Exp(logTerm - peak));
        return LogCoefficient(count, size) + peak + Math.Log(sumOverPeak);
    }

    public double ProbabilityAbove(int count) => count < 0 ? 1 : survival[Math.Min(count, survival.Length - 1)];

    /// <summary>The smallest count whose cumulative probability reaches <paramref name="probability"/>.</summary>
    public int Quantile(double probability)
    {
        var count = 0;
        while (count < survival.Length && survival[count] > 1 - probability)
        {
            count++;
        }

        return count;
    }

    /// <summary>
    /// The continuous ranked probability score: the squared distance between the forecast's CDF and the outcome's.
    /// </summary>
    public double Crps(int observed)
    {
        // Between the table's end and the outcome, the gap is 1 at every count.
        double sum = Math.Max(0, observed - survival.Length);
        for (var k = 0; k < survival.Length; k++)
        {
            var gap = k < observed ? 1 - survival[k] : survival[k];
            sum += gap * gap;
        }

        return sum;
    }

    /// <summary>
    /// The probability integral transform, spread over the CDF's jump by <paramref name="uniform"/> (Czado et al.
    /// 2009).
    /// </summary>
    public double RandomisedPit(int observed, double uniform) =>
        1 - double.Lerp(ProbabilityAbove(observed - 1), ProbabilityAbove(observed), uniform);

    /// <summary>The log of size (size + 1) … (size + count − 1) / size^count, which is 0 for a Poisson.</summary>
    private static double LogRisingRatio(int count, double size)
    {
        if (count <= 1 || !double.IsFinite(size))
        {
            return 0;
        }

        if (count > LargestDirectCount)
        {
            return SpecialFunctions.GammaLn(size + count) - SpecialFunctions.GammaLn(size) - count * Math.Log(size);
        }

        var product = 1.0;
        for (var k = 1; k < count; k++)
        {
            product *= 1 + k / size;
        }

        return Math.Log(product);
    }

    /// <summary>The bins run from that of the lowest mean to that of the highest, and some may be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Bin[] SortIntoBins(ReadOnlySpan<double> means)
    {
        double lowest = Ceiling;
        double highest = 0;
        foreach (var mean in means)
        {
            lowest = mean < lowest ? mean : lowest;
            highest = mean > highest ? mean : highest;
        }

        var firstBin = BinNumber(lowest);
        var bins = new Bin[BinNumber(highest) - firstBin + 1];
        foreach (var mean in means)
        {
            ref var bin = ref bins[BinNumber(mean) - firstBin];
            bin.Sum += mean;
            bin.Count++;
        }

        return bins;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BinNumber(double mean)
    {
        var capped = mean < Ceiling ? mean : Ceiling;
        return (int)(Math.Sqrt(capped) * BinsPerUnitRoot);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] TabulateSurvival()
    {
        var (table, total) = TabulateMasses();

        // A table that reaches the ceiling lacks whatever lies beyond it.
        var above = table.Length == Ceiling ? Math.Max(0, 1 - total) : 0;
        for (var k = table.Length - 1; k >= 0; k--)
        {
            var mass = table[k];
            table[k] = Math.Min(above, 1);
            above += mass;
        }

        return table;
    }

    /// <summary>
    /// The probability of each count. It adds up each component outwards from its mean, by the recurrence
    /// P(k + 1) / P(k) = (slope · k + intercept) / (k + 1).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Masses, double Total) TabulateMasses()
    {
        var masses = new double[FirstTableLength];
        var length = 1;
        var total = 0.0;
        foreach (var (mean, weight) in components)
        {
            var slope = mean / (mean + size);
            var intercept = mean * (1 - slope);
            var start = (int)Math.Min(mean, Ceiling - 1);
            var atStart = weight * Math.Exp(LogProbability(start, mean, size));

            var probability = atStart;
            for (var k = start; k < Ceiling && (k == start || probability > Negligible); k++)
            {
                if (k >= masses.Length)
                {
                    Array.Resize(ref masses, Math.Min(2 * k, Ceiling));
                }

                masses[k] += probability;
                total += probability;
                length = Math.Max(length, k + 1);
                probability *= (slope * k + intercept) / (k + 1);
            }

            probability = atStart;
            for (var k = start - 1; k >= 0 && probability > Negligible; k--)
            {
                probability *= (k + 1) / (slope * k + intercept);
                masses[k] += probability;
                total += probability;
            }
        }

        return (masses[..length], total);
    }

    private readonly record struct Component(double Mean, double Weight);

    /// <summary>Draws of the mean that lie close enough together to be merged.</summary>
    private record struct Bin(double Sum, int Count);
}
