using MathNet.Numerics.Statistics;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>Stage 2: how one site's history revises what the APM expects of it.</summary>
internal abstract class SiteModel
{
    /// <summary>The fitted rate is only drawn in a chart, for which this many draws are plenty.</summary>
    private const int ChartDraws = 500;

    /// <summary>One chain of the site's posterior.</summary>
    public abstract SiteDraws Sample(SiteHistory site, RandomStream random, int draws);

    /// <summary>The site's count this many years after the origin.</summary>
    public abstract CountDistribution Forecast(SiteHistory site, SiteDraws draws, int yearsAhead);

    /// <summary>The site's rate in the past year at <paramref name="index"/>.</summary>
    public virtual Estimate FittedRate(SiteHistory site, SiteDraws draws, int index)
    {
        var stride = Math.Max(1, draws.Effect.Length / ChartDraws);
        var rates = draws.Rates(site, index, stride);
        return new Estimate(
            Mean: ArrayStatistics.Mean(rates),
            Lower: ArrayStatistics.QuantileInplace(rates, Outcome.LowerTail),
            Upper: ArrayStatistics.QuantileInplace(rates, Outcome.UpperTail)
        );
    }
}
