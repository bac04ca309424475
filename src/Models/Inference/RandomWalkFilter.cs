using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>One observed number: the states times <paramref name="Loadings"/>, plus independent noise.</summary>
/// <param name="Noise">Which of the noise variances it has.</param>
internal readonly record struct Reading(double[] Loadings, double Value, int Noise);

/// <summary>What was observed at one time, which may be nothing.</summary>
/// <param name="Elapsed">Since the time before: the k² of Hewett et al.</param>
internal sealed record Moment(double Elapsed, Reading[] Readings);

/// <summary>
/// The forward filter and backward sampler (Hewett et al., algorithms 1 and 3) for states that follow a random walk.
/// Readings are taken in one at a time, which equals the update with P V Pᵀ and inverts nothing.
/// </summary>
internal sealed class RandomWalkFilter(double[] startMean, Dense startCovariance, int times)
{
    // The states at each time, given the readings up to and including it.
    private readonly Dense means = new(times, startMean.Length);
    private readonly Dense[] covariances = [.. Enumerable.Range(0, times).Select(_ => startCovariance.Copy())];

    // Buffers, so that no step allocates.
    private readonly Dense factor = startCovariance.Copy();
    private readonly double[] gain = new double[startMean.Length];
    private readonly double[] normal = new double[startMean.Length];
    private readonly double[] miss = new double[startMean.Length];

    /// <summary>Returns the log-likelihood.</summary>
    /// <param name="drift">The covariance of the walk per unit of time.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Forward(IReadOnlyList<Moment> moments, Dense drift, ReadOnlySpan<double> noises)
    {
        var logLikelihood = 0.0;
        for (var t = 0; t < moments.Count; t++)
        {
            var previousMean = t == 0 ? startMean : means.Row(t - 1);
            var previousCovariance = t == 0 ? startCovariance : covariances[t - 1];

            // A random walk keeps its mean, and spreads with the time elapsed.
            var mean = means.Row(t);
            previousMean.CopyTo(mean);
            var covariance = covariances[t].Set(previousCovariance).Add(drift, moments[t].Elapsed);

            foreach (var reading in moments[t].Readings)
            {
                logLikelihood += TakeIn(reading, noises[reading.Noise], mean, covariance);
            }
        }

        return logLikelihood;
    }

    /// <summary>
    /// Draws the states, back to the time <paramref name="earliest"/>, into the rows of <paramref name="states"/>,
    /// after <see cref="Forward"/> with the same arguments.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SampleBackward(
        IReadOnlyList<Moment> moments,
        Dense drift,
        RandomStream random,
        Dense states,
        int earliest = 0
    )
    {
        var driftFactor = drift.Copy();
        driftFactor.Factorise();
        for (var t = moments.Count - 1; t >= earliest; t--)
        {
            // A draw from the filter, which knows nothing of later times.
            var state = states.Row(t);
            factor.Set(covariances[t]).Factorise();
            random.FillNormal(normal);
            factor.Apply(normal, state);
            Lanes.AddScaled(state, means.Row(t), 1);
            if (t == moments.Count - 1)
            {
                continue;
            }

            // How far a step of the walk from there would miss the state already drawn for t + 1.
            var elapsed = moments[t + 1].Elapsed;
            random.FillNormal(normal);
            driftFactor.Apply(normal, miss);
            for (var i = 0; i < miss.Length; i++)
            {
                var step = Math.Sqrt(elapsed) * miss[i];
                miss[i] = states[t + 1, i] - state[i] - step;
            }

            // Moving the draw by the gain times that miss makes it a draw given the later state.
            factor.Set(covariances[t]).Add(drift, elapsed).Factorise();
            factor.Solve(miss);
            covariances[t].Apply(miss, gain);
            Lanes.AddScaled(state, gain, 1);
        }
    }

    /// <summary>The Kalman update by one reading. Returns its log density given the readings before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TakeIn(Reading reading, double noiseVariance, Span<double> mean, Dense covariance)
    {
        covariance.Apply(reading.Loadings, gain);
        var variance = Lanes.Dot(reading.Loadings, gain) + noiseVariance;
        var error = reading.Value - Lanes.Dot(reading.Loadings, mean);

        Lanes.AddScaled(mean, gain, error / variance);
        for (var i = 0; i < gain.Length; i++)
        {
            Lanes.AddScaled(covariance.Row(i), gain, -gain[i] / variance);
        }

        return -(Math.Log(Math.Tau * variance) + error * error / variance) / 2;
    }
}
