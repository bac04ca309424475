using CsCheck;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Hotspots;

public class FadingModelTests
{
    /// <summary>That of every simulated site.</summary>
    private const double Dispersion = 2;

    [Fact]
    public void Without_fading_the_forecast_is_the_textbook_empirical_Bayes_estimate()
    {
        const double RoundingError = 1e-9;
        var sites = Gen.Select(Gen.Int[0, 40].Array[1, 9], Gen.Double[0.05, 20], Gen.Double[0.2, 30]);
        sites.ForAll(site =>
        {
            var (counts, expected, dispersion) = site;
            var model = new FadingModel(dispersion, Fading.None);

            var forecast = model.ForecastWithoutTrend(Site("x", counts, expected), yearsAhead: 1);

            var weight = 1 / (1 + expected * counts.Length / dispersion);
            AssertClose(weight * expected + (1 - weight) * counts.Average(), forecast.Mean, RoundingError);
        });
    }

    [Fact]
    public void One_more_crash_never_lowers_the_forecast_and_counts_for_more_when_it_is_recent()
    {
        var examples = Gen.Select(Gen.Int[0, 40].Array[2, 9], Gen.Double[0.1, 0.99]);
        examples.ForAll(example =>
        {
            var (counts, discount) = example;
            var fading = new Fading(discount, TrendShare: 0, TrendSd: 0, ShockVariances: [0.05]);
            var model = new FadingModel(dispersion: 1.5, fading);
            double Forecast(int[] past) => model.ForecastWithoutTrend(Site("x", past, expected: 3), yearsAhead: 1).Mean;

            var unchanged = Forecast(counts);
            var withOldCrash = Forecast([counts[0] + 1, .. counts[1..]]);
            var withRecentCrash = Forecast([.. counts[..^1], counts[^1] + 1]);

            Assert.True(unchanged <= withOldCrash);
            Assert.True(withOldCrash < withRecentCrash);
        });
    }

    /// <summary>With a discount of 1 the model is a true generative one, so its sampler can be calibrated.</summary>
    [Fact]
    public void Simulation_based_calibration_passes()
    {
        const double Expected = 4;
        var prior = new Fading(Discount: 1, TrendShare: 0.4, TrendSd: 0.2, ShockVariances: [0]);
        var model = new FadingModel(Dispersion, prior);

        var effectRanks = new List<double>();
        var trendRanks = new List<double>();
        var pits = new List<double>();
        for (var replicate = 0; replicate < 1500; replicate++)
        {
            var random = new RandomStream(seed: 1, "truth", replicate);
            var effect = random.GammaFromShapeAndRate(Dispersion, Dispersion);
            var trend = random.Uniform() < prior.TrendShare ? random.NormalFromMeanAndSd(0, prior.TrendSd) : 0;
            int DrawCount(int time) => random.PoissonFromMean(Expected * effect * Math.Exp(trend * time));
            var site = Site("x", [.. Enumerable.Range(-6, 7).Select(DrawCount)], Expected);

            var draws = model.Sample(site, new RandomStream(seed: 1, "chain", replicate), draws: 400);
            var forecast = model.Forecast(site, draws, yearsAhead: 1);

            effectRanks.Add(Rank(effect, Thin(draws.Effect), random.Uniform()));
            trendRanks.Add(Rank(trend, Thin(draws.Trend), random.Uniform()));
            pits.Add(forecast.RandomisedPit(DrawCount(time: 1), random.Uniform()));
        }

        AssertUniform(effectRanks, "The rank of a");
        AssertUniform(trendRanks, "The rank of b");
        AssertUniform(pits, "Next year's PIT");
    }

    [Fact]
    public void Steady_sites_are_learned_not_to_fade_or_trend()
    {
        var town = Town(growth: (_, _) => 1);

        var learned = FadingFit.Learn(town, Dispersion);

        // The truth is a discount of 1 and no shock, which the priors let the estimates only approach.
        Assert.InRange(learned.Discount, 0.93, 1);
        Assert.Equal(0, learned.TrendShare);
        Assert.InRange(learned.ShockVariances[0], 0, 0.01);
    }

    [Fact]
    public void Drifting_sites_are_learned_to_fade_and_then_forecast_better_than_by_empirical_Bayes()
    {
        // A mean of minus half the variance keeps the expected rate level.
        var town = Town(growth: (random, _) => Math.Exp(random.NormalFromMeanAndSd(-0.045, 0.3)));

        var learned = FadingFit.Learn(Array.ConvertAll(town, WithoutLastYear), Dispersion);

        Assert.InRange(learned.Discount, 0.1, 0.75);
        var learnedError = town.Average(site => LastYearCrps(site, learned));
        var empiricalBayesError = town.Average(site => LastYearCrps(site, Fading.None));
        Assert.True(learnedError < empiricalBayesError);
    }

    [Fact]
    public void Trending_sites_are_learned_to_trend()
    {
        static double Trend(int site) =>
            site % 2 == 0 ? 0 : new RandomStream(seed: 2, "trend", site).NormalFromMeanAndSd(0, 0.15);
        var town = Town(growth: (_, site) => Math.Exp(Trend(site)));

        var learned = FadingFit.Learn(town, Dispersion);

        // The truth is 0.5 and 0.15. Many small trends look much like fewer large ones, so the ranges are wide.
        Assert.InRange(learned.TrendShare, 0.25, 0.85);
        Assert.InRange(learned.TrendSd, 0.1, 0.2);
    }

    /// <summary>A site with the same APM mean in every year, and one year to forecast.</summary>
    private static SiteHistory Site(string id, int[] counts, double expected) =>
        new(id, [.. counts.Cast<int?>()], [.. Enumerable.Repeat(expected, counts.Length + 1)]);

    /// <summary>Every fourth draw, since ranks are uniform only among draws that are nearly independent.</summary>
    private static double[] Thin(float[] draws) => [.. draws.Where((_, i) => i % 4 == 0)];

    private static SiteHistory WithoutLastYear(SiteHistory site) =>
        new(site.Id, site.Counts[..^1], site.Expected[..^1]);

    /// <summary>The score of the forecast of the site's last count from those before it.</summary>
    private static double LastYearCrps(SiteHistory site, Fading fading)
    {
        var past = WithoutLastYear(site);
        var model = new FadingModel(Dispersion, fading);
        var draws = model.Sample(past, new RandomStream(seed: 1, site.Id, chain: 0), draws: 400);
        return model.Forecast(past, draws, yearsAhead: 1).Crps(site.Counts[^1] ?? 0);
    }

    /// <summary>Eight years of 600 sites.</summary>
    /// <param name="growth">What a site's rate is multiplied by from one year to the next.</param>
    private static SiteHistory[] Town(Func<RandomStream, int, double> growth)
    {
        const double Expected = 8;
        var town = new SiteHistory[600];
        for (var site = 0; site < town.Length; site++)
        {
            var random = new RandomStream(seed: 1, "town", site);
            var rate = Expected * random.GammaFromShapeAndRate(Dispersion, Dispersion);
            var counts = new int[8];
            for (var year = 0; year < counts.Length; year++)
            {
                rate *= growth(random, site);
                counts[year] = random.PoissonFromMean(rate);
            }

            town[site] = Site($"{site}", counts, Expected);
        }

        return town;
    }
}
