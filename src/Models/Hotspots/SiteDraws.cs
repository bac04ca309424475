using System.Runtime.CompilerServices;

namespace RoadRisk.Models.Hotspots;

/// <summary>Posterior draws of one site. A parameter that the model lacks has none.</summary>
/// <param name="Effect">The paper's a: the site's rate over the APM's, at the origin.</param>
/// <param name="Trend">The paper's b: the site's own trend per year, on the log scale.</param>
/// <param name="FadeRate">The paper's τ.</param>
internal sealed record SiteDraws(float[] Effect, float[] Trend, float[] FadeRate)
{
    /// <summary>The chains one after another. They must be equally long.</summary>
    public static SiteDraws Join(IReadOnlyList<SiteDraws> chains) =>
        new(
            Effect: Join(chains, chain => chain.Effect),
            Trend: Join(chains, chain => chain.Trend),
            FadeRate: Join(chains, chain => chain.FadeRate)
        );

    /// <summary>
    /// The rate of equation 1 in the year at <paramref name="index"/>, for every <paramref name="stride"/>th draw.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Rates(SiteHistory site, int index, int stride = 1)
    {
        var expected = site.Expected[index];
        var time = index - site.Origin();
        var rates = new double[Effect.Length / stride];
        for (var i = 0; i < rates.Length; i++)
        {
            var draw = i * stride;
            var growth = Trend.Length == 0 ? 1 : Math.Exp((double)Trend[draw] * time);
            rates[i] = Effect[draw] * expected * growth;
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
