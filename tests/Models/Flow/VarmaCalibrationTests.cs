using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models.Flow;

/// <summary>
/// Simulation-based calibration of the whole sweep, on two detectors of which one feeds the other: parameters from the
/// prior, data from the model, and the truth's rank among the draws.
/// </summary>
public class VarmaCalibrationTests
{
    private const int Replicates = 200;
    private const int Width = 2;
    private const int Times = 40;
    private const double LagPriorSd = 0.4;
    private const int WarmUp = 100;

    // Ranks are uniform only among draws that are nearly independent, so the chains are thinned.
    private const int Kept = 30;
    private const int Thinning = 8;

    private static readonly int[] Lags = [1, 4];
    private static readonly Detector[] Block =
    [
        new("a", Values: [], Upstream: []),
        new("b", Values: [], Upstream: ["a"]),
    ];

    private readonly RandomStream random = new(1, "", 0);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Simulation_based_calibration_passes(bool isMarginalised)
    {
        var ranks = Enumerable.Range(0, Replicates).Select(_ => RanksOfOneReplicate(isMarginalised)).ToArray();

        Assert.All(Enumerable.Range(0, ranks[0].Length), parameter =>
            Statistics.AssertUniform([.. ranks.Select(rank => rank[parameter])], $"Parameter {parameter}")
        );
    }

    /// <summary>φ, θ, β, the lower half of Σ's factor, and one entry of α₀.</summary>
    private static double[] Watched(VarmaState state)
    {
        var factor = state.NoiseFactor;
        return [.. state.Ar, .. state.Ma, .. state.Mean, factor[0, 0], factor[1, 0], factor[1, 1], state.Start[0]];
    }

    private static bool IsStable(VarmaState state, double[] values) =>
        LagPolynomial.IsStable(Width, state.Entries, values);

    private static bool IsGap(int at) => at % 13 == 5;

    private double[] RanksOfOneReplicate(bool isMarginalised)
    {
        var truth = DrawFromPrior();
        var data = new VarmaData(Simulate(truth), VarmaState.For(Block, Lags));
        var priorSds = Array.ConvertAll(truth.Entries, _ => LagPriorSd);

        var sweeps = FlowChain.Sweeps(data, priorSds, WarmUp, random, isMarginalised).Take(Kept * Thinning);
        var draws = sweeps.Where((_, sweep) => (sweep + 1) % Thinning == 0).Select(Watched).ToArray();

        double RankOf(double value, int parameter) =>
            Statistics.Rank(value, [.. draws.Select(draw => draw[parameter])], random.Uniform());

        return [.. Watched(truth).Select(RankOf)];
    }

    private VarmaState DrawFromPrior()
    {
        var truth = VarmaState.For(Block, Lags);
        do
        {
            FillNormal(truth.Ar, LagPriorSd);
            FillNormal(truth.Ma, LagPriorSd);
        } while (!IsStable(truth, truth.Ar) || !IsStable(truth, truth.Ma));

        FillNormal(truth.Mean, FlowPriors.MeanSd);
        FillNormal(truth.Start, sd: 1);

        // A Wishart is the cross product of a row of normals for each degree of freedom.
        var freedom = Width + FlowPriors.ExtraFreedom;
        var normals = Matrix<double>.Build.Dense(freedom, Width, (_, _) => random.StandardNormal());
        var covariance = normals.TransposeThisAndMultiply(normals).Inverse();
        covariance.Cholesky().Factor.ToRowMajorArray().CopyTo(truth.NoiseFactor.Data, 0);
        return truth;
    }

    /// <summary>Y = β + Φ⁻¹(ΘE + α₀), with NaN in the gaps.</summary>
    private double[] Simulate(VarmaState truth)
    {
        double[] errors = [.. Enumerable.Range(0, Times).SelectMany(_ => random.NormalFromFactor(truth.NoiseFactor))];
        var centred = truth.Theta().Apply(errors);
        for (var at = 0; at < truth.Start.Length; at++)
        {
            centred[at] += truth.Start[at];
        }

        truth.Phi().Solve(centred);
        return [.. centred.Select((value, at) => IsGap(at) ? double.NaN : value + truth.Mean[at % Width])];
    }

    private void FillNormal(double[] values, double sd)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = random.NormalFromMeanAndSd(0, sd);
        }
    }
}
