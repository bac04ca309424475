using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>Posterior draws of one site. A parameter that the model lacks has none.</summary>
/// <param name="Effect">The paper's a: the site's rate over the APM's, at the origin.</param>
/// <param name="Trend">The paper's b: the site's own trend per year, on the log scale.</param>
/// <param name="FadeRate">The paper's τ.</param>
internal sealed record SiteDraws(float[] Effect, float[] Trend, float[] FadeRate)
{
    public static SiteDraws Join(IReadOnlyList<SiteDraws> chains) =>
        new(Join(chains, chain => chain.Effect), Join(chains, chain => chain.Trend), Join(chains, chain => chain.FadeRate));

    /// <summary>Draws of the rate of equation 1 in the year at <paramref name="index"/>, using every <paramref name="stride"/>th.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Rates(SiteHistory site, int index, int stride = 1)
    {
        var (rates, expected, time) = (new double[Effect.Length / stride], site.Expected[index], index - site.Origin());
        for (var i = 0; i < rates.Length; i++)
        {
            rates[i] = Effect[i * stride] * expected * (Trend.Length == 0 ? 1 : Math.Exp((double)Trend[i * stride] * time));
        }

        return rates;
    }

    private static float[] Join(IReadOnlyList<SiteDraws> chains, Func<SiteDraws, float[]> parameter)
    {
        var length = parameter(chains[0]).Length;
        var joined = new float[length * chains.Count];
        for (var chain = 0; chain < chains.Count; chain++)
        {
            parameter(chains[chain]).CopyTo(joined, chain * length);
        }

        return joined;
    }
}

/// <summary>Stage 2: how one site's history revises what the APM expects of it.</summary>
internal abstract class SiteModel
{
    /// <summary>The fitted rate is only drawn in a chart, for which this many draws are plenty.</summary>
    private const int ChartDraws = 500;

    public abstract SiteDraws Sample(SiteHistory site, RandomStream random, int draws);

    public abstract CountDistribution Forecast(SiteHistory site, SiteDraws draws, int yearsAhead);

    /// <summary>The site's rate in the past year at <paramref name="index"/>.</summary>
    public virtual Estimate FittedRate(SiteHistory site, SiteDraws draws, int index)
    {
        var rates = draws.Rates(site, index, Math.Max(1, draws.Effect.Length / ChartDraws));
        return new Estimate(
            ArrayStatistics.Mean(rates), ArrayStatistics.QuantileInplace(rates, Outcome.LowerTail), ArrayStatistics.QuantileInplace(rates, Outcome.UpperTail));
    }
}
