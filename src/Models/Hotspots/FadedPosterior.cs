using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// One site's posterior when each year's Poisson likelihood is raised to the power discount^(years ago).
/// Given the trend b, the effect a is gamma with <see cref="Shape"/> and <see cref="Rate"/>, so only b needs sampling.
/// </summary>
internal sealed class FadedPosterior : ISpikeAndSlabTarget
{
    /// <summary>The most points that <see cref="Discretise"/> gives: the spike, and the quadrature's five.</summary>
    public const int MaxPoints = 6;

    private const int MaxNewtonSteps = 50;

    /// <summary>Far from the mode the log density is nearly straight, and a full Newton step would overshoot.</summary>
    private const double LongestNewtonStep = 0.25;

    /// <summary>The square of a step, in standard deviations, that ends the search. A tenth of one is enough.</summary>
    private const double NewtonTolerance = 0.01;

    /// <summary>Five-point Gauss–Hermite quadrature for a standard normal.</summary>
    private static readonly QuadratureNode[] Quadrature =
    [
        QuadratureNode.At(0, weight: 8.0 / 15),
        QuadratureNode.At(-1.3556261799742659, weight: 0.2220759220056126),
        QuadratureNode.At(1.3556261799742659, weight: 0.2220759220056126),
        QuadratureNode.At(-2.8569700138728056, weight: 0.011257411327720693),
        QuadratureNode.At(2.8569700138728056, weight: 0.011257411327720693),
    ];

    private readonly double dispersion;

    /// <summary>The sum of each discounted count times its age in years.</summary>
    private readonly double countTimesAge;

    /// <summary>The APM's discounted mean, by years ago.</summary>
    private readonly double[] exposure;

    /// <summary>Uses the counts up to the year at index <paramref name="origin"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FadedPosterior(SiteHistory site, int origin, double dispersion, Fading fading)
    {
        this.dispersion = dispersion;
        Shape = dispersion;
        exposure = new double[origin + 1];

        var weight = 1.0;
        for (var ago = 0; ago <= origin; ago++)
        {
            if (site.Counts[origin - ago] is { } count)
            {
                Years++;
                Shape += weight * count;
                countTimesAge += weight * count * ago;
                exposure[ago] = weight * site.Expected[origin - ago];
            }

            weight *= fading.Discount;
        }

        // One year says nothing about a trend.
        SlabShare = Years > 1 ? fading.TrendShare : 0;
        SlabSd = fading.TrendSd;
    }

    /// <summary>How many years have a count.</summary>
    public int Years { get; }

    /// <summary>The shape of the effect's gamma: the prior's, plus the discounted counts.</summary>
    public double Shape { get; }

    public double SlabShare { get; }

    public double SlabSd { get; }

    public (double Centre, double Sd)[] Guess => [Laplace()];

    /// <summary>The rate of the effect's gamma: the prior's, plus the exposure of each year under this trend.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Rate(double trend)
    {
        var perYear = trend == 0 ? 1 : Math.Exp(-trend);
        var sum = 0.0;
        for (var ago = exposure.Length - 1; ago >= 0; ago--)
        {
            sum = sum * perYear + exposure[ago];
        }

        return dispersion + sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogDensity(double[][] points, int count, double[] result)
    {
        var trends = points[0];
        for (var i = 0; i < count; i++)
        {
            result[i] = LogLikelihood(trends[i], Rate(trends[i]));
        }
    }

    /// <summary>
    /// The posterior as a few weighted points, by adaptive quadrature: the spike, then the slab's nodes. The level of
    /// each is the mean of a · exp(b · yearsAhead) given its b. Returns how many there are.
    /// </summary>
    /// <param name="points">Needs room for <see cref="MaxPoints"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Discretise(int yearsAhead, Span<(double Weight, double Level)> points)
    {
        var flatRate = Rate(trend: 0);
        var flatLevel = Shape / flatRate;
        if (SlabShare == 0)
        {
            points[0] = (Weight: 1, Level: flatLevel);
            return 1;
        }

        // At first the weights are logarithms, and relative to the spike's.
        points[0] = (Weight: 0, Level: flatLevel);
        var (mode, sd) = Laplace();
        var priorOdds = SlabShare / (1 - SlabShare);
        var logOdds = Math.Log(priorOdds * sd / SlabSd) - LogLikelihood(trend: 0, flatRate);
        for (var i = 0; i < Quadrature.Length; i++)
        {
            var node = Quadrature[i];
            var trend = mode + sd * node.Position;
            var rate = Rate(trend);
            var logPrior = -trend * trend / (2 * SlabSd * SlabSd);
            var logWeight = logOdds + node.LogWeight + LogLikelihood(trend, rate) + logPrior;
            points[i + 1] = (Weight: logWeight, Level: Shape / rate * Math.Exp(trend * yearsAhead));
        }

        NormaliseLogWeights(points[..MaxPoints]);
        return MaxPoints;
    }

    /// <summary>Replaces log weights by weights that sum to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void NormaliseLogWeights(Span<(double Weight, double Level)> points)
    {
        var peak = double.NegativeInfinity;
        foreach (var point in points)
        {
            peak = Math.Max(peak, point.Weight);
        }

        var total = 0.0;
        foreach (ref var point in points)
        {
            point.Weight = Math.Exp(point.Weight - peak);
            total += point.Weight;
        }

        foreach (ref var point in points)
        {
            point.Weight /= total;
        }
    }

    /// <summary>With the effect integrated out, and up to a constant.</summary>
    private double LogLikelihood(double trend, double rate) => -trend * countTimesAge - Shape * Math.Log(rate);

    /// <summary>The slab's mode and curvature by Newton's method. Its log density is concave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Mode, double Sd) Laplace()
    {
        var priorPrecision = 1 / (SlabSd * SlabSd);
        var trend = 0.0;
        var precision = 0.0;
        for (var iteration = 0; iteration < MaxNewtonSteps; iteration++)
        {
            var (meanAge, ageVariance) = AgeMoments(trend);
            var slope = Shape * meanAge - countTimesAge - trend * priorPrecision;
            precision = priorPrecision + Shape * ageVariance;

            var step = slope / precision;
            trend += Math.Clamp(step, -LongestNewtonStep, LongestNewtonStep);
            if (step * step * precision < NewtonTolerance)
            {
                break;
            }
        }

        return (trend, 1 / Math.Sqrt(precision));
    }

    /// <summary>
    /// The moments of the years' ages, each weighted by its part of <see cref="Rate"/>. They give the derivatives of
    /// that rate's logarithm by the trend.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Mean, double Variance) AgeMoments(double trend)
    {
        var perYear = Math.Exp(-trend);
        var growth = 1.0;
        var rate = dispersion;
        var sumOfAges = 0.0;
        var sumOfSquaredAges = 0.0;
        for (var ago = 0; ago < exposure.Length; ago++)
        {
            var part = exposure[ago] * growth;
            rate += part;
            sumOfAges += part * ago;
            sumOfSquaredAges += part * ago * ago;
            growth *= perYear;
        }

        var mean = sumOfAges / rate;
        return (mean, Math.Max(0, sumOfSquaredAges / rate - mean * mean));
    }

    /// <param name="LogWeight">With the normal's own density divided out, so that it can integrate any other.</param>
    private readonly record struct QuadratureNode(double Position, double LogWeight)
    {
        public static QuadratureNode At(double position, double weight) =>
            new(position, Math.Log(weight) + position * position / 2);
    }
}
