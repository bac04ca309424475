using System.Numerics;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;
using static RoadRisk.Models.Algebra.Lanes;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// One site's posterior in Fawcett et al. (2017), section 2.1, in the coordinates (b, a^power, ∛τ). Those roots make gamma-like
/// posteriors nearly normal (Wilson–Hilferty).
/// </summary>
/// <remarks>
/// A count y from s years ago is negative binomial with mean λ and variance λc, where c = exp(sτ). Up to a constant its
/// probability is c^(−λ/(c−1)) Π(k &lt; y) (λ/c + k(1 − 1/c)), so a site's whole likelihood needs one logarithm, not two gamma
/// functions a year.
/// </remarks>
internal sealed class PaperPosterior : ISpikeAndSlabTarget
{
    public const double TrendShare = 0.5, TrendVariance = 0.1, FadeShape = 2, FadeRate = 20;

    /// <summary>Below this τ the likelihood loses its digits. The prior has 2e-12 of its mass there.</summary>
    private const double SmallestFade = 1e-7;

    /// <summary>Larger counts take their first few factors exactly and the rest by Stirling's series.</summary>
    private const int LargestDirectCount = 40, FactorsBeforeStirling = 8;

    /// <summary>How many factors may be multiplied before the product could leave the range of a double.</summary>
    private const int FactorsPerLogarithm = 48;

    private readonly double dispersion, power, expectedNow;

    /// <summary>Earlier years, most recent first. A count of −1 is unknown.</summary>
    private readonly (int Count, double Expected)[] past;

    /// <summary>The coefficients of log a and of −(b + τ), from the prior and the first factor of each product.</summary>
    private readonly double effectShape, yearsAgoSum;

    public PaperPosterior(SiteHistory site, double dispersion)
    {
        var origin = site.Origin();
        var countNow = site.Counts[origin];
        (this.dispersion, expectedNow, effectShape) = (dispersion, countNow is null ? 0 : site.Expected[origin], dispersion + (countNow ?? 0));
        var (years, observed, expected, spread) = (countNow is null ? 0 : 1, (double)(countNow ?? 0), expectedNow, 0.0);
        past = new (int, double)[origin];
        for (var ago = 1; ago <= origin; ago++)
        {
            var (count, mean) = past[ago - 1] = (site.Counts[origin - ago] ?? -1, site.Expected[origin - ago]);
            if (count >= 0)
            {
                // What the count is worth beside a Poisson one, at the prior mean of τ.
                var worth = Math.Exp(-ago * FadeShape / FadeRate);
                (years, observed, expected, spread) = (years + 1, observed + worth * count, expected + worth * mean, spread + worth * count * ago * ago);
                (effectShape, yearsAgoSum) = count > 0 ? (effectShape + 1, yearsAgoSum + ago) : (effectShape, yearsAgoSum);
            }
        }

        // One year says nothing about a trend, so the paper sets b to 0.
        SlabShare = years > 1 ? TrendShare : 0;

        // Near zero the density of a^power goes as its (shape / power − 1)th power, which must stay bounded.
        power = Math.Min(1.0 / 3, effectShape / 2);
        var shape = dispersion + observed;
        var effect = Math.Pow(shape / (dispersion + expected), power);
        Guess =
        [
            (0, 1 / Math.Sqrt(1 / TrendVariance + spread / 4)),
            (effect, effect * Math.Min(0.4, 1.3 * power / Math.Sqrt(shape))),
            (0.44, 0.11),
        ];
    }

    public double SlabShare { get; }

    public double SlabSd => Math.Sqrt(TrendVariance);

    public (double Centre, double Sd)[] Guess { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogDensity(double[][] points, int count, double[] result)
    {
        var trends = Of(points[0], count);
        var effectRoots = Of(points[1], count);
        var fadeRoots = Of(points[2], count);
        var densities = Of(result, count);
        var one = Vector<double>.One;
        for (var i = 0; i < densities.Length; i++)
        {
            var (trend, effectRoot, fadeRoot) = (trends[i], Vector.Abs(effectRoots[i]), Vector.Abs(fadeRoots[i]));
            var logEffect = Log(effectRoot) * (1 / power);
            var effect = Effect(effectRoot, logEffect);
            var fade = fadeRoot * fadeRoot * fadeRoot;
            var (keptPerYear, trendPerYear) = (Exp(-fade), Exp(-trend));

            // The gamma priors with their Jacobians, and the Poisson count at the origin.
            var sum = logEffect * (effectShape - power) - effect * (dispersion + expectedNow) - fade * FadeRate - (trend + fade) * yearsAgoSum;
            var product = fade * fadeRoot * fadeRoot;

            var (kept, level, factors) = (one, effect, 0);
            for (var ago = 1; ago <= past.Length; ago++)
            {
                kept *= keptPerYear;
                level *= trendPerYear;
                var (observed, expected) = past[ago - 1];
                if (observed < 0)
                {
                    continue;
                }

                var (factor, lost) = (level * kept * expected, one - kept);
                var size = factor / lost;
                sum -= size * fade * ago;
                var direct = observed <= LargestDirectCount ? observed : FactorsBeforeStirling;
                if ((factors += direct) > FactorsPerLogarithm)
                {
                    (sum, product, factors) = (sum + Log(product), one, direct);
                }

                for (var k = 1; k < direct; k++)
                {
                    factor += lost;
                    product *= factor;
                }

                if (direct < observed)
                {
                    sum += LogGamma(size + All(observed)) - LogGamma(size + All(direct)) + Log(lost) * (observed - direct);
                }
            }

            var inside = Vector.GreaterThan(effectRoots[i], Vector<double>.Zero) & Vector.GreaterThan(fadeRoots[i], All(Math.Cbrt(SmallestFade)));
            densities[i] = Vector.ConditionalSelect(inside, sum + Log(product), All(double.NegativeInfinity));
        }
    }

    /// <summary>Turns the sampler's coordinates back into a, b and τ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SiteDraws ToDraws(double[][] points)
    {
        var draws = new SiteDraws(new float[points[0].Length], new float[points[0].Length], new float[points[0].Length]);
        for (var i = 0; i < draws.Effect.Length; i++)
        {
            var (effectRoot, fadeRoot) = (points[1][i], points[2][i]);
            draws.Trend[i] = (float)points[0][i];
            draws.Effect[i] = (float)(power == 1.0 / 3 ? effectRoot * effectRoot * effectRoot : Math.Pow(effectRoot, 1 / power));
            draws.FadeRate[i] = (float)(fadeRoot * fadeRoot * fadeRoot);
        }

        return draws;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Effect(Vector<double> root, Vector<double> logEffect) => power == 1.0 / 3 ? root * root * root : Exp(logEffect);

    /// <summary>Stirling's series without its constant, good to 3e-10 from 8 upwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> LogGamma(Vector<double> x)
    {
        var inverse = Vector<double>.One / x;
        var squared = inverse * inverse;
        return (x - All(0.5)) * Log(x) - x + inverse * (All(1.0 / 12) - squared * (All(1.0 / 360) - squared * (1.0 / 1260)));
    }
}
