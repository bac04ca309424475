using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using static MathNet.Numerics.SpecialFunctions;

namespace RoadRisk.Models.Hotspots;

/// <summary>Learns <see cref="Fading"/> by forecasting each fitted year from the years before it.</summary>
internal sealed class FadingFit
{
    // A few numbers need no more sites or years than these.
    private const int MaxSites = 20_000;
    private const int MaxTargetYears = 10;

    /// <summary>The search over trends costs ten times as much per site.</summary>
    private const int MaxSitesForTrends = 2_500;

    /// <summary>A search ends when its log posteriors agree to this.</summary>
    private const double FineTolerance = 0.001;

    /// <summary>The costly search over trends ends sooner.</summary>
    private const double CoarseTolerance = 0.05;

    /// <summary>From 8 forecasts on BIC is stricter than AIC, so fewer are counted as 8.</summary>
    private const int FewestForecastsForBic = 8;

    /// <summary>Added to each count's probability, so that one wild count cannot make the score infinite.</summary>
    private const double SmallestProbability = 1e-300;

    // The priors are weak, and matter only in small studies.

    /// <summary>On the logit of the discount, whose median is then 0.73.</summary>
    private static readonly NormalPrior DiscountPrior = new(Mean: 1, Sd: 2);

    /// <summary>On the log of the shock's variance. At the median, a year's rate varies by 14%.</summary>
    private static readonly NormalPrior ShockPrior = new(Mean: -4, Sd: 2.5);

    /// <summary>On the logit of the share of sites with a trend, whose median is then 27%.</summary>
    private static readonly NormalPrior TrendSharePrior = new(Mean: -1, Sd: 2);

    /// <summary>On the log of the trends' standard deviation, whose median is then 10% a year.</summary>
    private static readonly NormalPrior TrendSdPrior = new(Mean: -2.3, Sd: 1);

    private readonly SiteHistory[] sites;
    private readonly double dispersion;

    private FadingFit(SiteHistory[] sites, int atMost, double dispersion)
    {
        this.sites = sites.Length <= atMost ? sites : Sample(sites, atMost);
        this.dispersion = dispersion;
    }

    /// <summary>
    /// Where no site has two years there is nothing to learn from, and the result is classical empirical Bayes.
    /// </summary>
    public static Fading Learn(SiteHistory[] sites, double dispersion)
    {
        var fit = new FadingFit(sites, MaxSites, dispersion);
        if (!fit.CanScore(yearsAhead: 1))
        {
            return Fading.None;
        }

        // The discount is fitted first and alone, so that it serves the forecast's mean; the shock then only widens
        // the interval.
        var flat = fit.WithShock(fit.BestDiscount(), yearsAhead: 1);
        var fading = new FadingFit(fit.sites, MaxSitesForTrends, dispersion).WithTrendsIfBetter(flat);
        for (var yearsAhead = 2; yearsAhead <= sites[0].Horizon(); yearsAhead++)
        {
            fading = AppendShock(fading, fit.FurtherShock(fading, yearsAhead));
        }

        return fading;
    }

    /// <summary>
    /// A fixed pseudo-random sample: the same for any seed and row order, and unrelated to how sites are numbered.
    /// </summary>
    private static SiteHistory[] Sample(SiteHistory[] sites, int count) =>
        [.. sites.OrderBy(site => new RandomStream(seed: 0, site.Id, chain: 0).Uniform()).Take(count)];

    private static Fading AppendShock(Fading fading, double variance) =>
        fading with
        {
            ShockVariances = [.. fading.ShockVariances, variance],
        };

    /// <summary>Some site has two counts far enough apart to score a forecast this many years ahead.</summary>
    private bool CanScore(int yearsAhead) => Score(Fading.None, yearsAhead).Forecasts > 0;

    private Fading BestDiscount()
    {
        static Fading Build(double[] free) => Fading.None with { Discount = Logistic(free[0]) };

        return Optimise([DiscountPrior], Build, yearsAhead: 1, FineTolerance);
    }

    /// <summary>Adds the best shock for the first year ahead that has none yet.</summary>
    private Fading WithShock(Fading fading, int yearsAhead) =>
        Optimise([ShockPrior], free => AppendShock(fading, Math.Exp(free[0])), yearsAhead, FineTolerance);

    /// <summary>
    /// Further years get their own shocks, which never shrink, and grow in proportion beyond the span of the data.
    /// </summary>
    private double FurtherShock(Fading fading, int yearsAhead)
    {
        var previous = fading.ShockVariances[^1];
        var shock = CanScore(yearsAhead)
            ? WithShock(fading, yearsAhead).ShockVariances[^1]
            : previous * yearsAhead / (yearsAhead - 1);
        return Math.Max(shock, previous);
    }

