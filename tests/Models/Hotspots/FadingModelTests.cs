using CsCheck;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Hotspots;

public class FadingModelTests
{
    [Fact]
    public void Without_fading_the_forecast_is_the_textbook_empirical_Bayes_estimate() => Gen.Select(Gen.Int[0, 40].Array[1, 9], Gen.Double[0.05, 20], Gen.Double[0.2, 30]).ForAll(c =>
    {
        var (counts, expected, dispersion) = c;
        var weight = 1 / (1 + expected * counts.Length / dispersion);
        AssertClose(weight * expected + (1 - weight) * counts.Average(), new FadingModel(dispersion, Fading.None).ForecastWithoutTrend(Site("x", counts, expected), 1).Mean, 1e-9);
    });

    [Fact]
    public void One_more_crash_never_lowers_the_forecast_and_counts_for_more_when_it_is_recent() => Gen.Select(Gen.Int[0, 40].Array[2, 9], Gen.Double[0.1, 0.99]).ForAll(c =>
    {
        var model = new FadingModel(1.5, new Fading(c.Item2, 0, 0, [0.05]));
        double WithExtraIn(int year) => model.ForecastWithoutTrend(Site("x", [.. c.Item1.Select((count, i) => count + (i == year ? 1 : 0))], 3), 1).Mean;
        Assert.True(WithExtraIn(-1) <= WithExtraIn(0) && WithExtraIn(0) < WithExtraIn(c.Item1.Length - 1));
    });

    /// <summary>With a discount of 1 the model is a true generative one, so its sampler can be calibrated.</summary>
    [Fact]
    public void Simulation_based_calibration_passes()
    {
        var model = new FadingModel(2, new Fading(1, 0.4, 0.2, [0]));
        var ranks = Enumerable.Range(0, 1500).Select(replicate =>
        {
            var random = new RandomStream(1, "truth", replicate);
            var (effect, trend) = (random.GammaFromShapeAndRate(2, 2), random.Uniform() < 0.4 ? random.NormalFromMeanAndSd(0, 0.2) : 0);
            var site = Site("x", [.. Enumerable.Range(-6, 7).Select(time => random.PoissonFromMean(4 * effect * Math.Exp(trend * time)))], 4);
            var draws = model.Sample(site, new RandomStream(1, "chain", replicate), 400);
            return (A: Rank(effect, [.. draws.Effect.Where((_, i) => i % 4 == 0)], random.Uniform()), B: Rank(trend, [.. draws.Trend.Where((_, i) => i % 4 == 0)], random.Uniform()),
                Pit: model.Forecast(site, draws, 1).RandomisedPit(random.PoissonFromMean(4 * effect * Math.Exp(trend)), random.Uniform()));
        }).ToArray();

        AssertUniform([.. ranks.Select(rank => rank.A)], "The rank of a");
        AssertUniform([.. ranks.Select(rank => rank.B)], "The rank of b");
        AssertUniform([.. ranks.Select(rank => rank.Pit)], "Next year's PIT");
    }

    [Fact]
    public void Steady_sites_are_learned_not_to_fade_or_trend()
    {
        var learned = FadingFit.Learn(Town((_, _) => 1), 2);
        Assert.InRange(learned.Discount, 0.93, 1);
        Assert.Equal(0, learned.TrendShare);
        Assert.InRange(learned.ShockVariances[0], 0, 0.01);
    }

    [Fact]
    public void Drifting_sites_are_learned_to_fade_and_then_forecast_better_than_by_empirical_Bayes()
    {
        var town = Town((random, _) => Math.Exp(random.NormalFromMeanAndSd(-0.045, 0.3)));
        var past = Array.ConvertAll(town, site => new SiteHistory(site.Id, site.Counts[..^1], site.Expected[..^1]));
        var learned = FadingFit.Learn(past, 2);
        double Error(FadingModel model) => past.Zip(town).Average(site =>
            model.Forecast(site.First, model.Sample(site.First, new RandomStream(1, site.First.Id, 0), 400), 1).Crps(site.Second.Counts[^1] ?? 0));
        Assert.InRange(learned.Discount, 0.1, 0.75);
        Assert.True(Error(new FadingModel(2, learned)) < Error(new FadingModel(2, Fading.None)));
    }

    [Fact]
    public void Trending_sites_are_learned_to_trend()
    {
        var learned = FadingFit.Learn(Town((_, site) => Math.Exp(site % 2 == 0 ? 0 : new RandomStream(2, "trend", site).NormalFromMeanAndSd(0, 0.15))), 2);
        Assert.InRange(learned.TrendShare, 0.25, 0.85);
        Assert.InRange(learned.TrendSd, 0.1, 0.2);
    }

    private static SiteHistory Site(string id, int[] counts, double expected) => new(id, [.. counts.Cast<int?>()], [.. Enumerable.Repeat(expected, counts.Length + 1)]);

    /// <param name="growth">What a site's rate is multiplied by from one year to the next.</param>
    private static SiteHistory[] Town(Func<RandomStream, int, double> growth) => [.. Enumerable.Range(0, 600).Select(site =>
    {
        var random = new RandomStream(1, "town", site);
        var rate = 8 * random.GammaFromShapeAndRate(2, 2);
        return Site($"{site}", [.. Enumerable.Range(0, 8).Select(_ => random.PoissonFromMean(rate *= growth(random, site)))], 8);
    })];
}
