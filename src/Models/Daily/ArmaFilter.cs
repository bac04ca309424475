using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>
/// The Kalman filter of a stationary ARMA process with unit noise, which gives the exact likelihood with any gaps. Its
/// gains do not depend on the values, so they are found once and then whiten any number of columns.
/// </summary>
internal sealed class ArmaFilter
{
    /// <summary>The filter has settled when a day's innovation variance is this near to the noise's, of 1.</summary>
    private const double SettledToday = 1e-13;

    /// <summary>The day before must have been nearly as near, in one over its standard deviation.</summary>
    private const double SettledYesterday = 1e-12;

    /// <summary>Variances are multiplied up to this, well short of overflow, to save a logarithm a day.</summary>
    private const double LargestProduct = 1e100;

    /// <summary>Enough for 2⁴⁰ terms of the stationary covariance.</summary>
    private const int MaxDoublings = 40;

    /// <summary>Once the transition's power has a smaller sum of squares, further terms are lost in rounding.</summary>
    private const double NegligiblePower = 1e-18;

    private readonly ArmaOrder order;
    private readonly bool[] isKnown;
    private readonly int stateSize;

    // These three have a spare zero at their ends, so that shifting the state needs no special case.
    private readonly double[] ar;
    private readonly double[] ma;
    private readonly Dense covariance;

    /// <summary>For each day, one over the innovation's standard deviation, and then the gains.</summary>
    private readonly Dense steps;

    public ArmaFilter(ArmaOrder order, bool[] isKnown)
    {
        this.order = order;
        this.isKnown = isKnown;
        stateSize = Math.Max(order.P, order.Q + 1);

        var paddedSize = order.Count() + 2;
        ar = new double[paddedSize];
        ma = new double[paddedSize];
        covariance = new Dense(paddedSize, paddedSize);
        steps = new Dense(isKnown.Length, paddedSize);
    }

    /// <summary>Of the covariance of the known values.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Of the state on the day after the last.</summary>
    public Dense NextCovariance() => Dense.Of(stateSize, stateSize, (i, j) => covariance[i, j]);

    /// <summary>Finds every day's gains for these AR and then MA coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ArmaFilter Set(double[] coefficients)
    {
        coefficients.AsSpan(0, order.P).CopyTo(ar);
        ma[0] = 1;
        coefficients.AsSpan(order.P).CopyTo(ma.AsSpan(1));
        SetStationaryCovariance();

        LogDeterminant = 0;
        var varianceProduct = 1.0;
        var isSettled = false;
        Span<double> firstRow = stackalloc double[stateSize + 1];
        for (var day = 0; day < isKnown.Length; day++)
        {
            if (isSettled && isKnown[day])
            {
                RepeatStepBefore(day);
                continue;
            }

            covariance.Row(0)[..(stateSize + 1)].CopyTo(firstRow);
            var variance = firstRow[0];
            isSettled = HasSettled(day, variance);
            SetStep(day, firstRow);

            if (isKnown[day])
            {
                varianceProduct *= variance;
            }

            if (varianceProduct > LargestProduct)
            {
                LogDeterminant += Math.Log(varianceProduct);
                varianceProduct = 1;
            }
        }

        LogDeterminant += Math.Log(varianceProduct);
        return this;
    }

    /// <summary>Writes the standardised innovations to <paramref name="white"/>, with zero on unknown days.</summary>
    /// <returns>The state's mean on the day after the last.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Whiten(ReadOnlySpan<double> values, Span<double> white)
    {
        var state = new double[stateSize + 1];
        var gains = steps.Data;
        var width = steps.Columns;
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

        return state[..stateSize];
    }

    /// <summary>Moves a state on by a day with this noise.</summary>
    public void Advance(Span<double> state, double noise)
    {
        var value = state[0];
        for (var i = 0; i < stateSize; i++)
        {
            var shifted = i + 1 < stateSize ? state[i + 1] : 0;
            state[i] = ar[i] * value + shifted + ma[i] * noise;
        }
    }

    /// <summary>After enough known days the gains stop changing, until the next gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasSettled(int day, double variance)
    {
        if (day == 0 || !isKnown[day] || !isKnown[day - 1])
        {
            return false;
        }

        return variance - 1 < SettledToday && steps[day - 1, 0] > 1 - SettledYesterday;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RepeatStepBefore(int day)
    {
        var width = steps.Columns;
        for (var at = day * width; at < (day + 1) * width; at++)
        {
            steps.Data[at] = steps.Data[at - width];
        }
    }

    /// <summary>Records the day's gains, and moves the state's covariance on to the next day.</summary>
    /// <param name="firstRow">A copy of the covariance's first row, which this overwrites in the matrix.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetStep(int day, ReadOnlySpan<double> firstRow)
    {
        var variance = firstRow[0];
        var known = isKnown[day];
        steps[day, 0] = 1 / Math.Sqrt(variance);
        for (var i = 0; i < stateSize; i++)
        {
            var gain = firstRow[i + 1] / variance;
            steps[day, i + 1] = gain;
            for (var j = 0; j < stateSize; j++)
            {
                // A known value removes doubt. The doubt about an unknown one is passed on by the AR coefficients.
                var change = known
                    ? -gain * firstRow[j + 1]
                    : ar[i] * (ar[j] * variance + firstRow[j + 1]) + ar[j] * firstRow[i + 1];
                covariance[i, j] = covariance[i + 1, j + 1] + ma[i] * ma[j] + change;
            }
        }
    }

    /// <summary>
    /// Sums Tᵏ R Rᵀ Tᵏᵀ over k, where T is the transition and R the MA coefficients, by doubling the
    /// number of terms each time.
    /// </summary>
    private void SetStationaryCovariance()
    {
        var sum = Dense.Of(stateSize, stateSize, (i, j) => ma[i] * ma[j]);
        var power = Dense.Of(stateSize, stateSize, Transition);
        var product = new Dense(stateSize, stateSize);
        var laterTerms = new Dense(stateSize, stateSize);
        for (var doublings = 0; doublings < MaxDoublings && IsWorthAdding(power); doublings++)
        {
            product.SetProduct(power, sum);
            laterTerms.SetSymmetricProduct(product, power);
            sum.Add(laterTerms);

            product.SetProduct(power, power);
            power.Set(product);
        }

        for (var i = 0; i < stateSize; i++)
        {
            sum.Row(i).CopyTo(covariance.Row(i));
        }
    }

    /// <summary>T has the AR coefficients down its first column, and ones just above its diagonal.</summary>
    private double Transition(int row, int column)
    {
        var autoregression = column == 0 ? ar[row] : 0;
        var shift = column == row + 1 ? 1 : 0;
        return autoregression + shift;
    }

    private static bool IsWorthAdding(Dense power) => Lanes.Dot(power.Data, power.Data) > NegligiblePower;
}
