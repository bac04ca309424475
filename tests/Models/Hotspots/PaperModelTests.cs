using MathNet.Numerics.Statistics;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Hotspots;

public class PaperModelTests
{
    public static TheoryData<int?[], double, double> HardSites => new()
    {
        { [0, 0, 0, 0, 0, 0], 0.4, 1.4 },
        { [0, 0, 0, 0, 0, 25], 1, 1.4 },
        { [30, 18, 9, 4, 1, 0], 3, 2 },
        { [400, 520, 480, 610, 590, 700], 100, 3 },
        { [3, null, null, 5, 1, null], 2, 0.6 },
        { [null, 2, 7], 0.05, 20 },
    };

    [Theory]
    [InlineData(8, 1.4, 3)]
    [InlineData(3, 0.7, 0.5)]
    [InlineData(6, 5, 60)]
    public void Simulation_based_calibration_passes(int years, double dispersion, double expected)
    {
        var ranks = Enumerable.Range(0, 1500).Select(replicate =>
        {
            var random = new RandomStream(1, $"truth {years}", replicate);
            var (effect, fade) = (random.GammaFromShapeAndRate(dispersion, dispersion), random.GammaFromShapeAndRate(2, 20));
            var trend = random.Uniform() < 0.5 ? random.NormalFromMeanAndSd(0, Math.Sqrt(0.1)) : 0;
            int?[] counts = [.. Enumerable.Range(0, years).Select(year =>
            {
                var ago = years - 1 - year;
                var rate = effect * expected * Math.Exp(-trend * ago);
                return ago == 0 ? random.PoissonFromMean(rate) : random.NegativeBinomialFromMeanAndSize(rate, rate / (Math.Exp(ago * fade) - 1));
            })];
            var draws = new PaperModel(dispersion).Sample(Site(counts, expected), new RandomStream(1, "chain", replicate), 400);
            double RankOf(double truth, Func<int, double> draw) => Rank(truth, [.. Enumerable.Range(0, 100).Select(i => draw(4 * i))], random.Uniform());
            return (A: RankOf(effect, i => draws.Effect[i]), B: RankOf(trend, i => draws.Trend[i]), Tau: RankOf(fade, i => draws.FadeRate[i]),
                Rate: RankOf(effect * Math.Exp(trend), i => draws.Effect[i] * Math.Exp(draws.Trend[i])));
        }).ToArray();

        AssertUniform([.. ranks.Select(rank => rank.A)], "The rank of a");
        AssertUniform([.. ranks.Select(rank => rank.B)], "The rank of b");
        AssertUniform([.. ranks.Select(rank => rank.Tau)], "The rank of tau");
        AssertUniform([.. ranks.Select(rank => rank.Rate)], "The rank of next year's rate");
    }

    [Theory]
    [MemberData(nameof(HardSites))]
    public void The_posterior_of_a_hard_site_agrees_with_a_grid(int?[] counts, double expected, double dispersion)
    {
        var (site, model) = (Site(counts, expected), new PaperModel(dispersion));
        var draws = SiteDraws.Join([.. Enumerable.Range(0, 4).Select(chain => model.Sample(site, new RandomStream(1, "hard", chain), 5000))]);
        var rates = draws.Rates(site, counts.Length);
        var convergence = new Diagnostics(4, 5000).Of(rates);
        var (rate, trending) = PaperGrid.Posterior(
            counts, site.Expected, dispersion, (draws.Effect.Min() / 1.5, draws.Effect.Max() * 1.5), (draws.Trend.Min() - 0.1, draws.Trend.Max() + 0.1), PaperGrid.FineFades);

        // Four Monte Carlo standard errors, and a little for the grid.
        Assert.True(convergence.IsReached());
        AssertClose(rate, rates.Mean(), rates.StandardDeviation() * (4 / Math.Sqrt(convergence.EssBulk) + 0.005));
        AssertClose(trending, draws.Trend.Average(trend => trend == 0 ? 0.0 : 1), 2 / Math.Sqrt(convergence.EssBulk) + 0.002);
    }

    [Fact]
    public void One_year_of_data_reduces_to_empirical_Bayes()
    {
        var (site, model) = (Site([9], 3), new PaperModel(2));
        var draws = model.Sample(site, new RandomStream(1, "one", 0), 20_000);
        var weight = 2.0 / (2 + 3);
        Assert.All(draws.Trend, trend => Assert.Equal(0, trend));
        AssertClose(weight * 3 + (1 - weight) * 9, model.Forecast(site, draws, 1).Mean, 1e-12);

        // a is Gamma(11, 5), and at least half of the draws are effective.
        AssertClose(11.0 / 5, draws.Effect.Average(), 4 * Math.Sqrt(11) / 5 / Math.Sqrt(10_000));
    }

    [Fact]
    public void A_longer_chain_starts_with_the_shorter_one()
    {
        SiteDraws Sample(int draws) => new PaperModel(1.4).Sample(Site([2, 5, 3], 3), new RandomStream(1, "prefix", 0), draws);
        Assert.Equal(Sample(300).Effect, Sample(900).Effect[..300]);
    }

    private static SiteHistory Site(int?[] counts, double expected) => new("site", counts, [.. Enumerable.Repeat(expected, counts.Length + 1)]);
}
