using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Tests.Models.Algebra;

namespace RoadRisk.Tests.Models.Zones;

public class SpectralLikelihoodTests
{
    /// <summary>With a flat first level, the likelihood is that of the first differences, times the Jacobian of taking them.</summary>
    [Fact]
    public void It_equals_the_dense_likelihood_of_the_first_differences() => Gen.Select(Gen.Int[1, 5], Gen.Int[2, 14], Gen.Int[0, 1000]).ForAll(c =>
    {
        var (zones, months, seed) = c;
        var (noise, drift, values, likelihood) = (Matrices.Covariance(zones, seed), Matrices.Covariance(zones, seed + 1), Matrices.Random(zones, months, seed), new SpectralLikelihood(zones, months));
        var covariance = Matrix<double>.Build.Dense(zones * (months - 1), zones * (months - 1), (a, b) => Math.Abs(a / zones - b / zones) switch
        {
            0 => drift[a % zones, b % zones] + 2 * noise[a % zones, b % zones],
            1 => -noise[a % zones, b % zones],
            _ => 0,
        });
        var dense = Matrices.LogNormalDensity(Vector<double>.Build.Dense(covariance.RowCount, a => values[a % zones, a / zones + 1] - values[a % zones, a / zones]), covariance);

        Assert.True(likelihood.SetCovariances(noise, drift));
        Statistics.AssertClose(dense + covariance.RowCount * Math.Log(Math.Tau) / 2 + zones * Math.Log(months) / 2, likelihood.LogLikelihood(likelihood.Spectrum(values)), 1e-7);
    });

    [Fact]
    public void Its_levels_have_the_dense_mean_and_covariance()
    {
        const int Zones = 2, Months = 5;
        var (noise, drift, values, likelihood) = (Matrices.Covariance(Zones), Matrices.Covariance(Zones, 1), Matrices.Random(Zones, Months), new SpectralLikelihood(Zones, Months));
        var steps = Matrix<double>.Build.Dense(Months - 1, Months, (i, t) => t == i + 1 ? 1 : t == i ? -1 : 0);
        var seen = noise.ToLibrary().Inverse().KroneckerProduct(Matrix<double>.Build.DenseIdentity(Months));
        var covariance = (seen + drift.ToLibrary().Inverse().KroneckerProduct(steps.Transpose() * steps)).Inverse();
        var (mean, random) = (covariance * seen * Vector<double>.Build.Dense(values.Data), new RandomStream(1, "levels", 0));
        likelihood.SetCovariances(noise, drift);
        likelihood.LogLikelihood(likelihood.Spectrum(values));
        IEnumerable<double[]> Draws(Action<RandomStream, Dense> sample) => Enumerable.Range(0, 20_000).Select(_ =>
        {
            var levels = new Dense(Zones, Months);
            sample(random, levels);
            return levels.Data;
        });

        Matrices.AssertMoments(mean, covariance, Draws(likelihood.SampleLevels));
        var last = Matrix<double>.Build.Dense(Zones, Zones * Months, (j, a) => a == (j + 1) * Months - 1 ? 1 : 0);
        Matrices.AssertMoments(last * mean, last * covariance * last.Transpose(), Draws(likelihood.SampleLastLevels).Select(levels => (double[])[levels[Months - 1], levels[^1]]));
    }

    [Fact]
    public void The_gradient_equals_finite_differences() => Gen.Double[-3, 1].Array[10].ForAll(logs =>
    {
        var (usual, likelihood) = (new Prior(0.5, 2), new SpectralLikelihood(3, 11));
        var distances = new Distances([.. Enumerable.Range(0, 3).Select(j => new Zone("", new Place(0.01 * j * j, 50), [], null, []))], nugget: 0);
        var variances = new Variances(new JointPriors([usual, usual, new Prior(Shape: 0.1, Rate: 0.1)], [usual, usual, usual], usual, usual, usual, 0, usual, null), distances, likelihood);
        var (residual, gradient) = (Matrices.Random(3, 11), new double[10]);
        double At(int index, double step) => variances.LogPosterior([.. logs.Select((log, i) => log + (i == index ? step : 0))], residual, new double[10]);
        variances.LogPosterior(logs, residual, gradient);
        Assert.All(gradient.Index(), slope => Statistics.AssertClose((At(slope.Index, 1e-5) - At(slope.Index, -1e-5)) / 2e-5, slope.Item, 1e-5));
    }, count: 30);
}
