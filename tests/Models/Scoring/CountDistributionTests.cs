using CsCheck;
using MathNet.Numerics.Distributions;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Scoring;

public class CountDistributionTests
{
    private static readonly Gen<(double Mean, double Size, int Count)> Cases = Gen.Select(Gen.Double[-4, 5], Gen.Double[-1, 5], Gen.Int[0, 60], (mean, size, count) => (Math.Exp(mean), Math.Exp(size), count));

    [Fact]
    public void Probabilities_and_quantiles_equal_the_librarys_negative_binomial() => Cases.ForAll(c =>
    {
        var (ours, theirs) = (CountDistribution.FromMeanAndSize(c.Mean, c.Size), new NegativeBinomial(c.Size, c.Size / (c.Size + c.Mean)));
        AssertClose(theirs.ProbabilityLn(c.Count), ours.LogProbability(c.Count), 1e-9);
        AssertClose(1 - theirs.CumulativeDistribution(c.Count), ours.ProbabilityAbove(c.Count), 1e-9);
        var upper = ours.Quantile(0.975);
        Assert.True(theirs.CumulativeDistribution(upper) >= 0.975 && (upper == 0 || theirs.CumulativeDistribution(upper - 1) < 0.975));
    });

    [Fact]
    public void Crps_equals_its_definition_by_expected_distances() => Cases.Where(c => c.Mean < 15).ForAll(c =>
    {
        var mass = Enumerable.Range(0, 1200).Select(k => NegativeBinomial.PMF(c.Size, c.Size / (c.Size + c.Mean), k)).ToArray();
        double Distance(int from) => mass.Select((probability, k) => probability * Math.Abs(k - from)).Sum();
        AssertClose(Distance(c.Count) - mass.Select((probability, k) => probability * Distance(k)).Sum() / 2, CountDistribution.FromMeanAndSize(c.Mean, c.Size).Crps(c.Count), 1e-7);
    }, count: 15);

    [Fact]
    public void A_mixture_over_draws_is_the_average_of_their_Poissons() => Gen.Double[0.01, 300].Array[1, 200].ForAll(means =>
    {
        var mixture = CountDistribution.FromMeanDrawsAndSize(means, double.PositiveInfinity);
        var count = (int)means[0];
        AssertClose(means.Average(), mixture.Mean, 1e-9);

        // Merging near draws loses 0.03% of a Poisson's variance.
        AssertClose(means.Average(mean => 1 - Poisson.CDF(mean, count)), mixture.ProbabilityAbove(count), 2e-4);
    });

    [Fact]
    public void The_randomised_pit_of_a_true_forecast_is_uniform()
    {
        var (random, forecast) = (new RandomStream(1, "pit", 0), CountDistribution.FromMeanAndSize(0.8, 2));
        AssertUniform([.. Enumerable.Range(0, 5000).Select(_ => forecast.RandomisedPit(random.NegativeBinomialFromMeanAndSize(0.8, 2), random.Uniform()))], "The PIT");
    }
}
