using MathNet.Numerics.Distributions;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Inference;

public class SamplerTests
{
    /// <summary>The logarithm of a Gamma(2, 1), and a normal around it with a standard deviation of 0.3.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_samplers_recover_a_skewed_and_correlated_density(bool withGradient)
    {
        static double Density(double[] x, double[] gradient)
        {
            (gradient[0], gradient[1]) = (2 - Math.Exp(x[0]) + (x[1] - x[0]) / 0.09, (x[0] - x[1]) / 0.09);
            return 2 * x[0] - Math.Exp(x[0]) - Math.Pow(x[1] - x[0], 2) / 0.18;
        }

        var (random, position) = (new RandomStream(1, "sampler", 0), new[] { 3.0, -3 });
        var (nuts, metropolis) = (new NoUTurnSampler(Density, [1, 1], 400, random), new AdaptiveMetropolis([1, 1], 400, random));
        var draws = Enumerable.Range(0, 40_400).Select(_ =>
        {
            (withGradient ? nuts.Step : (Action<double[]>)(at => metropolis.Step(x => Density(x, new double[2]), at, 4)))(position);
            return (Gamma: Math.Exp(position[0]), Normal: position[1] - position[0]);
        }).ToArray()[400..].Where((_, index) => index % 10 == 0).ToArray();
        Statistics.AssertUniform([.. draws.Select(draw => Gamma.CDF(2, 1, draw.Gamma))], "The gamma's CDF");
        Statistics.AssertUniform([.. draws.Select(draw => Normal.CDF(0, 0.3, draw.Normal))], "The normal's CDF");
    }

    [Fact]
    public void A_samples_crps_equals_its_definition()
    {
        double[] draws = [4, 0, 7, 4, 1];
        var outcome = new SampleDistribution(draws).Score(4, uniform: 0.5);
        Statistics.AssertClose(draws.Average(draw => Math.Abs(draw - 4)) - draws.Average(one => draws.Average(other => Math.Abs(one - other))) / 2, outcome.Crps, 1e-12);
        Assert.Equal((3.2, true, 0.6), (outcome.Mean, outcome.Covered, outcome.Pit));
    }
}
