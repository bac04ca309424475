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
    private readonly Dense means = new(times, startMean.Length), work = startCovariance.Copy();
    private readonly Dense[] covariances = [.. Enumerable.Range(0, times).Select(_ => startCovariance.Copy())];
    private readonly double[] gain = new double[startMean.Length], normal = new double[startMean.Length], draw = new double[startMean.Length];

    /// <summary>Returns the log-likelihood.</summary>
    /// <param name="drift">The covariance of the walk per unit of time.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Forward(IReadOnlyList<Moment> moments, Dense drift, ReadOnlySpan<double> noises)
    {
        var logLikelihood = 0.0;
        for (var t = 0; t < moments.Count; t++)
        {
            var mean = means.Row(t);
            (t == 0 ? startMean : means.Row(t - 1)).CopyTo(mean);
            var covariance = covariances[t].Set(t == 0 ? startCovariance : covariances[t - 1]).Add(drift, moments[t].Elapsed);
            foreach (var (loadings, value, noise) in moments[t].Readings)
            {
                covariance.Apply(loadings, gain);
                var (variance, error) = (Lanes.Dot(loadings, gain) + noises[noise], value - Lanes.Dot(loadings, mean));
                logLikelihood -= (Math.Log(Math.Tau * variance) + error * error / variance) / 2;
                Lanes.AddScaled(mean, gain, error / variance);
                for (var i = 0; i < gain.Length; i++)
                {
                    Lanes.AddScaled(covariance.Row(i), gain, -gain[i] / variance);
                }
            }
        }

        return logLikelihood;
    }

    /// <summary>Draws the states, back to the time <paramref name="earliest"/>, into the rows of <paramref name="states"/>, after <see cref="Forward"/> with the same arguments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SampleBackward(IReadOnlyList<Moment> moments, Dense drift, RandomStream random, Dense states, int earliest = 0)
    {
        var driftFactor = drift.Copy();
        driftFactor.Factorise();
        for (var t = moments.Count - 1; t >= earliest; t--)
        {
            // A draw from the filter, moved by the gain times how far its own next step would miss the state drawn for t + 1.
            var state = states.Row(t);
            work.Set(covariances[t]).Factorise();
            random.FillNormal(normal);
            work.Apply(normal, state);
            Lanes.AddScaled(state, means.Row(t), 1);
            if (t < moments.Count - 1)
            {
                random.FillNormal(normal);
                driftFactor.Apply(normal, draw);
                for (var i = 0; i < draw.Length; i++)
                {
                    draw[i] = states[t + 1, i] - state[i] - Math.Sqrt(moments[t + 1].Elapsed) * draw[i];
                }

                work.Set(covariances[t]).Add(drift, moments[t + 1].Elapsed).Factorise();
                work.Solve(draw);
                covariances[t].Apply(draw, gain);
                Lanes.AddScaled(state, gain, 1);
            }
        }
    }
}
