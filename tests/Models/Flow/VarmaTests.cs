using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;
using Statistics = RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Flow;

/// <summary>Two detectors that feed each other, with lags of 1 and 3, against whole matrices over all their times.</summary>
public class VarmaTests
{
    private const int Times = 14, Size = 2 * Times, Repeats = 20_000;

    private static readonly Detector[] Pair = [new("a", [], ["b"]), new("b", [], ["a"])];

    private readonly RandomStream random = new(1, "", 0);
    private readonly VarmaState state = VarmaState.For(Pair, [1, 3]);
    private readonly VarmaData data;

    public VarmaTests()
    {
        Array.ForEach([state.Ar, state.Ma, state.Mean, state.Start], values => Array.ConvertAll(values, _ => 0.48 * (random.Uniform() - 0.5)).CopyTo(values, 0));
        (state.NoiseFactor[0, 0], state.NoiseFactor[1, 0], state.NoiseFactor[1, 1]) = (0.2, 0.1, 0.3);
        data = new VarmaData([.. Enumerable.Range(0, Size).Select(at => at is 1 or 10 or 11 or 27 ? double.NaN : random.NormalFromMeanAndSd(0, 0.4))], state);
    }

    /// <summary>Turns Φ(Y − β) − α₀ into white noise.</summary>
    private Matrix<double> White => (Whole(state.Ma, 1) * Matrix<double>.Build.DenseIdentity(Times).KroneckerProduct(Matrix<double>.Build.DenseOfRowMajor(2, 2, state.NoiseFactor.Data))).Inverse();

    private Vector<double> Start => Vector<double>.Build.Dense(Size, at => state.Start.ElementAtOrDefault(at));

    private Vector<double> Centred => Vector<double>.Build.Dense(Size, at => data.Values[at] - state.Mean[at % 2]);

    [Fact]
    public void The_mean_is_drawn_from_its_conditional()
    {
        var design = White * Whole(state.Ar, -1) * Matrix<double>.Build.Dense(Size, 2, (at, detector) => at % 2 == detector ? 1 : 0);
        var (response, steps) = (White * (Whole(state.Ar, -1) * Vector<double>.Build.Dense(data.Values) - Start), new GibbsSteps(data, random));

        AssertNormal(design, response, [.. Pair.Select(_ => Math.Pow(GibbsSteps.MeanPriorSd, -2))], steps.DrawMean, () => [.. state.Mean]);
    }

    [Fact]
    public void The_start_and_the_gaps_are_drawn_from_their_conditional()
    {
        var (phi, steps) = (Whole(state.Ar, -1), new GibbsSteps(data, random));
        var design = White * Matrix<double>.Build.Dense(Size, 10, (at, unknown) => unknown < 6 ? at == unknown ? 1 : 0 : -phi[at, data.Gaps[unknown - 6]]);

        AssertNormal(design, White * phi * Centred, [1, 1, 1, 1, 1, 1, 0, 0, 0, 0], steps.DrawStartAndGaps, () => [.. state.Start, .. data.Gaps.Select(at => data.Values[at])]);
    }

    [Fact]
    public void The_noise_is_drawn_from_its_inverse_Wishart()
    {
        var errors = Matrix<double>.Build.DenseOfRowMajor(Times, 2, Whole(state.Ma, 1).Solve(Whole(state.Ar, -1) * Centred - Start));
        var (scale, freedom, steps) = (errors.TransposeThisAndMultiply(errors) + Matrix<double>.Build.DenseIdentity(2), 2 + GibbsSteps.ExtraFreedom + Times, new GibbsSteps(data, random));

        var draws = Enumerable.Range(0, Repeats).Select(_ =>
        {
            steps.DrawNoise();
            var factor = Matrix<double>.Build.DenseOfRowMajor(2, 2, state.NoiseFactor.Data);
            return factor.TransposeAndMultiply(factor);
        }).ToArray();

        // Each entry's standard deviation is under 0.4 of the diagonal, so its mean is good to about 0.3%.
        Assert.True((draws.Aggregate((sum, draw) => sum + draw) / Repeats - scale / (freedom - 3)).L2Norm() < 0.015 * scale.L2Norm() / (freedom - 3));
        Assert.True((draws.Select(draw => draw.Inverse()).Aggregate((sum, draw) => sum + draw) / Repeats - freedom * scale.Inverse()).L2Norm() < 0.015 * freedom * scale.Inverse().L2Norm());
    }

    [Fact]
    public void Integrating_out_the_AR_part_gives_the_dense_marginal_and_conditional()
    {
        var steps = new LagSteps(data, [.. state.Ar.Select(_ => 0.5)], 0, random);
        steps.Prepare();
        double Gap()
        {
            var design = White * Matrix<double>.Build.DenseOfColumnVectors(state.Ar.Select((_, entry) => Whole([.. state.Ar.Select((_, other) => other == entry ? 1.0 : 0)], 1) * Centred - Centred));
            var (response, covariance) = (White * (Centred - Start), (0.25 * design.TransposeAndMultiply(design) + Matrix<double>.Build.DenseIdentity(Size)).Cholesky());
            var gap = steps.LogMarginal(state.Ma) + (covariance.DeterminantLn + response * covariance.Solve(response) + state.Ma.Sum(value => value * value) / 0.25) / 2;
            steps.Factor.SolveUpper(steps.Projection);
            Assert.True((0.25 * design.TransposeThisAndMultiply(covariance.Solve(response)) - Vector<double>.Build.Dense(steps.Projection)).L2Norm() < 1e-9);
            return gap;
        }

        var first = Gap();
        Array.Reverse(state.Ma);

        Statistics.AssertClose(first, Gap(), 1e-9);
    }

