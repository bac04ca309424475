using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Tests.Models.Algebra;

namespace RoadRisk.Tests.Models.Zones;

/// <summary>The likelihood and what is built on it, against whole matrices over all zones and months.</summary>
public class SpectralLikelihoodTests
{
    /// <summary>
    /// With a flat first level, the likelihood is that of the first differences, times the Jacobian of taking them.
    /// </summary>
    [Fact]
    public void It_equals_the_dense_likelihood_of_the_first_differences()
    {
        // Both are exact, so this allows only for rounding in random matrices that may be badly conditioned.
        const double Tolerance = 1e-7;
        var cases = Gen.Select(Gen.Int[1, 5], Gen.Int[2, 14], Gen.Int[0, 1000]);

        cases.ForAll(drawn =>
        {
            var (zones, months, seed) = drawn;
            var noise = Matrices.Covariance(zones, seed);
            var drift = Matrices.Covariance(zones, seed + 1);
            var values = Matrices.Random(zones, months, seed);
            var differences = FirstDifferences(values);
            var dense = Matrices.LogNormalDensity(differences, CovarianceOfDifferences(noise, drift, months));
            var omittedConstant = differences.Count * Math.Log(Math.Tau) / 2;
            var logJacobian = zones * Math.Log(months) / 2;
            var likelihood = new SpectralLikelihood(zones, months);

            var isWorkable = likelihood.SetCovariances(noise, drift);
            var logLikelihood = likelihood.LogLikelihood(likelihood.Spectrum(values));

            Assert.True(isWorkable);
            Statistics.AssertClose(dense + omittedConstant + logJacobian, logLikelihood, Tolerance);
        });
    }

    [Fact]
    public void Its_levels_have_the_dense_mean_and_covariance()
    {
        const int Zones = 2;
        const int Months = 5;
        const int Draws = 20_000;
        var noise = Matrices.Covariance(Zones);
        var drift = Matrices.Covariance(Zones, seed: 1);
        var values = Matrices.Random(Zones, Months);
        var (mean, covariance) = PosteriorOfLevels(noise, drift, values);
        var lastMonth = Matrix<double>.Build.Dense(Zones, Zones * Months);
        lastMonth[0, Months - 1] = 1;
        lastMonth[1, 2 * Months - 1] = 1;

        var random = new RandomStream(1, "levels", 0);
        var likelihood = new SpectralLikelihood(Zones, Months);
        likelihood.SetCovariances(noise, drift);
        likelihood.LogLikelihood(likelihood.Spectrum(values));

        IEnumerable<Dense> DrawsOf(Action<RandomStream, Dense> sample)
        {
            for (var draw = 0; draw < Draws; draw++)
            {
                var levels = new Dense(Zones, Months);
                sample(random, levels);
                yield return levels;
            }
        }

        static double[] LastOf(Dense levels) => [levels[0, Months - 1], levels[1, Months - 1]];

        var ofEveryMonth = DrawsOf(likelihood.SampleLevels).Select(levels => levels.Data).ToArray();
        var ofLastMonth = DrawsOf(likelihood.SampleLastLevels).Select(LastOf).ToArray();

        Matrices.AssertMoments(mean, covariance, ofEveryMonth);
        Matrices.AssertMoments(lastMonth * mean, lastMonth * covariance * lastMonth.Transpose(), ofLastMonth);
    }

    [Fact]
    public void The_gradient_equals_finite_differences()
    {
        const int Zones = 3;
        const int Months = 11;

        // Each zone's V and W, and σ and φ of two kernels.
        const int Parameters = 2 * Zones + 4;

        // A central difference is off by about the step squared, plus the density's rounding error over the step.
        const double Step = 1e-5;
        const double Tolerance = 1e-5;

        void Check(double[] logs)
        {
            var variances = ThreeZonesWithEveryKindOfPrior(Months);
            var residual = Matrices.Random(Zones, Months);
            var gradient = new double[Parameters];

            double LogPosteriorMoved(int index, double step)
            {
                double[] moved = [.. logs];
                moved[index] += step;
                return variances.LogPosterior(moved, residual, gradient: new double[Parameters]);
            }

            variances.LogPosterior(logs, residual, gradient);

            Assert.All(gradient, (slope, index) =>
            {
                var rise = LogPosteriorMoved(index, Step) - LogPosteriorMoved(index, -Step);
                Statistics.AssertClose(rise / (2 * Step), slope, Tolerance);
            });
        }

        Gen.Double[-3, 1].Array[Parameters].ForAll(Check, count: 30);
    }

    /// <summary>With each month's zones side by side.</summary>
    private static Vector<double> FirstDifferences(Dense values)
    {
        double Difference(int index)
        {
            var (month, zone) = Math.DivRem(index, values.Rows);
            return values[zone, month + 1] - values[zone, month];
        }

        return Vector<double>.Build.Dense(values.Rows * (values.Columns - 1), Difference);
    }

    /// <summary>A difference has one drift and two noises in it, and shares a noise with each neighbour.</summary>
    private static Matrix<double> CovarianceOfDifferences(Dense noise, Dense drift, int months)
    {
        var zones = noise.Rows;

        double Covariance(int row, int column)
        {
            var (month, zone) = Math.DivRem(row, zones);
            var (otherMonth, otherZone) = Math.DivRem(column, zones);
            return Math.Abs(month - otherMonth) switch
            {
                0 => drift[zone, otherZone] + 2 * noise[zone, otherZone],
                1 => -noise[zone, otherZone],
                _ => 0,
            };
        }

        var size = zones * (months - 1);
        return Matrix<double>.Build.Dense(size, size, Covariance);
    }

    /// <summary>With each zone's months side by side.</summary>
    private static (Vector<double> Mean, Matrix<double> Covariance) PosteriorOfLevels(
        Dense noise,
        Dense drift,
        Dense values
    )
    {
        var months = values.Columns;
        var differencing = Matrix<double>.Build.Dense(months - 1, months);
        for (var month = 0; month < months - 1; month++)
        {
            differencing[month, month] = -1;
            differencing[month, month + 1] = 1;
        }

        var dataPrecision = noise.ToLibrary().Inverse().KroneckerProduct(Matrix<double>.Build.DenseIdentity(months));
        var priorPrecision = drift.ToLibrary().Inverse().KroneckerProduct(differencing.Transpose() * differencing);
        var covariance = (dataPrecision + priorPrecision).Inverse();
        var mean = covariance * dataPrecision * Vector<double>.Build.Dense(values.Data);
        return (mean, covariance);
    }

    private static Variances ThreeZonesWithEveryKindOfPrior(int months)
    {
        var logNormal = Prior.LogNormal(median: 0.5, logSd: 2);
        var gamma = new Prior(Shape: 0.1, Rate: 0.1);
        var priors = new JointPriors(
            Noise: [logNormal, logNormal, gamma],
            Drift: [logNormal, logNormal, logNormal],
            SharedDriftSd: logNormal,
            SeasonalSd: logNormal,
            Decay: logNormal,
            SeasonalMean: 0,
            SharedNoiseSd: logNormal,
            RegionalSeasonSd: null
        );

        Place[] places = [new(Lon: 0, Lat: 50), new(Lon: 0.01, Lat: 50), new(Lon: 0.04, Lat: 50)];
        var zones = Array.ConvertAll(places, place => new Zone("", place, Values: [], Exposure: null, Covariates: []));
        return new Variances(priors, new Distances(zones, nugget: 0), new SpectralLikelihood(zones.Length, months));
    }
}
