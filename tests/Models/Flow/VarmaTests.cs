using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;
using Statistics = RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Flow;

/// <summary>
/// Two detectors that feed each other, with lags of 1 and 3, against whole matrices over all their times.
/// </summary>
public class VarmaTests
{
    private const int Width = 2;
    private const int LongestLag = 3;
    private const int Times = 14;
    private const int Size = Width * Times;
    private const int Repeats = 20_000;

    /// <summary>For answers that are exact but for rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The parameters are uniform within ±0.24, so the four in a row of φ or θ sum to under 1.</summary>
    private const double ParameterRange = 0.48;

    /// <summary>One in the first time, both detectors at one time, and the very last value.</summary>
    private static readonly int[] Gaps = [1, 10, 11, 27];

    private static readonly Detector[] Pair =
    [
        new("a", Values: [], Upstream: ["b"]),
        new("b", Values: [], Upstream: ["a"]),
    ];
    private static readonly MatrixBuilder<double> Matrices = Matrix<double>.Build;
    private static readonly VectorBuilder<double> Vectors = Vector<double>.Build;

    private readonly RandomStream random = new(1, "", 0);
    private readonly VarmaState state = VarmaState.For(Pair, lags: [1, LongestLag]);
    private readonly VarmaData data;

    public VarmaTests()
    {
        FillUniform(state.Ar);
        FillUniform(state.Ma);
        FillUniform(state.Mean);
        FillUniform(state.Start);
        state.NoiseFactor[0, 0] = 0.2;
        state.NoiseFactor[1, 0] = 0.1;
        state.NoiseFactor[1, 1] = 0.3;

        double ValueAt(int at) => Gaps.Contains(at) ? double.NaN : random.NormalFromMeanAndSd(0, 0.4);

        data = new VarmaData([.. Enumerable.Range(0, Size).Select(ValueAt)], state);
    }

    private Matrix<double> Phi => Matrices.DenseIdentity(Size) - LagMatrix(state.Ar);

    private Matrix<double> Theta => Matrices.DenseIdentity(Size) + LagMatrix(state.Ma);

    private Matrix<double> NoiseFactor => Matrices.DenseOfRowMajor(Width, Width, state.NoiseFactor.Data);

    /// <summary>Turns Φ(Y − β) − α₀ into white noise.</summary>
    private Matrix<double> Whitener => (Theta * Matrices.DenseIdentity(Times).KroneckerProduct(NoiseFactor)).Inverse();

    /// <summary>α₀, with zeros after it.</summary>
    private Vector<double> Start => Vectors.Dense(Size, at => state.Start.ElementAtOrDefault(at));

    /// <summary>Y − β.</summary>
    private Vector<double> Centred => Vectors.Dense(Size, at => data.Values[at] - state.Mean[at % Width]);

    [Fact]
    public void The_mean_is_drawn_from_its_conditional()
    {
        var isOfDetector = Matrices.Dense(Size, Width, (at, detector) => at % Width == detector ? 1 : 0);
        var design = Whitener * Phi * isOfDetector;
        var response = Whitener * (Phi * Vectors.Dense(data.Values) - Start);
        var priorPrecisions = Array.ConvertAll(Pair, _ => Math.Pow(FlowPriors.MeanSd, -2));
        var steps = new GibbsSteps(data, random);

        var draws = Repeat(steps.DrawMean, read: () => state.Mean.ToArray());

        AssertPosteriorOfRegression(design, response, priorPrecisions, draws);
    }

    [Fact]
    public void The_start_and_the_gaps_are_drawn_from_their_conditional()
    {
        // Each entry of α₀ comes off one equation and has a standard normal prior. A gap's prior is flat.
        var startColumns = Matrices.DenseIdentity(Size, state.Start.Length);
        var gapColumns = -Matrices.DenseOfColumnVectors(Gaps.Select(Phi.Column));
        var design = Whitener * startColumns.Append(gapColumns);
        var response = Whitener * Phi * Centred;
        double[] priorPrecisions = [.. state.Start.Select(_ => 1.0), .. Gaps.Select(_ => 0.0)];
        var steps = new GibbsSteps(data, random);

        double[] Unknowns() => [.. state.Start, .. data.Gaps.Select(at => data.Values[at])];

        var draws = Repeat(steps.DrawStartAndGaps, read: Unknowns);

        AssertPosteriorOfRegression(design, response, priorPrecisions, draws);
    }

    [Fact]
    public void The_noise_is_drawn_from_its_inverse_Wishart()
    {
        // Each entry's standard deviation is under 0.4 of the diagonal, so its mean is good to about 0.3%.
        const double RelativeTolerance = 0.015;
        var errors = Matrices.DenseOfRowMajor(Times, Width, Theta.Solve(Phi * Centred - Start));
        var scale = errors.TransposeThisAndMultiply(errors) + Matrices.DenseIdentity(Width);
        var freedom = Width + FlowPriors.ExtraFreedom + Times;
        var expectedCovariance = scale / (freedom - Width - 1);
        var expectedPrecision = freedom * scale.Inverse();
        var steps = new GibbsSteps(data, random);

        var draws = Repeat(steps.DrawNoise, read: () => NoiseFactor.TransposeAndMultiply(NoiseFactor));

        var covarianceError = MeanOf(draws) - expectedCovariance;
        var precisionError = MeanOf(draws.Select(draw => draw.Inverse())) - expectedPrecision;
        Assert.True(covarianceError.L2Norm() < RelativeTolerance * expectedCovariance.L2Norm());
        Assert.True(precisionError.L2Norm() < RelativeTolerance * expectedPrecision.L2Norm());
    }

