using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>The stationary series of a block, with its gaps filled by their present draws, and its errors at the present state.</summary>
/// <param name="values">NaN where unknown.</param>
internal sealed class VarmaData(double[] values, VarmaState state)
{
    public VarmaState State => state;

    public int[] Gaps { get; } = [.. Enumerable.Range(0, values.Length).Where(at => double.IsNaN(values[at]))];

    public double[] Values { get; } = Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);

    /// <summary>Y − β.</summary>
    public double[] Centred()
    {
        var centred = new double[Values.Length];
        for (var (at, detector) = (0, 0); at < centred.Length; at++, detector = detector + 1 == state.Width ? 0 : detector + 1)
        {
            centred[at] = Values[at] - state.Mean[detector];
        }

        return centred;
    }

    /// <summary>E = Θ⁻¹(Φ(Y − β) − α₀).</summary>
    public double[] Errors()
    {
        var errors = state.Phi().Apply(Centred());
        SubtractStart(errors);
        state.Theta().Solve(errors);
        return errors;
    }

    public void SubtractStart(Span<double> series)
    {
        var length = Math.Min(series.Length, state.Start.Length);
        Lanes.AddScaled(series[..length], state.Start.AsSpan(0, length), -1);
    }

    /// <summary>Multiplies each time's values by the inverse of Σ's factor, or by that inverse's transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(Span<double> series, bool transposed = false)
    {
        var (width, factor) = (state.Width, state.NoiseFactor);
        for (var step = 0; step < width; step++)
        {
            var i = transposed ? width - 1 - step : step;
            for (var j = transposed ? i + 1 : 0; j < (transposed ? width : i); j++)
            {
                var weight = transposed ? factor[j, i] : factor[i, j];
                for (var at = 0; at < series.Length; at += width)
                {
                    series[at + i] -= weight * series[at + j];
                }
            }

            var inverse = 1 / factor[i, i];
            for (var at = i; at < series.Length; at += width)
            {
                series[at] *= inverse;
            }
        }
    }
}
