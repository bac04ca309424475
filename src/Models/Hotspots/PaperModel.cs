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

    /// <summary>Equation 4. With no count before the origin, b is 0 and the posterior is conjugate, which is classical empirical Bayes.</summary>
    public override CountDistribution Forecast(SiteHistory site, SiteDraws draws, int yearsAhead) =>
        site.Counts.SkipLast(1).All(count => count is null)
            ? new FadingModel(dispersion, Fading.None).ForecastWithoutTrend(site, yearsAhead)
            : CountDistribution.FromMeanDrawsAndSize(draws.Rates(site, site.Origin() + yearsAhead), double.PositiveInfinity);
}
