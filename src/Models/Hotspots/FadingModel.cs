using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// Empirical Bayes in which the past fades and sites may have trends: the models <c>auto</c> and <c>eb</c>.
/// </summary>
internal sealed class FadingModel(double dispersion, Fading fading) : SiteModel
{
    /// <summary>
    /// Without a trend the draws are exact and independent. With one, b comes from MCMC and a from its gamma given b.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override SiteDraws Sample(SiteHistory site, RandomStream random, int draws)
    {
        var posterior = Posterior(site);
        float[] trends = [];
        if (posterior.SlabShare > 0)
        {
            var coordinates = SpikeAndSlabSampler.Sample(posterior, random, draws);
            trends = Array.ConvertAll(coordinates[0], trend => (float)trend);
        }

        var flatRate = posterior.Rate(trend: 0);
        var effects = new float[draws];
        for (var i = 0; i < draws; i++)
        {
            var rate = trends.Length == 0 ? flatRate : posterior.Rate(trends[i]);
            effects[i] = (float)random.GammaFromShapeAndRate(posterior.Shape, rate);
        }

        return new SiteDraws(effects, trends, FadeRate: []);
    }

    /// <summary>
    /// The effect is integrated out in closed form, so only the draws of the trend bring Monte Carlo error.
    /// </summary>
    public override CountDistribution Forecast(SiteHistory site, SiteDraws draws, int yearsAhead)
    {
        if (draws.Trend.Length == 0)
        {
            return ForecastWithoutTrend(site, yearsAhead);
        }

        var posterior = Posterior(site);
        var scale = posterior.Shape * site.Expected[site.Origin() + yearsAhead];
        double MeanGiven(float trend) => scale / posterior.Rate(trend) * Math.Exp((double)trend * yearsAhead);

        var means = Array.ConvertAll(draws.Trend, MeanGiven);
        return CountDistribution.FromMeanDrawsAndSize(means, fading.ForecastSize(posterior.Shape, yearsAhead));
    }

    /// <summary>In closed form, so it needs no draws.</summary>
    public CountDistribution ForecastWithoutTrend(SiteHistory site, int yearsAhead)
    {
        var posterior = Posterior(site);
        var effect = posterior.Shape / posterior.Rate(trend: 0);
        var mean = effect * site.Expected[site.Origin() + yearsAhead];
        return CountDistribution.FromMeanAndSize(mean, fading.ForecastSize(posterior.Shape, yearsAhead));
    }

    /// <summary>
    /// Without a trend, a past year's rate weighs the years on both sides of it by their distance, as the origin's
    /// does.
    /// </summary>
    public override Estimate FittedRate(SiteHistory site, SiteDraws draws, int index)
    {
        if (draws.Trend.Length > 0)
        {
            return base.FittedRate(site, draws, index);
        }

        var shape = dispersion;
        var rate = dispersion;
        for (var other = 0; other < site.Counts.Length; other++)
        {
            if (site.Counts[other] is { } count)
            {
                var weight = Math.Pow(fading.Discount, Math.Abs(other - index));
                shape += weight * count;
                rate += weight * site.Expected[other];
            }
        }

        // That is the effect's gamma. This scales it to crashes a year.
        rate /= site.Expected[index];
        return new Estimate(
            Mean: shape / rate,
            Lower: Gamma.InvCDF(shape, rate, Outcome.LowerTail),
            Upper: Gamma.InvCDF(shape, rate, Outcome.UpperTail)
        );
    }

    private FadedPosterior Posterior(SiteHistory site) => new(site, site.Origin(), dispersion, fading);
}
