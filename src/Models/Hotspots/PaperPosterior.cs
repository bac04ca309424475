using System.Numerics;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;
using static RoadRisk.Models.Algebra.Lanes;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// One site's posterior in Fawcett et al. (2017), section 2.1, in the coordinates (b, a^power, ∛τ). Those roots make
/// gamma-like posteriors nearly normal (Wilson–Hilferty). Here a is called the effect, b the trend and τ the fade.
/// </summary>
/// <remarks>
/// A count y from s years ago is negative binomial with mean λ and variance λc, where c = exp(sτ). Up to a constant its
/// probability is c^(−λ/(c−1)) Π(k &lt; y) (λ/c + k(1 − 1/c)), so a site's whole likelihood needs one logarithm, not
/// two gamma functions a year.
/// </remarks>
internal sealed class PaperPosterior : ISpikeAndSlabTarget
{
    /// <summary>The paper's prior probability that b is not 0.</summary>
    public const double TrendShare = 0.5;

    /// <summary>The 0.1 of the paper's N(0, 0.1) for b. Reading it as a variance reproduces its Table 2.</summary>
    public const double TrendVariance = 0.1;

    // The paper's prior for τ is Gamma(2, 20), whose mean is 0.1.
    public const double FadeShape = 2;
    public const double FadeRate = 20;

    /// <summary>Below this τ the likelihood loses its digits. The prior has 2e-12 of its mass there.</summary>
    private const double SmallestFade = 1e-7;

    /// <summary>Larger counts take their first few factors exactly and the rest by Stirling's series.</summary>
    private const int LargestDirectCount = 40;

    /// <summary>Enough to bring the argument of <see cref="LogGamma"/> to where it is accurate.</summary>
    private const int FactorsBeforeStirling = 8;

    /// <summary>How many factors may be multiplied before the product could leave the range of a double.</summary>
    private const int FactorsPerLogarithm = 48;

    private const double CubeRoot = 1.0 / 3;

    /// <summary>Stands for a count that is not known.</summary>
    private const int Unknown = -1;

    /// <summary>The guess at the spread of a's root is this much wider than the gamma's, to be generous.</summary>
    private const double EffectGuessInflation = 1.3;

    /// <summary>That spread is at most this share of the centre, so that most proposals stay above zero.</summary>
    private const double WidestEffectGuess = 0.4;

    /// <summary>The mean and standard deviation of ∛τ under its prior.</summary>
    private static readonly (double Centre, double Sd) FadeRootGuess = (0.44, 0.11);

    private readonly double dispersion;

    /// <summary>The power of a that the sampler moves in.</summary>
    private readonly double power;

    /// <summary>The APM's mean at the origin, or 0 if the count there is unknown.</summary>
    private readonly double expectedNow;

    /// <summary>Earlier years, most recent first.</summary>
    private readonly PastYear[] past;

    /// <summary>The coefficient of log a, from the prior, the origin's count and each product's first factor.</summary>
    private readonly double effectShape;

    /// <summary>The coefficient of −(b + τ), from each product's first factor.</summary>
    private readonly double yearsAgoSum;

    public PaperPosterior(SiteHistory site, double dispersion)
    {
        var origin = site.Origin();
        var countNow = site.Counts[origin];
        this.dispersion = dispersion;
        expectedNow = countNow is null ? 0 : site.Expected[origin];
        effectShape = dispersion + (countNow ?? 0);

        past = new PastYear[origin];
        for (var ago = 1; ago <= origin; ago++)
        {
            var count = site.Counts[origin - ago] ?? Unknown;
            past[ago - 1] = new PastYear(count, site.Expected[origin - ago]);
            if (count > 0)
            {
                effectShape++;
                yearsAgoSum += ago;
            }
        }

        // One year says nothing about a trend, so the paper sets b to 0.
        var knownYears = site.Counts.Count(count => count is not null);
        SlabShare = knownYears > 1 ? TrendShare : 0;

        // Near zero the density of a^power goes as its (shape / power − 1)th power, which must stay bounded.
        power = Math.Min(CubeRoot, effectShape / 2);
        Guess = GuessCoordinates(countNow ?? 0);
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
        for (var i = 0; i < densities.Length; i++)
        {
            // Lanes cannot branch, so those outside the support are computed from their mirror images and then masked.
            var density = LogDensityInside(trends[i], Vector.Abs(effectRoots[i]), Vector.Abs(fadeRoots[i]));
            var hasEffect = Vector.GreaterThan(effectRoots[i], Vector<double>.Zero);
            var hasFade = Vector.GreaterThan(fadeRoots[i], All(Math.Cbrt(SmallestFade)));
            densities[i] = Vector.ConditionalSelect(hasEffect & hasFade, density, All(double.NegativeInfinity));
        }
    }

