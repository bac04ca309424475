using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace RoadRisk.Models.Scoring;

/// <summary>
/// A predictive distribution of a count: a mixture of negative binomials with one size, or of Poissons where that is infinite.
/// </summary>
internal sealed class CountDistribution
{
    /// <summary>Probabilities are tabulated below this count. A quantile beyond it is reported as this count.</summary>
    public const int Ceiling = 2_000_000;

    private const double Negligible = 1e-15;

    /// <summary>A Poisson's square root has a standard deviation of ½, so bins this narrow lose 0.03% of its variance.</summary>
    private const int BinsPerUnitRoot = 32;

    private readonly (double Mean, double Weight)[] components;
    private readonly double size;

    /// <summary>P(count > k), summed from the far tail so that small values keep their digits.</summary>
    private readonly double[] survival;

    private CountDistribution((double Mean, double Weight)[] components, double size)
    {
        (this.components, this.size) = (components, size);
        foreach (var (mean, weight) in components)
        {
            Mean += mean * weight;
        }

        survival = Tabulate();
    }

    public double Mean { get; }

    public static CountDistribution FromMeanAndSize(double mean, double size) => new([(mean, 1)], size);

    /// <summary>The equal mixture over posterior draws of the mean. Draws that lie very close together are merged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CountDistribution FromMeanDrawsAndSize(ReadOnlySpan<double> means, double size)
    {
        double lowest = Ceiling, highest = 0;
        foreach (var mean in means)
        {
            (lowest, highest) = (mean < lowest ? mean : lowest, mean > highest ? mean : highest);
        }

        var firstBin = Bin(lowest);
        var bins = new (double Sum, double Count)[Bin(highest) - firstBin + 1];
        foreach (var mean in means)
        {
            ref var bin = ref bins[Bin(mean) - firstBin];
            bin = (bin.Sum + mean, bin.Count + 1);
        }

        var filled = 0;
        foreach (var (sum, count) in bins)
        {
            if (count > 0)
            {
                bins[filled++] = (sum / count, count / means.Length);
            }
        }

        return new CountDistribution(bins[..filled], size);
    }

    /// <summary>The log probability of a count under one negative binomial, or a Poisson if <paramref name="size"/> is infinite.</summary>
    public static double LogProbability(int count, double mean, double size) => LogCoefficient(count, size) + LogKernel(count, mean, size);

    /// <summary>The part of the log probability that does not depend on the mean.</summary>
    public static double LogCoefficient(int count, double size)
    {
        var rising = 0.0;
        if (count > 16 && double.IsFinite(size))
        {
            rising = SpecialFunctions.GammaLn(size + count) - SpecialFunctions.GammaLn(size) - count * Math.Log(size);
        }
        else if (count > 1 && double.IsFinite(size))
        {
            var product = 1.0;
            for (var k = 1; k < count; k++)
            {
                product *= 1 + k / size;
            }

            rising = Math.Log(product);
        }

        return rising - SpecialFunctions.FactorialLn(count);
    }

    public static double LogKernel(int count, double mean, double size) =>
        (count > 0 ? count * Math.Log(mean) : 0) - (double.IsFinite(size) ? (size + count) * Math.Log(1 + mean / size) : mean);

    /// <summary>Exact far into the tails, where the table has nothing.</summary>
    public double LogProbability(int count)
    {
        var terms = Array.ConvertAll(components, component => Math.Log(component.Weight) + LogKernel(count, component.Mean, size));
        var peak = terms.Max();
        return double.IsNegativeInfinity(peak) ? peak : LogCoefficient(count, size) + peak + Math.Log(terms.Sum(term => Math.Exp(term - peak)));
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

    /// <summary>The continuous ranked probability score: the squared distance between the forecast's CDF and the outcome's.</summary>
    public double Crps(int observed)
    {
        double sum = Math.Max(0, observed - survival.Length);
        for (var k = 0; k < survival.Length; k++)
        {
            var gap = k < observed ? 1 - survival[k] : survival[k];
            sum += gap * gap;
        }

        return sum;
    }

    /// <summary>The probability integral transform, spread over the CDF's jump by <paramref name="uniform"/> (Czado et al. 2009).</summary>
    public double RandomisedPit(int observed, double uniform) =>
        1 - double.Lerp(ProbabilityAbove(observed - 1), ProbabilityAbove(observed), uniform);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Bin(double mean) => (int)(Math.Sqrt(mean < Ceiling ? mean : Ceiling) * BinsPerUnitRoot);

    /// <summary>Adds up each component by the recurrence P(k + 1) / P(k) = (q k + (1 − q) mean) / (k + 1), outwards from its mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Tabulate()
    {
        var (mass, length, total) = (new double[64], 1, 0.0);
        foreach (var (mean, weight) in components)
        {
            var q = mean / (mean + size);
            var (start, intercept) = ((int)Math.Min(mean, Ceiling - 1), mean * (1 - q));
            var atStart = weight * Math.Exp(LogProbability(start, mean, size));
            var probability = atStart;
            for (var k = start; k < Ceiling && (k == start || probability > Negligible); k++)
            {
                if (k >= mass.Length)
                {
                    Array.Resize(ref mass, Math.Min(2 * k, Ceiling));
                }

                mass[k] += probability;
                total += probability;
                length = Math.Max(length, k + 1);
                probability *= (q * k + intercept) / (k + 1);
            }

            probability = atStart;
            for (var k = start - 1; k >= 0 && probability > Negligible; k--)
            {
                probability *= (k + 1) / (q * k + intercept);
                mass[k] += probability;
                total += probability;
            }
        }

        var above = length == Ceiling ? Math.Max(0, 1 - total) : 0;
        for (var k = length - 1; k >= 0; k--)
        {
            (mass[k], above) = (Math.Min(above, 1), above + mass[k]);
        }

        return mass[..length];
    }
}
