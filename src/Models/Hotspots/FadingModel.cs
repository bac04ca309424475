using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>Empirical Bayes in which the past fades and sites may have trends: the models <c>auto</c> and <c>eb</c>.</summary>
internal sealed class FadingModel(double dispersion, Fading fading) : SiteModel
{
    /// <summary>Without a trend the draws are exact and independent. With one, b comes from MCMC and a from its gamma given b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override SiteDraws Sample(SiteHistory site, RandomStream random, int draws)
    {
        var posterior = Posterior(site);
        var effects = new float[draws];
        var trends = posterior.SlabShare > 0 ? Array.ConvertAll(SpikeAndSlabSampler.Sample(posterior, random, draws)[0], trend => (float)trend) : [];
        var flatRate = posterior.Rate(0);
        for (var i = 0; i < draws; i++)
        {
            effects[i] = (float)random.GammaFromShapeAndRate(posterior.Shape, trends.Length == 0 ? flatRate : posterior.Rate(trends[i]));
        }

        return new SiteDraws(effects, trends, []);
    }

    /// <summary>The effect is integrated out in closed form, so only the draws of the trend bring Monte Carlo error.</summary>
    public override CountDistribution Forecast(SiteHistory site, SiteDraws draws, int yearsAhead)
    {
        if (draws.Trend.Length == 0)
        {
            return ForecastWithoutTrend(site, yearsAhead);
        }

        var posterior = Posterior(site);
        var scale = posterior.Shape * site.Expected[site.Origin() + yearsAhead];
        var means = Array.ConvertAll(draws.Trend, trend => scale / posterior.Rate(trend) * Math.Exp((double)trend * yearsAhead));
        return CountDistribution.FromMeanDrawsAndSize(means, fading.ForecastSize(posterior.Shape, yearsAhead));
    }

    public CountDistribution ForecastWithoutTrend(SiteHistory site, int yearsAhead)
    {
        var posterior = Posterior(site);
        var mean = posterior.Shape / posterior.Rate(0) * site.Expected[site.Origin() + yearsAhead];
        return CountDistribution.FromMeanAndSize(mean, fading.ForecastSize(posterior.Shape, yearsAhead));
    }

    /// <summary>Without a trend, a past year's rate weighs the years on both sides of it by their distance, as the origin's does.</summary>
    public override Estimate FittedRate(SiteHistory site, SiteDraws draws, int index)
    {
        if (draws.Trend.Length > 0)
        {
            return base.FittedRate(site, draws, index);
        }

        var (shape, rate) = (dispersion, dispersion);
        for (var other = 0; other < site.Counts.Length; other++)
        {
            if (site.Counts[other] is { } count)
            {
                var weight = Math.Pow(fading.Discount, Math.Abs(other - index));
                (shape, rate) = (shape + weight * count, rate + weight * site.Expected[other]);
            }
        }

        rate /= site.Expected[index];
        return new Estimate(shape / rate, Gamma.InvCDF(shape, rate, Outcome.LowerTail), Gamma.InvCDF(shape, rate, Outcome.UpperTail));
    }

    private FadedPosterior Posterior(SiteHistory site) => new(site, site.Origin(), dispersion, fading);
}