    /// <summary>Turns the sampler's coordinates back into a, b and τ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SiteDraws ToDraws(double[][] points)
    {
        var count = points[0].Length;
        var draws = new SiteDraws(Effect: new float[count], Trend: new float[count], FadeRate: new float[count]);
        for (var i = 0; i < count; i++)
        {
            var effectRoot = points[1][i];
            var fadeRoot = points[2][i];
            var effect = power == CubeRoot ? effectRoot * effectRoot * effectRoot : Math.Pow(effectRoot, 1 / power);
            draws.Trend[i] = (float)points[0][i];
            draws.Effect[i] = (float)effect;
            draws.FadeRate[i] = (float)(fadeRoot * fadeRoot * fadeRoot);
        }

        return draws;
    }

    /// <summary>Stirling's series without its constant, good to 3e-10 from 8 upwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> LogGamma(Vector<double> x)
    {
        var inverse = Vector<double>.One / x;
        var squared = inverse * inverse;
        var correction = inverse * (All(1.0 / 12) - squared * (All(1.0 / 360) - squared * (1.0 / 1260)));
        return (x - All(0.5)) * Log(x) - x + correction;
    }

    /// <summary>From the conjugate posterior that a would have with no trend, and with τ at its prior mean.</summary>
    private (double Centre, double Sd)[] GuessCoordinates(int countNow)
    {
        double observed = countNow;
        var expected = expectedNow;
        var trendInformation = 0.0;
        for (var ago = 1; ago <= past.Length; ago++)
        {
            var year = past[ago - 1];
            if (year.Count != Unknown)
            {
                // What the count is worth beside a Poisson one.
                var worth = Math.Exp(-ago * FadeShape / FadeRate);
                observed += worth * year.Count;
                expected += worth * year.Expected;
                trendInformation += worth * year.Count * ago * ago;
            }
        }

        // Since a is unknown too, evenly spread years leave b about a quarter of that information.
        var trendSd = 1 / Math.Sqrt(1 / TrendVariance + trendInformation / 4);

        var shape = dispersion + observed;
        var effectRoot = Math.Pow(shape / (dispersion + expected), power);
        var relativeSd = Math.Min(WidestEffectGuess, EffectGuessInflation * power / Math.Sqrt(shape));
        return [(0, trendSd), (effectRoot, effectRoot * relativeSd), FadeRootGuess];
    }

    /// <summary>The log density of a vector of points whose roots are positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> LogDensityInside(Vector<double> trend, Vector<double> effectRoot, Vector<double> fadeRoot)
    {
        var logEffect = Log(effectRoot) * (1 / power);
        var effect = power == CubeRoot ? effectRoot * effectRoot * effectRoot : Exp(logEffect);
        var fade = fadeRoot * fadeRoot * fadeRoot;

        // The gamma priors with their Jacobians, the Poisson count at the origin, and each product's first factor.
        var sum =
            logEffect * (effectShape - power)
            - effect * (dispersion + expectedNow)
            - fade * FadeRate
            - (trend + fade) * yearsAgoSum;
        var product = fade * fadeRoot * fadeRoot;
        return WithPastYears(sum, product, trend, effect, fade);
    }

    /// <summary>
    /// The log density, from its part so far and the earlier years' counts. It is carried as sum + log(product), so
    /// that a factor costs a multiplication and not a logarithm.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> WithPastYears(
        Vector<double> sum,
        Vector<double> product,
        Vector<double> trend,
        Vector<double> effect,
        Vector<double> fade
    )
    {
        var keptPerYear = Exp(-fade);
        var trendPerYear = Exp(-trend);

        // In the terms of the remarks above, kept is 1/c, and λ is the level times the APM's mean.
        var kept = Vector<double>.One;
        var level = effect;
        var factorsInProduct = 0;
        for (var ago = 1; ago <= past.Length; ago++)
        {
            kept *= keptPerYear;
            level *= trendPerYear;
            var (count, expected) = past[ago - 1];
            if (count == Unknown)
            {
                continue;
            }

            var factor = level * kept * expected;
            var lost = Vector<double>.One - kept;
            var size = factor / lost;
            sum -= size * fade * ago;

            var direct = count <= LargestDirectCount ? count : FactorsBeforeStirling;
            if (factorsInProduct + direct > FactorsPerLogarithm)
            {
                sum += Log(product);
                product = Vector<double>.One;
                factorsInProduct = 0;
            }

            factorsInProduct += direct;
            for (var k = 1; k < direct; k++)
            {
                factor += lost;
                product *= factor;
            }

            if (direct < count)
            {
                sum += LogGamma(size + All(count)) - LogGamma(size + All(direct)) + Log(lost) * (count - direct);
            }
        }

        return sum + Log(product);
    }

    /// <param name="Count">It may be <see cref="Unknown"/>.</param>
    private readonly record struct PastYear(int Count, double Expected);
}
