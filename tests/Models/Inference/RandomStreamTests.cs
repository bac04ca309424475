using MathNet.Numerics.Statistics;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Inference;

public class RandomStreamTests
{
    [Fact]
    public void A_stream_is_fixed_by_its_seed_series_and_chain()
    {
        static double First(long seed, string series, int chain) => new RandomStream(seed, series, chain).Uniform();
        Assert.Equal(First(1, "a", 0), First(1, "a", 0));
        Assert.Distinct([First(1, "a", 0), First(2, "a", 0), First(1, "b", 0), First(1, "a", 1), First(1, "1/a", 0), First(11, "a", 0)]);
    }

    [Fact]
    public void Neighbouring_sites_get_uniform_and_unrelated_numbers()
    {
        double[] firsts = [.. Enumerable.Range(0, 10_000).Select(site => new RandomStream(1, $"{site}", 0).Uniform())];
        AssertUniform(firsts, "The first draw");
        AssertClose(0, Correlation.Pearson(firsts[1..], firsts[..^1]), 4 / Math.Sqrt(firsts.Length));
    }

    [Fact]
    public void Filling_gives_the_same_numbers_as_drawing_one_by_one()
    {
        var (filled, single) = (new double[50], new RandomStream(3, "a", 0));
        new RandomStream(3, "a", 0).FillUniform(filled);
        Assert.Equal(filled.Select(_ => single.Uniform()), filled);
    }

    [Theory]
    [InlineData(-0.3, 0.4)]
    [InlineData(-3, 1)]
    [InlineData(double.NegativeInfinity, -2)]
    [InlineData(4, 4.1)]
    [InlineData(0.5, 3)]
    public void Truncated_normal_draws_follow_the_normal_within_their_bounds(double lower, double upper)
    {
        static double Below(double x) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, x);
        var random = new RandomStream(1, "between", 0);
        AssertUniform([.. Enumerable.Range(0, 20_000).Select(_ => (Below(random.NormalBetween(lower, upper)) - Below(lower)) / (Below(upper) - Below(lower)))], "The CDF of the draws");
    }

    [Theory]
    [InlineData(0.3, 0.5)]
    [InlineData(2000, 4)]
    public void Negative_binomial_draws_have_the_stated_mean_and_variance(double mean, double size)
    {
        var random = new RandomStream(1, "counts", 0);
        double[] draws = [.. Enumerable.Range(0, 40_000).Select(_ => (double)random.NegativeBinomialFromMeanAndSize(mean, size))];
        var variance = mean + mean * mean / size;
        AssertClose(mean, draws.Mean(), 4 * Math.Sqrt(variance / draws.Length));
        AssertClose(variance, draws.Variance(), 4 * variance * Math.Sqrt((draws.Kurtosis() + 2) / draws.Length));
    }
}
