using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>
/// Draws α₀ and the missing values together. The errors are linear in them, so a draw is the least-squares solution
/// once noise is added to both data and prior. Conjugate gradients find it by filtering, and never form their
/// precision matrix.
/// </summary>
/// <remarks>
/// A vector of unknowns holds α₀ and then the gaps. Below, A is the matrix that takes a change in them to the change
/// in the white errors. Their precision is AᵀA, plus 1 for each entry of α₀, whose prior is standard normal.
/// </remarks>
internal sealed class StartAndGapsStep(VarmaData data, RandomStream random)
{
    /// <summary>Bounds the cost of a sweep where conjugate gradients are slow to converge.</summary>
    private const int MaxIterations = 400;

    /// <summary>
    /// The share of the first residual at which conjugate gradients stop. The error left is far below that of the
    /// Monte Carlo.
    /// </summary>
    private const double Tolerance = 1e-3;

    private readonly VarmaState state = data.State;
    private readonly int[] gaps = data.Gaps;
    private readonly int startCount = data.State.Start.Length;

    /// <summary>A series as long as the data, which A writes and Aᵀ reads.</summary>
    private readonly double[] series = new double[data.Values.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw()
    {
        var phi = state.Phi();
        var theta = state.Theta();
        var filters = new Filters(phi, theta, phi.Transposed(), theta.Transposed());

        var move = Solve(filters, DrawRightHandSide(filters));

        Lanes.AddScaled(state.Start, move.AsSpan(0, startCount), 1);
        for (var gap = 0; gap < gaps.Length; gap++)
        {
            data.Values[gaps[gap]] += move[startCount + gap];
        }
    }

    /// <summary>Aᵀ(noise − white errors), plus noise − α₀ from the prior.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] DrawRightHandSide(Filters filters)
    {
        var errors = data.Errors();
        data.Whiten(errors);
        random.FillNormal(series);
        Lanes.AddScaled(series, errors, -1);

        var rightHandSide = new double[startCount + gaps.Length];
        PullBack(filters, rightHandSide);
        for (var i = 0; i < startCount; i++)
        {
            rightHandSide[i] += random.StandardNormal() - state.Start[i];
        }

        return rightHandSide;
    }

    /// <summary>Solves precision · move = right-hand side by conjugate gradients, from a move of zero.</summary>
    /// <param name="residual">The right-hand side, which is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Solve(Filters filters, double[] residual)
    {
        var move = new double[residual.Length];
        var product = new double[residual.Length];
        var direction = residual.ToArray();
        var squaredResidual = Lanes.Dot(residual, residual);
        var goal = squaredResidual * Tolerance * Tolerance;
        for (var iteration = 0; iteration < MaxIterations && squaredResidual > goal; iteration++)
        {
            // product = precision · direction
            PushForward(filters, direction);
            PullBack(filters, product);
            Lanes.AddScaled(product.AsSpan(0, startCount), direction.AsSpan(0, startCount), 1);

            var stepLength = squaredResidual / Lanes.Dot(direction, product);
            Lanes.AddScaled(move, direction, stepLength);
            Lanes.AddScaled(residual, product, -stepLength);

            // direction = direction × the fall in the squared residual + residual
            var before = squaredResidual;
            squaredResidual = Lanes.Dot(residual, residual);
            Lanes.AddScaled(direction, direction, squaredResidual / before - 1);
            Lanes.AddScaled(direction, residual, 1);
        }

        return move;
    }

    /// <summary>Sets <see cref="series"/> to A · change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PushForward(Filters filters, double[] change)
    {
        Array.Clear(series);
        for (var gap = 0; gap < gaps.Length; gap++)
        {
            filters.Phi.AddImpulse(series, gaps[gap], change[startCount + gap]);
        }

        var startsInData = Math.Min(startCount, series.Length);
        Lanes.AddScaled(series.AsSpan(0, startsInData), change.AsSpan(0, startsInData), -1);
        filters.Theta.Solve(series);
        data.Whiten(series);
    }

    /// <summary>Sets the result to Aᵀ · <see cref="series"/>, and overwrites that series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PullBack(Filters filters, double[] result)
    {
        // A filter's transpose runs backwards in time, so from here on the series is reversed.
        data.WhitenTransposed(series);
        Array.Reverse(series);
        filters.ThetaTransposed.Solve(series);

        for (var i = 0; i < startCount; i++)
        {
            result[i] = i < series.Length ? -series[^(i + 1)] : 0;
        }

        for (var gap = 0; gap < gaps.Length; gap++)
        {
            var at = series.Length - 1 - gaps[gap];
            result[startCount + gap] = series[at] + filters.PhiTransposed.Past(series, at, at % state.Width);
        }
    }

    private readonly record struct Filters(
        LagPolynomial Phi,
        LagPolynomial Theta,
        LagPolynomial PhiTransposed,
        LagPolynomial ThetaTransposed
    );
}
