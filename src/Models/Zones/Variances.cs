using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The joint model's variance parameters as one vector of logarithms: each zone's V, each zone's W, then σ and φ of
/// the shared drift and, if there is one, of the shared noise.
/// </summary>
internal sealed class Variances(JointPriors priors, Distances distances, SpectralLikelihood likelihood)
{
    private readonly int zones = priors.Noise.Length;

    /// <summary>The paper's K₃.</summary>
    private readonly Dense sharedDrift = distances.NewMatrix();

    /// <summary>diag V + <see cref="SharedNoise"/>.</summary>
    private readonly Dense noise = distances.NewMatrix();

    // Twice the derivative of the log likelihood by each entry of the two covariances.
    private readonly Dense byNoise = distances.NewMatrix();
    private readonly Dense byDrift = distances.NewMatrix();

    private readonly Dense work = distances.NewMatrix();

    /// <summary>Of each parameter in the vector.</summary>
    public Prior[] Priors { get; } = InVectorOrder(priors);

    /// <summary>diag W + K₃.</summary>
    public Dense Drift { get; } = distances.NewMatrix();

    /// <summary>The covariance of the noise that near zones share. Zero in the paper's model.</summary>
    public Dense SharedNoise { get; } = distances.NewMatrix();

    public bool HasSharedNoise => priors.SharedNoiseSd is not null;

    // Where each kernel's log σ is in the vector. Its log φ comes next.
    private int SharedDriftIndex => 2 * zones;
    private int SharedNoiseIndex => 2 * zones + 2;

    public KernelLogs SharedDriftLogs(double[] logs) => new(logs[SharedDriftIndex], logs[SharedDriftIndex + 1]);

    public KernelLogs SharedNoiseLogs(double[] logs) => new(logs[SharedNoiseIndex], logs[SharedNoiseIndex + 1]);

    /// <summary>Makes them the likelihood's. False if they are too extreme.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Set(double[] logs)
    {
        distances.Kernel(SharedDriftLogs(logs), sharedDrift);
        if (HasSharedNoise)
        {
            distances.Kernel(SharedNoiseLogs(logs), SharedNoise);
        }

        noise.Set(SharedNoise);
        Drift.Set(sharedDrift);
        for (var zone = 0; zone < zones; zone++)
        {
            noise[zone, zone] += Math.Exp(logs[zone]);
            Drift[zone, zone] += Math.Exp(logs[zones + zone]);
        }

        return likelihood.SetCovariances(noise, Drift);
    }

    /// <summary>Up to a constant, with the levels integrated out. NaN if the parameters are too extreme.</summary>
    /// <param name="residual">The spectrum of the values less their effects.</param>
    /// <param name="gradient">Is filled in.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogPosterior(double[] logs, Dense residual, double[] gradient)
    {
        if (!Set(logs))
        {
            return double.NaN;
        }

        var logDensity = likelihood.LogLikelihood(residual);
        SetLikelihoodGradient(logs, gradient);
        for (var i = 0; i < logs.Length; i++)
        {
            var (logPrior, slope) = Priors[i].At(logs[i]);
            logDensity += logPrior;
            gradient[i] += slope;
        }

        return logDensity;
    }

    private static Prior[] InVectorOrder(JointPriors priors)
    {
        List<Prior> ordered = [.. priors.Noise, .. priors.Drift, priors.SharedDriftSd, priors.Decay];
        if (priors.SharedNoiseSd is { } sharedNoiseSd)
        {
            ordered.Add(sharedNoiseSd);
            ordered.Add(priors.Decay);
        }

        return [.. ordered];
    }

    /// <summary>The chain rule, from the covariances' entries to the logarithms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetLikelihoodGradient(double[] logs, double[] gradient)
    {
        likelihood.Gradient(byNoise, byDrift);
        for (var zone = 0; zone < zones; zone++)
        {
            gradient[zone] = byNoise[zone, zone] * Math.Exp(logs[zone]) / 2;
            gradient[zones + zone] = byDrift[zone, zone] * Math.Exp(logs[zones + zone]) / 2;
        }

        SetKernelGradient(SharedDriftIndex, sharedDrift, byDrift, logs, gradient);
        if (HasSharedNoise)
        {
            SetKernelGradient(SharedNoiseIndex, SharedNoise, byNoise, logs, gradient);
        }
    }

    /// <summary>A kernel K = σ² exp(−φ d) has the derivative 2K by log σ, and −φ d K by log φ.</summary>
    /// <param name="byEntry">Twice the derivative of the log likelihood by each of the kernel's entries.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetKernelGradient(int sdIndex, Dense kernel, Dense byEntry, double[] logs, double[] gradient)
    {
        gradient[sdIndex] = Lanes.Dot(byEntry.Data, kernel.Data);

        var decayIndex = sdIndex + 1;
        var decay = Math.Exp(logs[decayIndex]);
        TensorPrimitives.Multiply(kernel.Data, distances.Km.Data, destination: work.Data);
        gradient[decayIndex] = -decay * Lanes.Dot(byEntry.Data, work.Data) / 2;
    }
}
