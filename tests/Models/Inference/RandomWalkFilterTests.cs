using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Tests.Models.Algebra;

namespace RoadRisk.Tests.Models.Inference;

/// <summary>Against one dense normal over all states and readings, with gaps and irregular spacing.</summary>
public class RandomWalkFilterTests
{
    private const int States = 3, Times = 6;

    private static readonly double[] Noises = [0.3, 1.1, 0.6], Start = [1, -2, 0.5];

    [Fact]
    public void The_likelihood_equals_the_dense_one() => Gen.Int[0, 100_000].ForAll(seed =>
    {
        var (moments, dense) = Case(seed);
        Statistics.AssertClose(Matrices.LogNormalDensity(dense.Error, dense.Readings), Filter().Forward(moments, Matrices.Covariance(States), Noises), 1e-9);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_backward_sampler_has_the_dense_mean_and_covariance(int seed)
    {
        var ((moments, dense), filter, random) = (Case(seed), Filter(), new RandomStream(1, "backward", seed));
        filter.Forward(moments, Matrices.Covariance(States), Noises);
        var gain = dense.Cross * dense.Readings.Inverse();
        Matrices.AssertMoments(dense.Mean + gain * dense.Error, dense.Prior - gain * dense.Cross.Transpose(), Enumerable.Range(0, 20_000).Select(_ =>
        {
            var states = new Dense(Times, States);
            filter.SampleBackward(moments, Matrices.Covariance(States), random, states);
            return states.Data;
        }));
    }

    private static RandomWalkFilter Filter() => new(Start, Matrices.Covariance(States, seed: 1), Times);

    private static (Moment[] Moments, Joint Dense) Case(int seed)
    {
        var random = new RandomStream(seed, "case", 0);
        Moment[] moments = [.. Enumerable.Range(0, Times).Select(t => new Moment(0.2 + 3 * random.Uniform(), [.. Enumerable.Range(0, States)
            .Where(noise => t != 2 && (t + noise == 0 || random.Uniform() < 0.6))
            .Select(noise => new Reading(Matrices.Random(1, States, seed + 10 * t + noise).Data, 3 * random.StandardNormal(), noise))]))];
        var (readings, first, drift) = (moments.SelectMany((moment, t) => moment.Readings.Select(reading => (Time: t, Reading: reading))).ToArray(), Matrices.Covariance(States, seed: 1), Matrices.Covariance(States));
        var prior = Matrix<double>.Build.Dense(Times * States, Times * States, (a, b) =>
            first[a % States, b % States] + drift[a % States, b % States] * moments.Take(Math.Min(a, b) / States + 1).Sum(moment => moment.Elapsed));
        var loadings = Matrix<double>.Build.Dense(readings.Length, Times * States, (r, a) => a / States == readings[r].Time ? readings[r].Reading.Loadings[a % States] : 0);
        var mean = Vector<double>.Build.Dense(Times * States, a => Start[a % States]);
        return (moments, new Joint(
            mean, prior, prior * loadings.Transpose(),
            loadings * prior * loadings.Transpose() + Matrix<double>.Build.DenseOfDiagonalArray([.. readings.Select(one => Noises[one.Reading.Noise])]),
            Vector<double>.Build.Dense(readings.Length, r => readings[r].Reading.Value) - loadings * mean));
    }

    private sealed record Joint(Vector<double> Mean, Matrix<double> Prior, Matrix<double> Cross, Matrix<double> Readings, Vector<double> Error);
}
