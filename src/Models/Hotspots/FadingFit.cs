using System.Runtime.CompilerServices;
using MathNet.Numerics;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>Learns <see cref="Fading"/> by forecasting each fitted year from the years before it.</summary>
internal sealed class FadingFit
{
    /// <summary>A few numbers need no more sites or years than these. The search over trends costs ten times as much per site.</summary>
    private const int MaxSites = 20_000, MaxSitesForTrends = 2_500, MaxTargetYears = 10;

    /// <summary>
    /// Weak normal priors, which matter only in small studies, on the logit of the discount, the log of the shock variance,
    /// the logit of the trend share and the log of the trends' standard deviation.
    /// </summary>
    private static readonly (double Mean, double Sd) DiscountPrior = (1, 2), ShockPrior = (-4, 2.5), SharePrior = (-1, 2), TrendPrior = (-2.3, 1);

    private readonly SiteHistory[] sites;
    private readonly double dispersion;

    private FadingFit(SiteHistory[] sites, int atMost, double dispersion)
    {
        // A fixed pseudo-random sample: the same for any seed and row order, and unrelated to how sites are numbered.
        this.sites = sites.Length <= atMost ? sites : [.. sites.OrderBy(site => new RandomStream(0, site.Id, 0).Uniform()).Take(atMost)];
        this.dispersion = dispersion;
    }

    /// <summary>Where no site has two years there is nothing to learn from, and the result is classical empirical Bayes.</summary>
    public static Fading Learn(SiteHistory[] sites, double dispersion)
    {
        var fit = new FadingFit(sites, MaxSites, dispersion);
        if (fit.Score(Fading.None, 1).Forecasts == 0)
        {
            return Fading.None;
        }

        // The discount is fitted first and alone, so that it serves the forecast's mean; the shock then only widens the interval.
        var discount = fit.Optimise([DiscountPrior], x => Fading.None with { Discount = SpecialFunctions.Logistic(x[0]) }, 1);
        var fading = fit.WithShock(discount, 1);
        fading = new FadingFit(fit.sites, MaxSitesForTrends, dispersion).WithTrendsIfBetter(fading);

        // Further years get their own shocks, which never shrink, and grow in proportion beyond the span of the data.
        for (var yearsAhead = 2; yearsAhead <= sites[0].Horizon(); yearsAhead++)
        {
            var previous = fading.ShockVariances[^1];
            var shock = fit.Score(Fading.None, yearsAhead).Forecasts > 0
                ? fit.WithShock(fading, yearsAhead).ShockVariances[^1]
                : previous * yearsAhead / (yearsAhead - 1);
            fading = fading with { ShockVariances = [.. fading.ShockVariances, Math.Max(shock, previous)] };
        }

        return fading;
    }

    private Fading WithShock(Fading fading, int yearsAhead) =>
        Optimise([ShockPrior], x => fading with { ShockVariances = [.. fading.ShockVariances, Math.Exp(x[0])] }, yearsAhead);

    /// <summary>
    /// Trends must earn their two parameters by BIC and also lower the squared error. Likelihood alone is not enough: one-off steps
    /// look like steep trends, and extending those raises the likelihood a little while making the worst errors much worse.
    /// </summary>
    private Fading WithTrendsIfBetter(Fading flat)
    {
        var trending = Optimise(
            [DiscountPrior, ShockPrior, SharePrior, TrendPrior],
            x => new Fading(SpecialFunctions.Logistic(x[0]), SpecialFunctions.Logistic(x[2]), Math.Exp(x[3]), [Math.Exp(x[1])]),
            1);
        var fair = Optimise([DiscountPrior, ShockPrior], x => new Fading(SpecialFunctions.Logistic(x[0]), 0, 0, [Math.Exp(x[1])]), 1);
        var with = Score(trending, 1);
        var earned = with.LogLikelihood - Score(fair, 1).LogLikelihood > Math.Log(Math.Max(with.Forecasts, 8));
        return earned && with.SquaredError < Score(flat, 1).SquaredError ? trending : flat;
    }

    private Fading Optimise((double Mean, double Sd)[] priors, Func<double[], Fading> build, int yearsAhead) => build(Minimiser.Search(
        x => priors.Select((prior, i) => Math.Pow((x[i] - prior.Mean) / prior.Sd, 2) / 2).Sum() - Score(build(x), yearsAhead).LogLikelihood,
        Array.ConvertAll(priors, prior => prior.Mean),
        tolerance: priors.Length > 2 ? 0.05 : 0.001));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double LogLikelihood, double SquaredError, int Forecasts) Score(Fading fading, int yearsAhead)
    {
        var (logLikelihood, squaredError, forecasts) = (0.0, 0.0, 0);
        Span<(double Weight, double Level)> points = stackalloc (double, double)[6];
        foreach (var site in sites)
        {
            for (var target = Math.Max(yearsAhead, site.Counts.Length - MaxTargetYears); target < site.Counts.Length; target++)
            {
                if (site.Counts[target] is not { } count || new FadedPosterior(site, target - yearsAhead, dispersion, fading) is not { Years: > 0 } posterior)
                {
                    continue;
                }

                var size = fading.ForecastSize(posterior.Shape, yearsAhead);
                var coefficient = CountDistribution.LogCoefficient(count, size);
                var (probability, mean) = (1e-300, 0.0);
                foreach (var (weight, level) in points[..posterior.Discretise(yearsAhead, points)])
                {
                    probability += weight * Math.Exp(coefficient + CountDistribution.LogKernel(count, level * site.Expected[target], size));
                    mean += weight * level * site.Expected[target];
                }

                logLikelihood += Math.Log(probability);
                squaredError += (mean - count) * (mean - count);
                forecasts++;
            }
        }

        return (logLikelihood, squaredError, forecasts);
    }
}
