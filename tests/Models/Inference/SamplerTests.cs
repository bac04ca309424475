using MathNet.Numerics.Distributions;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Inference;

public class SamplerTests
{
    private const int WarmUp = 400;
    private const double NormalSd = 0.3;
    private const double NormalVariance = 0.09;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_samplers_recover_a_skewed_and_correlated_density(bool withGradient)
    {
        // The test of uniformity assumes independent draws, so only one in ten is kept.
        const int Thinning = 10;
        var step = NewSampler(withGradient);
        double[] position = [3, -3];

        var gammas = new List<double>();
        var normals = new List<double>();
        for (var draw = -WarmUp; draw < 40_000; draw++)
        {
            step(position);
            if (draw >= 0 && draw % Thinning == 0)
            {
                gammas.Add(Math.Exp(position[0]));
                normals.Add(position[1] - position[0]);
            }
        }

        Statistics.AssertUniform([.. gammas.Select(draw => Gamma.CDF(2, 1, draw))], "The gamma's CDF");
        Statistics.AssertUniform([.. normals.Select(draw => Normal.CDF(0, NormalSd, draw))], "The normal's CDF");
    }

    [Fact]
    public void A_samples_crps_equals_its_definition()
    {
        const double Observed = 4;
        const double RoundingError = 1e-12;
        double[] draws = [4, 0, 7, 4, 1];

        var outcome = new SampleDistribution(draws).Score(Observed, uniform: 0.5);

        double MeanDistance(double from) => draws.Average(draw => Math.Abs(draw - from));
        Statistics.AssertClose(MeanDistance(Observed) - draws.Average(MeanDistance) / 2, outcome.Crps, RoundingError);
        Assert.Equal(3.2, outcome.Mean);
        Assert.True(outcome.Covered);

        // Two of the five draws are below the outcome, and two tied draws count half each.
        Assert.Equal(0.6, outcome.Pit);
    }

    /// <summary>Returns what moves a position on by one draw: NUTS with the gradient, and Metropolis without.</summary>
    private static Action<double[]> NewSampler(bool withGradient)
    {
        var random = new RandomStream(seed: 1, "sampler", chain: 0);
        if (withGradient)
        {
            return new NoUTurnSampler(LogDensity, scales: [1, 1], WarmUp, random).Step;
        }

        var metropolis = new AdaptiveMetropolis(scales: [1, 1], WarmUp, random);
        return position => metropolis.Step(point => LogDensity(point, gradient: new double[2]), position, count: 4);
    }

    /// <summary>The logarithm of a Gamma(2, 1), and a normal around it.</summary>
    private static double LogDensity(double[] point, double[] gradient)
    {
        var logGamma = point[0];
        var deviation = point[1] - logGamma;
        gradient[0] = 2 - Math.Exp(logGamma) + deviation / NormalVariance;
        gradient[1] = -deviation / NormalVariance;
        return 2 * logGamma - Math.Exp(logGamma) - Math.Pow(deviation, 2) / (2 * NormalVariance);
    }
}
