using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>
/// The stationary series of a block, with its gaps filled by their present draws, and its errors at the present state.
/// Arrays hold each time's detectors side by side.
/// </summary>
/// <param name="values">NaN where unknown.</param>
internal sealed class VarmaData(double[] values, VarmaState state)
{
    public VarmaState State => state;

    /// <summary>The positions of the unknown values.</summary>
    public int[] Gaps { get; } = [.. Enumerable.Range(0, values.Length).Where(at => double.IsNaN(values[at]))];

    /// <summary>Y. Its gaps start at zero.</summary>
    public double[] Values { get; } = Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);

    public int Times => Values.Length / state.Width;

    /// <summary>Y − β.</summary>
    public double[] Centred()
    {
        var centred = new double[Values.Length];
        var detector = 0;
        for (var at = 0; at < centred.Length; at++)
        {
            centred[at] = Values[at] - state.Mean[detector];
            detector = detector + 1 == state.Width ? 0 : detector + 1;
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

    /// <summary>Takes α₀ off the series' first values.</summary>
    public void SubtractStart(Span<double> series)
    {
        var length = Math.Min(series.Length, state.Start.Length);
        Lanes.AddScaled(series[..length], state.Start.AsSpan(0, length), -1);
    }

    /// <summary>Multiplies each time's values by the inverse of Σ's factor, by forward substitution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Whiten(Span<double> series)
    {
        var factor = state.NoiseFactor;
        for (var detector = 0; detector < state.Width; detector++)
        {
            for (var earlier = 0; earlier < detector; earlier++)
            {
                SubtractDetector(series, detector, earlier, factor[detector, earlier]);
            }

            ScaleDetector(series, detector, 1 / factor[detector, detector]);
        }
    }

    /// <summary>Multiplies each time's values by the transpose of that inverse, by back substitution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WhitenTransposed(Span<double> series)
    {
        var factor = state.NoiseFactor;
        for (var detector = state.Width - 1; detector >= 0; detector--)
        {
            for (var later = detector + 1; later < state.Width; later++)
            {
                SubtractDetector(series, detector, later, factor[later, detector]);
            }

            ScaleDetector(series, detector, 1 / factor[detector, detector]);
        }
    }

    /// <summary>At every time, takes a multiple of the source's value off the target's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractDetector(Span<double> series, int target, int source, double weight)
    {
        var width = state.Width;
        for (var at = 0; at < series.Length; at += width)
        {
            series[at + target] -= weight * series[at + source];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaleDetector(Span<double> series, int detector, double factor)
    {
        var width = state.Width;
        for (var at = detector; at < series.Length; at += width)
        {
            series[at] *= factor;
        }
    }
}
