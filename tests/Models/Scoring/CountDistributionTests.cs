using CsCheck;
using MathNet.Numerics.Distributions;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Scoring;

public class CountDistributionTests
{
    /// <summary>For exact results that come by different routes, through gamma functions or long sums.</summary>
    private const double RoundingError = 1e-9;

    /// <summary>Means from 0.02 to 150 and sizes from 0.4 to 150, each even on the log scale.</summary>
    private static readonly Gen<Example> Examples = Gen.Select(
        Gen.Double[-4, 5],
        Gen.Double[-1, 5],
        Gen.Int[0, 60],
        (logMean, logSize, count) => new Example(Math.Exp(logMean), Math.Exp(logSize), count)
    );

    [Fact]
    public void Probabilities_and_quantiles_equal_the_librarys_negative_binomial()
    {
        const double Level = 0.975;
        Examples.ForAll(example =>
        {
            var count = example.Count;
            var theirs = example.InLibrary();

            var ours = CountDistribution.FromMeanAndSize(example.Mean, example.Size);
            var quantile = ours.Quantile(Level);

            AssertClose(theirs.ProbabilityLn(count), ours.LogProbability(count), RoundingError);
            AssertClose(1 - theirs.CumulativeDistribution(count), ours.ProbabilityAbove(count), RoundingError);
            Assert.True(theirs.CumulativeDistribution(quantile) >= Level);
            Assert.True(quantile == 0 || theirs.CumulativeDistribution(quantile - 1) < Level);
        });
    }

    [Fact]
    public void Crps_equals_its_definition_by_expected_distances()
    {
        // The definition's sums are cut off, which needs a small mean and costs a few digits.
        const int Cutoff = 1200;
        const double Tolerance = 1e-7;

        static void Check(Example example)
        {
            var masses = Enumerable.Range(0, Cutoff).Select(example.InLibrary().Probability).ToArray();
            double MeanDistance(int from) => masses.Select((mass, k) => mass * Math.Abs(k - from)).Sum();
            var betweenDraws = masses.Select((mass, k) => mass * MeanDistance(k)).Sum();

            var crps = CountDistribution.FromMeanAndSize(example.Mean, example.Size).Crps(example.Count);

            AssertClose(MeanDistance(example.Count) - betweenDraws / 2, crps, Tolerance);
        }

        Examples.Where(example => example.Mean < 15).ForAll(Check, count: 15);
    }

    [Fact]
    public void A_mixture_over_draws_is_the_average_of_their_Poissons()
    {
        // Merging near draws loses 0.03% of a Poisson's variance.
        const double MergingError = 2e-4;
        var drawsOfMean = Gen.Double[0.01, 300].Array[1, 200];
        drawsOfMean.ForAll(means =>
        {
            var count = (int)means[0];

            var mixture = CountDistribution.FromMeanDrawsAndSize(means, size: double.PositiveInfinity);

            var probabilityAbove = means.Average(mean => 1 - Poisson.CDF(mean, count));
            AssertClose(means.Average(), mixture.Mean, RoundingError);
            AssertClose(probabilityAbove, mixture.ProbabilityAbove(count), MergingError);
        });
    }

    [Fact]
    public void The_randomised_pit_of_a_true_forecast_is_uniform()
    {
        const double Mean = 0.8;
        const double Size = 2;
        var random = new RandomStream(seed: 1, "pit", chain: 0);
        var forecast = CountDistribution.FromMeanAndSize(Mean, Size);

        var pits = new double[5000];
        for (var i = 0; i < pits.Length; i++)
        {
            var observed = random.NegativeBinomialFromMeanAndSize(Mean, Size);
            pits[i] = forecast.RandomisedPit(observed, random.Uniform());
        }

        AssertUniform(pits, "The PIT");
    }

    /// <summary>A negative binomial, and a count to evaluate it at.</summary>
    private sealed record Example(double Mean, double Size, int Count)
    {
        public NegativeBinomial InLibrary() => new(r: Size, p: Size / (Size + Mean));
    }
}
