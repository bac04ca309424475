using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// One site's posterior when each year's Poisson likelihood is raised to the power discount^(years ago).
/// Given the trend b, the effect a is gamma with <see cref="Shape"/> and <see cref="Rate"/>, so only b needs sampling.
/// </summary>
internal sealed class FadedPosterior : ISpikeAndSlabTarget
{
    /// <summary>Five-point Gauss–Hermite nodes for a standard normal, with log(weight) + node² / 2.</summary>
    private static readonly (double Node, double LogWeight)[] Quadrature =
        [.. new[] { (0, 8.0 / 15), (-1.3556261799742659, 0.2220759220056126), (1.3556261799742659, 0.2220759220056126), (-2.8569700138728056, 0.011257411327720693), (2.8569700138728056, 0.011257411327720693) }
            .Select(((double Node, double Weight) point) => (point.Node, Math.Log(point.Weight) + point.Node * point.Node / 2))];

    private readonly double dispersion, countTimesAge;

    /// <summary>The APM's discounted mean, by years ago.</summary>
    private readonly double[] exposure;

    /// <summary>Uses the counts up to the year at index <paramref name="origin"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FadedPosterior(SiteHistory site, int origin, double dispersion, Fading fading)
    {
        (this.dispersion, Shape, exposure) = (dispersion, dispersion, new double[origin + 1]);
        var weight = 1.0;
        for (var ago = 0; ago <= origin; ago++, weight *= fading.Discount)
        {
            if (site.Counts[origin - ago] is { } count)
            {
                Years++;
                Shape += weight * count;
                countTimesAge += weight * count * ago;
                exposure[ago] = weight * site.Expected[origin - ago];
            }
        }

        (SlabShare, SlabSd) = (Years > 1 ? fading.TrendShare : 0, fading.TrendSd);
    }

    /// <summary>How many years have a count.</summary>
    public int Years { get; }

    public double Shape { get; }

    public double SlabShare { get; }

    public double SlabSd { get; }

    public (double Centre, double Sd)[] Guess => [Laplace()];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Rate(double trend)
    {
        var (perYear, sum) = (trend == 0 ? 1 : Math.Exp(-trend), 0.0);
        for (var ago = exposure.Length - 1; ago >= 0; ago--)
        {
            sum = sum * perYear + exposure[ago];
        }

        return dispersion + sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogDensity(double[][] points, int count, double[] result)
    {
        for (var i = 0; i < count; i++)
        {
            result[i] = LogLikelihood(points[0][i], Rate(points[0][i]));
        }
    }

    /// <summary>
    /// The posterior as a few weighted points, by adaptive quadrature: the spike, then the slab's nodes. Each has the mean of
    /// a · exp(b · yearsAhead) given its b. <paramref name="points"/> needs room for 6. Returns how many there are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Discretise(int yearsAhead, Span<(double Weight, double Level)> points)
    {
        var flatRate = Rate(0);
        points[0] = (1, Shape / flatRate);
        if (SlabShare == 0)
        {
            return 1;
        }

        var (mode, sd) = Laplace();
        var (peak, logOdds) = (0.0, Math.Log(SlabShare / (1 - SlabShare) * sd / SlabSd) - LogLikelihood(0, flatRate));
        points[0].Weight = 0;
        for (var i = 0; i < Quadrature.Length; i++)
        {
            var trend = mode + sd * Quadrature[i].Node;
            var rate = Rate(trend);
            var logWeight = logOdds + Quadrature[i].LogWeight + LogLikelihood(trend, rate) - trend * trend / (2 * SlabSd * SlabSd);
            points[i + 1] = (logWeight, Shape / rate * Math.Exp(trend * yearsAhead));
            peak = Math.Max(peak, logWeight);
        }

        var used = points[..(Quadrature.Length + 1)];
        var total = 0.0;
        foreach (ref var point in used)
        {
            total += point.Weight = Math.Exp(point.Weight - peak);
        }

        foreach (ref var point in used)
        {
            point.Weight /= total;
        }

        return used.Length;
    }

    private double LogLikelihood(double trend, double rate) => -trend * countTimesAge - Shape * Math.Log(rate);

    /// <summary>The slab's mode and curvature by Newton's method. Its log density is concave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Mode, double Sd) Laplace()
    {
        var (trend, precision, priorPrecision) = (0.0, 0.0, 1 / (SlabSd * SlabSd));
        for (var iteration = 0; iteration < 50; iteration++)
        {
            double perYear = Math.Exp(-trend), growth = 1, rate = dispersion, first = 0, second = 0;
            for (var ago = 0; ago < exposure.Length; ago++, growth *= perYear)
            {
                var term = exposure[ago] * growth;
                (rate, first, second) = (rate + term, first + term * ago, second + term * ago * ago);
            }

            var meanAge = first / rate;
            precision = priorPrecision + Shape * Math.Max(0, second / rate - meanAge * meanAge);
            var step = (Shape * meanAge - countTimesAge - trend * priorPrecision) / precision;
            trend += Math.Clamp(step, -0.25, 0.25);
            if (step * step * precision < 0.01)
            {
                break;
            }
        }

        return (trend, 1 / Math.Sqrt(precision));
    }
}
