using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The joint model's variance parameters as one vector of logarithms: each zone's V, each zone's W, then σ and φ of the shared drift
/// and, if there is one, of the shared noise.
/// </summary>
internal sealed class Variances(JointPriors priors, Distances distances, SpectralLikelihood likelihood)
{
    private readonly int zones = priors.Noise.Length;
    private readonly Dense sharedDrift = Like(distances), noise = Like(distances), byNoise = Like(distances), byDrift = Like(distances), work = Like(distances);

    public Prior[] Priors { get; } = [.. priors.Noise, .. priors.Drift, priors.SharedDriftSd, priors.Decay, .. priors.SharedNoiseSd is { } shared ? [shared, priors.Decay] : Array.Empty<Prior>()];

    /// <summary>diag W + K₃.</summary>
    public Dense Drift { get; } = Like(distances);

    public Dense SharedNoise { get; } = Like(distances);

    public bool HasSharedNoise => priors.SharedNoiseSd is not null;

    /// <summary>Makes them the likelihood's. False if they are too extreme.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Set(double[] logs)
    {
        Drift.Set(distances.Kernel(logs[2 * zones], logs[2 * zones + 1], sharedDrift));
        noise.Set(HasSharedNoise ? distances.Kernel(logs[^2], logs[^1], SharedNoise) : SharedNoise);
        for (var j = 0; j < zones; j++)
        {
            noise[j, j] += Math.Exp(logs[j]);
            Drift[j, j] += Math.Exp(logs[zones + j]);
        }

        return likelihood.SetCovariances(noise, Drift);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogPosterior(double[] logs, Dense residual, double[] gradient)
    {
        if (!Set(logs))
        {
            return double.NaN;
        }

        var logDensity = likelihood.LogLikelihood(residual);
        likelihood.Gradient(byNoise, byDrift);
        for (var j = 0; j < zones; j++)
        {
            (gradient[j], gradient[zones + j]) = (byNoise[j, j] * Math.Exp(logs[j]) / 2, byDrift[j, j] * Math.Exp(logs[zones + j]) / 2);
        }

        for (var at = 2 * zones; at < logs.Length; at += 2)
        {
            var (by, kernel) = at == 2 * zones ? (byDrift, sharedDrift) : (byNoise, SharedNoise);
            Lanes.Multiply(work.Data, kernel.Data, distances.Km.Data);
            (gradient[at], gradient[at + 1]) = (Lanes.Dot(by.Data, kernel.Data), -Math.Exp(logs[at + 1]) * Lanes.Dot(by.Data, work.Data) / 2);
        }

        for (var i = 0; i < logs.Length; i++)
        {
            var (prior, slope) = Priors[i].At(logs[i]);
            (logDensity, gradient[i]) = (logDensity + prior, gradient[i] + slope);
        }

        return logDensity;
    }

    private static Dense Like(Distances distances) => new(distances.Km.Rows, distances.Km.Rows);
}
