using CsCheck;
using MathNet.Numerics.Distributions;

namespace RoadRisk.Tests.Support;

internal static class Statistics
{
    /// <summary>A chi-squared test of values on (0, 1) in ten bins, at a level that a correct sampler fails once in 2,000 seeds.</summary>
    public static void AssertUniform(IReadOnlyCollection<double> values, string what)
    {
        var even = values.Count / 10.0;
        var statistic = Enumerable.Range(0, 10).Sum(bin => Math.Pow(values.Count(value => Math.Min(9, (int)(10 * value)) == bin) - even, 2) / even);
        Assert.True(statistic < ChiSquared.InvCDF(9, 0.9995), $"{what} is not uniform: chi-squared is {statistic:F1} on 9 degrees of freedom.");
    }

    /// <summary>The rank of the truth among the draws, as a share, with ties such as those at a point mass broken at random.</summary>
    public static double Rank(double truth, IReadOnlyCollection<double> draws, double uniform) =>
        (draws.Count(draw => draw < truth) + uniform * (draws.Count(draw => draw == truth) + 1)) / (draws.Count + 1);

    public static void AssertClose(double expected, double actual, double tolerance, string what = "") =>
        Assert.True(Math.Abs(expected - actual) <= tolerance, $"{what}: expected {expected}, got {actual}, which is not within {tolerance}.");

    /// <summary>Checks a property on the same cases every time.</summary>
    public static void ForAll<T>(this Gen<T> cases, Action<T> check, int count = 100)
    {
        var random = new PCG(1, 20260101);
        for (var i = 0; i < count; i++)
        {
            var seed = random.ToString();
            cases.Generate(random, null, out _);
            cases.Sample(check, seed: seed, iter: 1, threads: 1);
        }
    }
}
