using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>The model of Fawcett et al. (2017) with the priors of its section 3.2.</summary>
internal sealed class PaperModel(double dispersion) : SiteModel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override SiteDraws Sample(SiteHistory site, RandomStream random, int draws)
    {
        var posterior = new PaperPosterior(site, dispersion);
        return posterior.ToDraws(SpikeAndSlabSampler.Sample(posterior, random, draws));
    }

    /// <summary>Equation 4: a Poisson count, averaged over the draws of its rate.</summary>
    public override CountDistribution Forecast(SiteHistory site, SiteDraws draws, int yearsAhead)
    {
        // With no count before the origin, b is 0 and the posterior is conjugate, which is classical empirical Bayes.
        var hasEarlierCount = site.Counts.SkipLast(1).Any(count => count is not null);
        if (!hasEarlierCount)
        {
            return new FadingModel(dispersion, Fading.None).ForecastWithoutTrend(site, yearsAhead);
        }

        var rates = draws.Rates(site, site.Origin() + yearsAhead);
        return CountDistribution.FromMeanDrawsAndSize(rates, size: double.PositiveInfinity);
    }
}
