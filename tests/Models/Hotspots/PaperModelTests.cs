using MathNet.Numerics.Statistics;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Hotspots;

public class PaperModelTests
{
    /// <summary>The counts, the APM's mean and the dispersion.</summary>
    public static TheoryData<int?[], double, double> HardSites =>
        new()
        {
            { [0, 0, 0, 0, 0, 0], 0.4, 1.4 }, // No crash at all.
            { [0, 0, 0, 0, 0, 25], 1, 1.4 }, // A sudden jump.
            { [30, 18, 9, 4, 1, 0], 3, 2 }, // A steep fall.
            { [400, 520, 480, 610, 590, 700], 100, 3 }, // Counts that need Stirling's series.
            { [3, null, null, 5, 1, null], 2, 0.6 }, // Gaps, one of them at the origin.
            { [null, 2, 7], 0.05, 20 }, // Counts at odds with a tight prior.
        };

    [Theory]
    [InlineData(8, 1.4, 3)]
    [InlineData(3, 0.7, 0.5)]
    [InlineData(6, 5, 60)]
    public void Simulation_based_calibration_passes(int years, double dispersion, double expected)
    {
        var model = new PaperModel(dispersion);
        var effectRanks = new List<double>();
        var trendRanks = new List<double>();
        var fadeRanks = new List<double>();
        var rateRanks = new List<double>();
        for (var replicate = 0; replicate < 1500; replicate++)
        {
            var random = new RandomStream(seed: 1, $"truth {years}", replicate);
            var truth = Truth.FromPrior(dispersion, random);
            var site = Site(truth.DrawCounts(years, expected, random), expected);

            var draws = model.Sample(site, new RandomStream(seed: 1, "chain", replicate), draws: 400);

            var rates = draws.Effect.Zip(draws.Trend, (effect, trend) => effect * Math.Exp(trend));
            effectRanks.Add(ThinnedRank(truth.Effect, [.. draws.Effect], random));
            trendRanks.Add(ThinnedRank(truth.Trend, [.. draws.Trend], random));
            fadeRanks.Add(ThinnedRank(truth.Fade, [.. draws.FadeRate], random));
            rateRanks.Add(ThinnedRank(truth.Effect * Math.Exp(truth.Trend), [.. rates], random));
        }

        AssertUniform(effectRanks, "The rank of a");
        AssertUniform(trendRanks, "The rank of b");
        AssertUniform(fadeRanks, "The rank of tau");
        AssertUniform(rateRanks, "The rank of next year's rate");
    }

    [Theory]
    [MemberData(nameof(HardSites))]
    public void The_posterior_of_a_hard_site_agrees_with_a_grid(int?[] counts, double expected, double dispersion)
    {
        const int Chains = 4;
        const int DrawsPerChain = 5000;
        var site = Site(counts, expected);
        var model = new PaperModel(dispersion);
        SiteDraws Sample(int chain) => model.Sample(site, new RandomStream(seed: 1, "hard", chain), DrawsPerChain);

        var draws = SiteDraws.Join([.. Enumerable.Range(0, Chains).Select(Sample)]);
        var rates = draws.Rates(site, index: counts.Length);
        var trendingShare = draws.Trend.Average(trend => trend == 0 ? 0.0 : 1);
        var convergence = new Diagnostics(Chains, DrawsPerChain).Of(rates);

        // The grid reaches beyond the draws on every side.
        var grid = PaperGrid.Posterior(
            counts,
            site.Expected,
            dispersion,
            effects: (draws.Effect.Min() / 1.5, draws.Effect.Max() * 1.5),
            trends: (draws.Trend.Min() - 0.1, draws.Trend.Max() + 0.1),
            PaperGrid.FineFades
        );

        // Four Monte Carlo standard errors, and a little for the grid. An indicator's standard deviation is at most ½.
        var fourErrors = 4 / Math.Sqrt(convergence.EssBulk);
        Assert.True(convergence.IsReached());
        AssertClose(grid.Rate, rates.Mean(), rates.StandardDeviation() * (fourErrors + 0.005));
        AssertClose(grid.Trending, trendingShare, fourErrors / 2 + 0.002);
    }

    [Fact]
    public void One_year_of_data_reduces_to_empirical_Bayes()
    {
        const int Count = 9;
        const double Expected = 3;
        const double Dispersion = 2;
        const double RoundingError = 1e-12;
        var site = Site([Count], Expected);
        var model = new PaperModel(Dispersion);

        var draws = model.Sample(site, new RandomStream(seed: 1, "one", chain: 0), draws: 20_000);
        var forecast = model.Forecast(site, draws, yearsAhead: 1);

        var weight = Dispersion / (Dispersion + Expected);
        Assert.All(draws.Trend, trend => Assert.Equal(0, trend));
        AssertClose(weight * Expected + (1 - weight) * Count, forecast.Mean, RoundingError);

        // The effect's posterior is a gamma, and at least half of the draws are effective.
        var shape = Dispersion + Count;
        var rate = Dispersion + Expected;
        var standardError = Math.Sqrt(shape) / rate / Math.Sqrt(10_000);
        AssertClose(shape / rate, draws.Effect.Average(), 4 * standardError);
    }

    [Fact]
    public void A_longer_chain_starts_with_the_shorter_one()
    {
        var site = Site([2, 5, 3], expected: 3);
        var model = new PaperModel(dispersion: 1.4);

        var shorter = model.Sample(site, new RandomStream(seed: 1, "prefix", chain: 0), draws: 300);
        var longer = model.Sample(site, new RandomStream(seed: 1, "prefix", chain: 0), draws: 900);

        Assert.Equal(shorter.Effect, longer.Effect[..300]);
    }

    /// <summary>A site with the same APM mean in every year, and one year to forecast.</summary>
    private static SiteHistory Site(int?[] counts, double expected) =>
        new("site", counts, [.. Enumerable.Repeat(expected, counts.Length + 1)]);

    /// <summary>
    /// Among every fourth draw, since ranks are uniform only among draws that are nearly independent.
    /// </summary>
    private static double ThinnedRank(double truth, double[] draws, RandomStream random) =>
        Rank(truth, [.. draws.Where((_, i) => i % 4 == 0)], random.Uniform());

    /// <summary>A site's a, b and τ.</summary>
    private sealed record Truth(double Effect, double Trend, double Fade)
    {
        /// <summary>By the priors of the paper's section 3.2.</summary>
        public static Truth FromPrior(double dispersion, RandomStream random)
        {
            var effect = random.GammaFromShapeAndRate(dispersion, dispersion);
            var fade = random.GammaFromShapeAndRate(shape: 2, rate: 20);
            var trend = random.Uniform() < 0.5 ? random.NormalFromMeanAndSd(0, Math.Sqrt(0.1)) : 0;
            return new Truth(effect, trend, fade);
        }

        /// <summary>Older counts are negative binomial with an inflated variance, and the latest is Poisson.</summary>
        public int?[] DrawCounts(int years, double expected, RandomStream random)
        {
            var counts = new List<int?>();
            for (var ago = years - 1; ago > 0; ago--)
            {
                var rate = Effect * expected * Math.Exp(-Trend * ago);
                var inflation = Math.Exp(ago * Fade);
                counts.Add(random.NegativeBinomialFromMeanAndSize(rate, size: rate / (inflation - 1)));
            }

            counts.Add(random.PoissonFromMean(Effect * expected));
            return [.. counts];
        }
    }
}
