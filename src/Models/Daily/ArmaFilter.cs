using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

internal sealed record ArmaOrder(int P, int Q)
{
    public int Count() => P + Q;

    /// <summary>The AR and then the MA coefficients, from free numbers that stand for partial autocorrelations. They are always stationary and invertible.</summary>
    public double[] Coefficients(double[] free) => [.. FromPartials(free.AsSpan(0, P)), .. Array.ConvertAll(FromPartials(free.AsSpan(P)), value => -value)];

    public override string ToString() => $"ARMA({P},{Q})";

    /// <summary>The Durbin–Levinson recursion.</summary>
    private static double[] FromPartials(ReadOnlySpan<double> free)
    {
        var (coefficients, earlier) = (new double[free.Length], new double[free.Length]);
        for (var lag = 0; lag < free.Length; lag++)
        {
            coefficients.CopyTo(earlier, 0);
            coefficients[lag] = 0.9995 * Math.Tanh(free[lag]);
            for (var j = 0; j < lag; j++)
            {
                coefficients[j] -= coefficients[lag] * earlier[lag - 1 - j];
            }
        }

        return coefficients;
    }
}

/// <summary>
/// The Kalman filter of a stationary ARMA process with unit noise, which gives the exact likelihood with any gaps. Its gains do
/// not depend on the values, so they are found once and then whiten any number of columns.
/// </summary>
internal sealed class ArmaFilter(ArmaOrder order, bool[] isKnown)
{
    private readonly int size = Math.Max(order.P, order.Q + 1);

    // Each has a spare zero at its end, so that shifting the state needs no special case.
    private readonly double[] ar = new double[order.Count() + 2], ma = new double[order.Count() + 2];
    private readonly Dense covariance = new(order.Count() + 2, order.Count() + 2);

    /// <summary>For each day, one over the innovation's standard deviation, and then the gains.</summary>
    private readonly Dense steps = new(isKnown.Length, order.Count() + 2);

    /// <summary>Of the covariance of the known values.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Of the state on the day after the last.</summary>
    public Dense NextCovariance() => Dense.Of(size, size, (i, j) => covariance[i, j]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ArmaFilter Set(double[] coefficients)
    {
        coefficients.AsSpan(0, order.P).CopyTo(ar);
        coefficients.AsSpan(order.P).CopyTo(ma.AsSpan(1));
        (ma[0], LogDeterminant) = (1, 0);
        SetStationary();
        Span<double> first = stackalloc double[size + 1];
        var (isSteady, product) = (false, 1.0);
        for (var day = 0; day < isKnown.Length; day++)
        {
            var (step, known) = (steps.Row(day).Length, isKnown[day]);
            if (isSteady && known)
            {
                for (var at = day * step; at < (day + 1) * step; at++)
                {
                    steps.Data[at] = steps.Data[at - step];
                }

                continue;
            }

            covariance.Row(0)[..(size + 1)].CopyTo(first);
            (steps[day, 0], isSteady, product) = (1 / Math.Sqrt(first[0]), known && first[0] - 1 < 1e-13 && day > 0 && isKnown[day - 1] && steps[day - 1, 0] > 1 - 1e-12, known ? product * first[0] : product);
            (LogDeterminant, product) = product > 1e100 ? (LogDeterminant + Math.Log(product), 1) : (LogDeterminant, product);
            for (var i = 0; i < size; i++)
            {
                var gain = steps[day, i + 1] = first[i + 1] / first[0];
                for (var j = 0; j < size; j++)
                {
                    covariance[i, j] = covariance[i + 1, j + 1] + ma[i] * ma[j] + (known ? -gain * first[j + 1] : ar[i] * (ar[j] * first[0] + first[j + 1]) + ar[j] * first[i + 1]);
                }
            }
        }

        LogDeterminant += Math.Log(product);
        return this;
    }

    /// <summary>Writes the standardised innovations, with zero on unknown days. Returns the state's mean on the day after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Whiten(ReadOnlySpan<double> values, Span<double> white)
    {
        var (state, gains, width) = (new double[size + 1], steps.Data, steps.Columns);
        for (var day = 0; day < isKnown.Length; day++)
        {
            var value = isKnown[day] ? values[day] : state[0];
            var error = value - state[0];
            white[day] = error * gains[day * width];
            for (var i = 0; i < state.Length - 1; i++)
            {
                state[i] = ar[i] * value + state[i + 1] + gains[day * width + i + 1] * error;
            }
        }

        return state[..size];
    }

    /// <summary>Moves a state on by a day with this noise.</summary>
    public void Advance(Span<double> state, double noise)
    {
        var value = state[0];
        for (var i = 0; i < size; i++)
        {
            state[i] = ar[i] * value + (i + 1 < size ? state[i + 1] : 0) + ma[i] * noise;
        }
    }

    /// <summary>Sums Tᵏ R Rᵀ Tᵏᵀ by doubling the number of terms each time.</summary>
    private void SetStationary()
    {
        var (sum, power) = (Dense.Of(size, size, (i, j) => ma[i] * ma[j]), Dense.Of(size, size, (i, j) => (j == 0 ? ar[i] : 0) + (j == i + 1 ? 1 : 0)));
        var (half, added) = (new Dense(size, size), new Dense(size, size));
        for (var doublings = 0; doublings < 40 && Lanes.Dot(power.Data, power.Data) > 1e-18; doublings++)
        {
            sum.Add(added.SetSymmetricProduct(half.SetProduct(power, sum), power));
            power.Set(half.SetProduct(power, power));
        }

        for (var i = 0; i < size; i++)
        {
            sum.Row(i).CopyTo(covariance.Row(i));
        }
    }
}