    [Fact]
    public void What_passes_as_stable_has_every_root_outside_the_unit_circle() => Gen.Double[-0.5, 0.5].Array[8].ForAll(values =>
    {
        var companion = Matrix<double>.Build.Dense(6, 6, (i, j) => i == j + 2 ? 1 : 0);
        Array.ForEach([.. state.Entries.Zip(values)], entry => companion[entry.First.To, 2 * (entry.First.Lag - 1) + entry.First.From] = entry.Second);
        var sizes = Matrix<double>.Build.Dense(2, 2, (i, j) => state.Entries.Zip(values).Sum(entry => entry.First.To == i && entry.First.From == j ? Math.Abs(entry.Second) : 0));

        var isStable = LagPolynomial.IsStable(2, state.Entries, values);

        Assert.Equal(sizes.Evd().EigenValues.Max(root => root.Magnitude) < 1, isStable);
        Assert.True(!isStable || companion.Evd().EigenValues.Max(root => root.Magnitude) < 1);
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Simulation_based_calibration_passes(bool isMarginalised)
    {
        const double PriorSd = 0.4;
        Detector[] block = [new("a", [], []), new("b", [], ["a"])];
        static double[] Watched(VarmaState at) => [.. at.Ar, .. at.Ma, .. at.Mean, .. at.NoiseFactor.Data.Where((_, cell) => cell != 1), at.Start[0]];
        var ranks = Enumerable.Range(0, 200).Select(_ =>
        {
            var truth = VarmaState.For(block, [1, 4]);
            void Draw(double[] values, double sd) => Array.ConvertAll(values, _ => random.NormalFromMeanAndSd(0, sd)).CopyTo(values, 0);
            do
            {
                Draw(truth.Ar, PriorSd);
                Draw(truth.Ma, PriorSd);
            }
            while (!LagPolynomial.IsStable(2, truth.Entries, truth.Ar) || !LagPolynomial.IsStable(2, truth.Entries, truth.Ma));

            Draw(truth.Mean, GibbsSteps.MeanPriorSd);
            Draw(truth.Start, 1);
            var normals = Matrix<double>.Build.Dense(2 + GibbsSteps.ExtraFreedom, 2, (_, _) => random.StandardNormal());
            normals.TransposeThisAndMultiply(normals).Inverse().Cholesky().Factor.ToRowMajorArray().CopyTo(truth.NoiseFactor.Data, 0);
            var series = truth.Theta().Apply([.. Enumerable.Range(0, 40).SelectMany(_ => random.NormalFromFactor(truth.NoiseFactor))]).Select((value, at) => value + truth.Start.ElementAtOrDefault(at)).ToArray();
            truth.Phi().Solve(series);
            var observed = new VarmaData([.. series.Select((value, at) => at % 13 == 5 ? double.NaN : value + truth.Mean[at % 2])], VarmaState.For(block, [1, 4]));
            var draws = FlowChain.Sweeps(observed, [.. truth.Ar.Select(_ => PriorSd)], 100, random, isMarginalised).Take(240).Where((_, sweep) => sweep % 8 == 7).Select(Watched).ToArray();
            return Watched(truth).Select((value, i) => Statistics.Rank(value, [.. draws.Select(draw => draw[i])], random.Uniform())).ToArray();
        }).ToArray();

        Assert.All(ranks[0].Index(), parameter => Statistics.AssertUniform([.. ranks.Select(rank => rank[parameter.Index])], $"Parameter {parameter.Index}"));
    }

    [Fact]
    public void Every_detector_of_a_long_corridor_is_forecast_once_beside_its_upstream()
    {
        var groups = DetectorGroups.Of([.. Enumerable.Range(0, 20).Select(i => new Detector($"{i}", [], i is 0 or 17 ? [] : [$"{i - 1}"]))]).ToArray();

        Assert.Equal(Enumerable.Range(0, 20), groups.SelectMany(group => group).Where(detector => detector.IsForecast).Select(detector => int.Parse(detector.Name)).Order());
        Assert.All(groups, group => Assert.True(group.Length <= DetectorGroups.MaxDetectors && !group.SelectMany(detector => detector.Upstream).Except(group.Select(detector => detector.Name)).Any()));
    }

    /// <summary>To four Monte Carlo standard errors.</summary>
    private static void AssertNormal(Matrix<double> design, Vector<double> response, double[] priorPrecisions, Action draw, Func<double[]> read)
    {
        var covariance = (design.TransposeThisAndMultiply(design) + Matrix<double>.Build.DenseOfDiagonalArray(priorPrecisions)).Inverse();
        var mean = covariance * design.TransposeThisAndMultiply(response);
        var draws = Enumerable.Range(0, Repeats).Select(_ =>
        {
            draw();
            return read();
        }).ToArray();
        for (var i = 0; i < mean.Count; i++)
        {
            var j = (i + 1) % mean.Count;
            Statistics.AssertClose(mean[i], draws.Average(values => values[i]), 4 * Math.Sqrt(covariance[i, i] / Repeats));
            Assert.All([i, j], other => Statistics.AssertClose(
                covariance[i, other], draws.Select(values => values[i]).Covariance(draws.Select(values => values[other])), 4 * Math.Sqrt(2 * covariance[i, i] * covariance[other, other] / Repeats)));
        }
    }

    private Matrix<double> Whole(double[] values, int sign) => Matrix<double>.Build.Dense(Size, Size, (row, column) =>
        (row == column ? 1 : 0) + sign * state.Entries.Zip(values).Sum(entry => entry.First == new LagEntry(row % 2, column % 2, row / 2 - column / 2) ? entry.Second : 0));
}