    [Fact]
    public void Integrating_out_the_AR_part_gives_the_dense_marginal_and_conditional()
    {
        const double PriorSd = 0.5;
        var steps = new LagSteps(data, Array.ConvertAll(state.Entries, _ => PriorSd), warmUp: 0, random);
        steps.ArGivenMa.Prepare();

        // The marginal is only up to a constant, so its offset from the dense one must be the same for another θ.
        double OffsetFromDense()
        {
            var (denseLogMarginal, denseArMean) = DenseMarginalAndArMean(PriorSd * PriorSd);

            var logMarginal = steps.LogMarginal(state.Ma);
            var arMean = steps.ArGivenMa.Projection.ToArray();
            steps.ArGivenMa.Factor.SolveUpper(arMean);

            Assert.True((denseArMean - Vectors.Dense(arMean)).L2Norm() < Rounding);
            return logMarginal - denseLogMarginal;
        }

        var first = OffsetFromDense();
        Array.Reverse(state.Ma);
        var second = OffsetFromDense();

        Statistics.AssertClose(first, second, Rounding);
    }

    [Fact]
    public void What_passes_as_stable_has_every_root_outside_the_unit_circle()
    {
        var cases = Gen.Double[-0.5, 0.5].Array[state.Entries.Length];

        cases.ForAll(values =>
        {
            // The companion matrix's eigenvalues are the reciprocals of the roots.
            var companion = Matrices.Dense(Width * LongestLag, Width * LongestLag, (i, j) => i == j + Width ? 1 : 0);
            var sizes = Matrices.Dense(Width, Width);
            foreach (var (entry, value) in state.Entries.Zip(values))
            {
                companion[entry.To, Width * (entry.Lag - 1) + entry.From] = value;
                sizes[entry.To, entry.From] += Math.Abs(value);
            }

            var isStable = LagPolynomial.IsStable(Width, state.Entries, values);

            Assert.Equal(SpectralRadius(sizes) < 1, isStable);
            Assert.True(!isStable || SpectralRadius(companion) < 1);
        });
    }

    private static T[] Repeat<T>(Action draw, Func<T> read)
    {
        var draws = new T[Repeats];
        for (var i = 0; i < Repeats; i++)
        {
            draw();
            draws[i] = read();
        }

        return draws;
    }

    private static Matrix<double> MeanOf(IEnumerable<Matrix<double>> draws) =>
        draws.Aggregate((sum, draw) => sum + draw) / Repeats;

    private static double SpectralRadius(Matrix<double> matrix) => matrix.Evd().EigenValues.Max(root => root.Magnitude);

    /// <summary>
    /// The draws have the moments of a regression's coefficients, with unit noise and normal priors around zero. Each
    /// mean, variance and covariance with the next coefficient is held to four Monte Carlo standard errors.
    /// </summary>
    private static void AssertPosteriorOfRegression(
        Matrix<double> design,
        Vector<double> response,
        double[] priorPrecisions,
        double[][] draws
    )
    {
        const double StandardErrors = 4;
        var precision = design.TransposeThisAndMultiply(design) + Matrices.DenseOfDiagonalArray(priorPrecisions);
        var covariance = precision.Inverse();
        var mean = covariance * design.TransposeThisAndMultiply(response);

        IEnumerable<double> DrawsOf(int coefficient) => draws.Select(draw => draw[coefficient]);

        void AssertCovariance(int i, int j)
        {
            var standardError = Math.Sqrt(2 * covariance[i, i] * covariance[j, j] / Repeats);
            Statistics.AssertClose(covariance[i, j], DrawsOf(i).Covariance(DrawsOf(j)), StandardErrors * standardError);
        }

        for (var i = 0; i < mean.Count; i++)
        {
            var standardError = Math.Sqrt(covariance[i, i] / Repeats);
            Statistics.AssertClose(mean[i], DrawsOf(i).Average(), StandardErrors * standardError);
            AssertCovariance(i, i);
            AssertCovariance(i, (i + 1) % mean.Count);
        }
    }

    /// <summary>θ's log density with φ integrated out, up to a constant, and φ's mean given θ.</summary>
    private (double LogMarginal, Vector<double> ArMean) DenseMarginalAndArMean(double priorVariance)
    {
        Vector<double> RegressorOf(LagEntry entry) =>
            LagMatrix(Array.ConvertAll(state.Entries, other => other == entry ? 1.0 : 0)) * Centred;

        var design = Whitener * Matrices.DenseOfColumnVectors(state.Entries.Select(RegressorOf));
        var response = Whitener * (Centred - Start);
        var covariance = priorVariance * design.TransposeAndMultiply(design) + Matrices.DenseIdentity(Size);
        var factor = covariance.Cholesky();
        var weighted = factor.Solve(response);

        var logLikelihood = -(factor.DeterminantLn + response * weighted) / 2;
        var logPrior = -state.Ma.Sum(value => value * value) / priorVariance / 2;
        return (logLikelihood + logPrior, priorVariance * design.TransposeThisAndMultiply(weighted));
    }

    /// <summary>Σ c Bˡ over all the times, with a coefficient for each of the state's entries.</summary>
    private Matrix<double> LagMatrix(double[] coefficients)
    {
        var matrix = Matrices.Dense(Size, Size);
        foreach (var (entry, coefficient) in state.Entries.Zip(coefficients))
        {
            for (var time = entry.Lag; time < Times; time++)
            {
                matrix[time * Width + entry.To, (time - entry.Lag) * Width + entry.From] = coefficient;
            }
        }

        return matrix;
    }

    private void FillUniform(double[] values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = ParameterRange * (random.Uniform() - 0.5);
        }
    }
}
