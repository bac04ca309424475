using System.Runtime.CompilerServices;

namespace RoadRisk.Models.Flow;

/// <summary>
/// Runs one draw of the model through a block's readings, and on past them. An unknown reading, like a future one, is
/// replaced by its forecast, with an error of zero. Arrays hold each time's detectors side by side.
/// </summary>
internal sealed class ReadingFilter(Stationary stationary, VarmaState state)
{
    private readonly LagPolynomial phi = state.Phi();
    private readonly LagPolynomial theta = state.Theta();

    /// <summary>Z, with forecasts where it is unknown.</summary>
    private readonly double[] readings = new double[stationary.Readings.Length];

    /// <summary>Y − β.</summary>
    private readonly double[] centred = new double[stationary.Readings.Length];

    /// <summary>E.</summary>
    private readonly double[] errors = new double[stationary.Readings.Length];

    /// <summary>The position up to which the real readings have been taken in.</summary>
    private int seen;

    /// <summary>The expected readings of the steps after the origin. The next call overwrites them.</summary>
    /// <param name="origin">No earlier than that of the last call.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> ForecastFrom(int origin, int horizon)
    {
        var firstAhead = (origin + 1) * state.Width;
        Run(seen, firstAhead, isSeen: true);
        seen = firstAhead;

        var length = horizon * state.Width;
        Run(firstAhead, firstAhead + length, isSeen: false);
        return readings.AsSpan(firstAhead, length);
    }

    /// <param name="first">The position of a time's first detector.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(int first, int end, bool isSeen)
    {
        var detector = 0;
        for (var at = first; at < end; at++)
        {
            var reading = isSeen ? stationary.Readings[at] : double.NaN;
            if (at < stationary.Start)
            {
                // There is no Y yet, and so no forecast, but later differences reach back to here.
                readings[at] = double.IsNaN(reading) ? stationary.Profile[at] : reading;
            }
            else
            {
                TakeIn(reading, at, detector);
            }

            detector = detector + 1 == state.Width ? 0 : detector + 1;
        }
    }

    /// <param name="reading">NaN if it is unknown.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeIn(double reading, int at, int detector)
    {
        var sinceStart = at - stationary.Start;
        var unseenPast = sinceStart < state.Start.Length ? state.Start[sinceStart] : 0;
        var expected = theta.Past(errors, at, detector) - phi.Past(centred, at, detector) + unseenPast;

        var scale = stationary.Scales[at];
        var forecast = stationary.Base(readings, at) + scale * (state.Mean[detector] + expected);
        if (double.IsNaN(reading))
        {
            readings[at] = forecast;
            errors[at] = 0;
        }
        else
        {
            readings[at] = reading;
            errors[at] = (reading - forecast) / scale;
        }

        centred[at] = expected + errors[at];
    }
}
