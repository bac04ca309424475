using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Inference;

public class RandomStreamTests
{
    [Fact]
    public void A_stream_is_fixed_by_its_seed_series_and_chain()
    {
        Assert.Equal(FirstDraw(seed: 1, "a", chain: 0), FirstDraw(seed: 1, "a", chain: 0));

        // The last two would collide with others if the three parts were run together carelessly.
        double[] firsts =
        [
            FirstDraw(seed: 1, "a", chain: 0),
            FirstDraw(seed: 2, "a", chain: 0),
            FirstDraw(seed: 1, "b", chain: 0),
            FirstDraw(seed: 1, "a", chain: 1),
            FirstDraw(seed: 1, "1/a", chain: 0),
            FirstDraw(seed: 11, "a", chain: 0),
        ];
        Assert.Distinct(firsts);
    }

    [Fact]
    public void Neighbouring_sites_get_uniform_and_unrelated_numbers()
    {
        double[] firsts = [.. Enumerable.Range(0, 10_000).Select(site => FirstDraw(seed: 1, $"{site}", chain: 0))];

        AssertUniform(firsts, "The first draw");
        var standardError = 1 / Math.Sqrt(firsts.Length);
        AssertClose(0, Correlation.Pearson(firsts[1..], firsts[..^1]), 4 * standardError);
    }

    [Fact]
    public void Filling_gives_the_same_numbers_as_drawing_one_by_one()
    {
        var filled = new double[50];
        var oneByOne = new RandomStream(seed: 3, "a", chain: 0);

        new RandomStream(seed: 3, "a", chain: 0).FillUniform(filled);

        Assert.Equal(Draw(filled.Length, oneByOne.Uniform), filled);
    }

    [Theory]
    [InlineData(-0.3, 0.4)]
    [InlineData(-3, 1)]
    [InlineData(double.NegativeInfinity, -2)]
    [InlineData(4, 4.1)]
    [InlineData(0.5, 3)]
    public void Truncated_normal_draws_follow_the_normal_within_their_bounds(double lower, double upper)
    {
        var random = new RandomStream(seed: 1, "between", chain: 0);

        var draws = Draw(20_000, () => random.NormalBetween(lower, upper));

        var massBelow = Normal.CDF(0, 1, lower);
        var massBetween = Normal.CDF(0, 1, upper) - massBelow;
        var shares = draws.Select(draw => (Normal.CDF(0, 1, draw) - massBelow) / massBetween);
        AssertUniform([.. shares], "The CDF of the draws");
    }

    [Theory]
    [InlineData(0.3, 0.5)]
    [InlineData(2000, 4)]
    public void Negative_binomial_draws_have_the_stated_mean_and_variance(double mean, double size)
    {
        var random = new RandomStream(seed: 1, "counts", chain: 0);

        var draws = Draw(40_000, () => random.NegativeBinomialFromMeanAndSize(mean, size));

        // Four standard errors of each.
        var variance = mean + mean * mean / size;
        var meanError = Math.Sqrt(variance / draws.Length);
        var varianceError = variance * Math.Sqrt((draws.Kurtosis() + 2) / draws.Length);
        AssertClose(mean, draws.Mean(), 4 * meanError);
        AssertClose(variance, draws.Variance(), 4 * varianceError);
    }

    private static double FirstDraw(long seed, string series, int chain) =>
        new RandomStream(seed, series, chain).Uniform();

    private static double[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => next())];
}
