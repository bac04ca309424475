using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Tests.Models.Algebra;

namespace RoadRisk.Tests.Models.Inference;

/// <summary>Against one dense normal over all states and readings, with gaps and irregular spacing.</summary>
public class RandomWalkFilterTests
{
    private const int States = 3;
    private const int Times = 6;

    /// <summary>The dense normal stacks the states of each time in turn.</summary>
    private const int AllStates = Times * States;

    private const int TimeWithNoReading = 2;
    private const double ChanceOfReading = 0.6;

    private static readonly double[] Noises = [0.3, 1.1, 0.6];
    private static readonly double[] StartMean = [1, -2, 0.5];
    private static readonly Dense StartCovariance = Matrices.Covariance(States, seed: 1);
    private static readonly Dense Drift = Matrices.Covariance(States);

    [Fact]
    public void The_likelihood_equals_the_dense_one()
    {
        // Both are exact, so they differ only by rounding.
        const double Tolerance = 1e-9;
        var seeds = Gen.Int[0, 100_000];
        seeds.ForAll(seed =>
        {
            var moments = RandomMoments(seed);
            var dense = DenseNormal(moments);

            var logLikelihood = NewFilter().Forward(moments, Drift, Noises);

            var expected = Matrices.LogNormalDensity(dense.ReadingErrors, dense.ReadingCovariance);
            Statistics.AssertClose(expected, logLikelihood, Tolerance);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_backward_sampler_has_the_dense_mean_and_covariance(int seed)
    {
        var moments = RandomMoments(seed);
        var filter = NewFilter();
        var random = new RandomStream(seed: 1, "backward", chain: seed);

        filter.Forward(moments, Drift, Noises);
        var draws = new double[20_000][];
        for (var i = 0; i < draws.Length; i++)
        {
            var states = new Dense(Times, States);
            filter.SampleBackward(moments, Drift, random, states);
            draws[i] = states.Data;
        }

        var dense = DenseNormal(moments);
        var gain = dense.CrossCovariance * dense.ReadingCovariance.Inverse();
        var mean = dense.StateMean + gain * dense.ReadingErrors;
        var covariance = dense.StateCovariance - gain * dense.CrossCovariance.Transpose();
        Matrices.AssertMoments(mean, covariance, draws);
    }

    private static RandomWalkFilter NewFilter() => new(StartMean, StartCovariance, Times);

    private static Moment[] RandomMoments(int seed)
    {
        var random = new RandomStream(seed, "case", chain: 0);
        var moments = new Moment[Times];
        for (var time = 0; time < Times; time++)
        {
            var elapsed = 0.2 + 3 * random.Uniform();
            moments[time] = new Moment(elapsed, RandomReadings(seed, time, random));
        }

        return moments;
    }

    private static Reading[] RandomReadings(int seed, int time, RandomStream random)
    {
        if (time == TimeWithNoReading)
        {
            return [];
        }

        var readings = new List<Reading>();
        for (var noise = 0; noise < Noises.Length; noise++)
        {
            // The very first reading is always made, so that there is at least one.
            var isFirst = time == 0 && noise == 0;
            if (isFirst || random.Uniform() < ChanceOfReading)
            {
                var loadings = Matrices.Random(rows: 1, States, seed + 10 * time + noise).Data;
                readings.Add(new Reading(loadings, Value: 3 * random.StandardNormal(), noise));
            }
        }

        return [.. readings];
    }

    private static JointNormal DenseNormal(Moment[] moments)
    {
        var readings = moments.SelectMany(moment => moment.Readings).ToArray();
        var values = Vector<double>.Build.DenseOfEnumerable(readings.Select(reading => reading.Value));
        var noise = Matrix<double>.Build.DenseOfDiagonalArray([.. readings.Select(reading => Noises[reading.Noise])]);
        var loadings = StackedLoadings(moments);

        var mean = Vector<double>.Build.Dense(AllStates, index => StartMean[index % States]);
        var covariance = Matrix<double>.Build.Dense(AllStates, AllStates, (a, b) => PriorCovariance(moments, a, b));
        return new JointNormal(
            StateMean: mean,
            StateCovariance: covariance,
            CrossCovariance: covariance * loadings.Transpose(),
            ReadingCovariance: loadings * covariance * loadings.Transpose() + noise,
            ReadingErrors: values - loadings * mean
        );
    }

    /// <summary>A row for each reading, which is zero except at the states of its own time.</summary>
    private static Matrix<double> StackedLoadings(Moment[] moments)
    {
        var rows = new List<double[]>();
        foreach (var (time, moment) in moments.Index())
        {
            foreach (var reading in moment.Readings)
            {
                var row = new double[AllStates];
                reading.Loadings.CopyTo(row, time * States);
                rows.Add(row);
            }
        }

        return Matrix<double>.Build.DenseOfRowArrays(rows);
    }

    /// <summary>Two stacked states share the start, and the walk up to the earlier of their times.</summary>
    private static double PriorCovariance(Moment[] moments, int one, int other)
    {
        var earlierTime = Math.Min(one, other) / States;
        var sharedTime = moments.Take(earlierTime + 1).Sum(moment => moment.Elapsed);
        var i = one % States;
        var j = other % States;
        return StartCovariance[i, j] + Drift[i, j] * sharedTime;
    }

    /// <param name="CrossCovariance">Of the states with the readings.</param>
    /// <param name="ReadingErrors">The readings less their prior means.</param>
    private sealed record JointNormal(
        Vector<double> StateMean,
        Matrix<double> StateCovariance,
        Matrix<double> CrossCovariance,
        Matrix<double> ReadingCovariance,
        Vector<double> ReadingErrors
    );
}
