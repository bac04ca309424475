using CsCheck;
using MathNet.Numerics.Distributions;

namespace RoadRisk.Tests.Support;

/// <summary>Assertions about numbers and random draws.</summary>
internal static class Statistics
{
    private const int Bins = 10;
    private const int DegreesOfFreedom = Bins - 1;

    /// <summary>A correct sampler fails at this level once in 2,000 seeds.</summary>
    private const double Confidence = 0.9995;

    /// <summary>A chi-squared test of values on (0, 1).</summary>
    public static void AssertUniform(IReadOnlyCollection<double> values, string what)
    {
        var expected = (double)values.Count / Bins;
        var statistic = 0.0;
        for (var bin = 0; bin < Bins; bin++)
        {
            var observed = values.Count(value => BinOf(value) == bin);
            statistic += Math.Pow(observed - expected, 2) / expected;
        }

        Assert.True(
            statistic < ChiSquared.InvCDF(DegreesOfFreedom, Confidence),
            $"{what} is not uniform: chi-squared is {statistic:F1} on {DegreesOfFreedom} degrees of freedom."
        );
    }

    /// <summary>
    /// The rank of the truth among the draws, as a share, with ties such as those at a point mass broken at random.
    /// </summary>
    public static double Rank(double truth, IReadOnlyCollection<double> draws, double uniform)
    {
        var below = draws.Count(draw => draw < truth);
        var tied = draws.Count(draw => draw == truth);
        return (below + uniform * (tied + 1)) / (draws.Count + 1);
    }

    public static void AssertClose(double expected, double actual, double tolerance, string what = "")
    {
        var isClose = Math.Abs(expected - actual) <= tolerance;
        Assert.True(isClose, $"{what}: expected {expected}, got {actual}, which is not within {tolerance}.");
    }

    /// <summary>Checks a property on the same cases every time.</summary>
    public static void ForAll<T>(this Gen<T> cases, Action<T> check, int count = 100)
    {
        var random = new PCG(stream: 1, seed: 20260101);
        for (var i = 0; i < count; i++)
        {
            // CsCheck seeds only its first case, so each is sampled alone. Generating it here moves on to the next.
            var seed = random.ToString();
            cases.Generate(random, null, out _);
            cases.Sample(check, seed: seed, iter: 1, threads: 1);
        }
    }

    private static int BinOf(double value) => Math.Min(Bins - 1, (int)(Bins * value));
}