    /// <summary>
    /// Trends must earn their two parameters by BIC and also lower the squared error. Likelihood alone is not enough:
    /// one-off steps look like steep trends, and extending those raises the likelihood a little while making the worst
    /// errors much worse.
    /// </summary>
    private Fading WithTrendsIfBetter(Fading flat)
    {
        var trending = BestWithTrends();
        var trendingScore = Score(trending, yearsAhead: 1);

        var gain = trendingScore.LogLikelihood - Score(BestWithoutTrends(), yearsAhead: 1).LogLikelihood;
        var bicPenalty = Math.Log(Math.Max(trendingScore.Forecasts, FewestForecastsForBic));
        var isBetter = gain > bicPenalty && trendingScore.SquaredError < Score(flat, yearsAhead: 1).SquaredError;
        return isBetter ? trending : flat;
    }

    private Fading BestWithTrends()
    {
        static Fading Build(double[] free) =>
            new(
                Discount: Logistic(free[0]),
                ShockVariances: [Math.Exp(free[1])],
                TrendShare: Logistic(free[2]),
                TrendSd: Math.Exp(free[3])
            );

        NormalPrior[] priors = [DiscountPrior, ShockPrior, TrendSharePrior, TrendSdPrior];
        return Optimise(priors, Build, yearsAhead: 1, CoarseTolerance);
    }

    /// <summary>The fair rival of the fit with trends: here too the discount and shock are fitted together.</summary>
    private Fading BestWithoutTrends()
    {
        static Fading Build(double[] free) =>
            new(Discount: Logistic(free[0]), ShockVariances: [Math.Exp(free[1])], TrendShare: 0, TrendSd: 0);

        return Optimise([DiscountPrior, ShockPrior], Build, yearsAhead: 1, FineTolerance);
    }

    /// <summary>The posterior mode, searched for from the priors' means.</summary>
    /// <param name="build">Makes a candidate from unconstrained numbers, one for each prior.</param>
    private Fading Optimise(NormalPrior[] priors, Func<double[], Fading> build, int yearsAhead, double tolerance)
    {
        double Loss(double[] free)
        {
            var penalty = priors.Select((prior, i) => prior.Penalty(free[i])).Sum();
            return penalty - Score(build(free), yearsAhead).LogLikelihood;
        }

        var start = Array.ConvertAll(priors, prior => prior.Mean);
        return build(Minimiser.Search(Loss, start, tolerance));
    }

    /// <summary>Forecasts each recent count from what was known this many years before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ForecastScore Score(Fading fading, int yearsAhead)
    {
        var logLikelihood = 0.0;
        var squaredError = 0.0;
        var forecasts = 0;
        Span<(double Weight, double Level)> points = stackalloc (double, double)[FadedPosterior.MaxPoints];
        foreach (var site in sites)
        {
            var firstTarget = Math.Max(yearsAhead, site.Counts.Length - MaxTargetYears);
            for (var target = firstTarget; target < site.Counts.Length; target++)
            {
                if (site.Counts[target] is not { } count)
                {
                    continue;
                }

                var posterior = new FadedPosterior(site, origin: target - yearsAhead, dispersion, fading);
                if (posterior.Years == 0)
                {
                    continue;
                }

                var used = posterior.Discretise(yearsAhead, points);
                var size = fading.ForecastSize(posterior.Shape, yearsAhead);
                var (probability, mean) = Predict(count, points[..used], site.Expected[target], size);
                logLikelihood += Math.Log(probability);
                squaredError += (mean - count) * (mean - count);
                forecasts++;
            }
        }

        return new ForecastScore(logLikelihood, squaredError, forecasts);
    }

    /// <summary>The count's probability under a mixture of negative binomials, and that mixture's mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Probability, double Mean) Predict(
        int count,
        ReadOnlySpan<(double Weight, double Level)> points,
        double expected,
        double size
    )
    {
        var logCoefficient = CountDistribution.LogCoefficient(count, size);
        var probability = SmallestProbability;
        var mean = 0.0;
        foreach (var (weight, level) in points)
        {
            var logKernel = CountDistribution.LogKernel(count, level * expected, size);
            probability += weight * Math.Exp(logCoefficient + logKernel);
            mean += weight * level * expected;
        }

        return (probability, mean);
    }

    private readonly record struct NormalPrior(double Mean, double Sd)
    {
        /// <summary>Minus the log density, up to a constant.</summary>
        public double Penalty(double value) => Math.Pow((value - Mean) / Sd, 2) / 2;
    }

    /// <summary>Totals over this many forecasts.</summary>
    private readonly record struct ForecastScore(double LogLikelihood, double SquaredError, int Forecasts);
}
