using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// One sine or cosine, whose coefficients across the zones are a Gaussian process. The process's σ and φ are drawn with the
/// coefficients integrated out, and the coefficients then exactly, so the two never hold each other back.
/// </summary>
/// <param name="spectrum">Of the wave.</param>
internal sealed class SeasonalTerm(double[] spectrum, JointPriors priors, Distances distances, int warmUp, RandomStream random)
{
    private const int StepsPerDraw = 4;

    private readonly int zones = priors.Noise.Length;
    private readonly Prior[] hyperpriors = [priors.SeasonalSd, priors.Decay, .. priors.RegionalSeasonSd is { } regional ? [regional] : Array.Empty<Prior>()];
    private readonly AdaptiveMetropolis sampler = new(priors.RegionalSeasonSd is null ? [0.5, 0.8] : [0.5, 0.8, 0.8], warmUp, random);
    private readonly Dense error = distances.Km.Copy(), errorRoot = distances.Km.Copy(), kernel = distances.Km.Copy(), factor = distances.Km.Copy();
    private readonly double[] estimate = new double[priors.Noise.Length], work = new double[priors.Noise.Length], weighted = new double[spectrum.Length];

    public double[] Coefficients { get; } = new double[priors.Noise.Length];

    /// <summary>The logarithms of σ, φ and, if there is one, the standard deviation of the part that all zones share.</summary>
    public double[] Logs { get; set; } = [];

    /// <summary>Draws the coefficients again, and takes their change out of the likelihood's whitened residual.</summary>
    /// <param name="learns">Draw <see cref="Logs"/> too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(SpectralLikelihood likelihood, bool learns)
    {
        // What the data alone say: an estimate, less the prior mean, with covariance `error`.
        for (var m = 0; m < zones; m++)
        {
            Lanes.Multiply(weighted, likelihood.Weights.Row(m), spectrum);
            var precision = Lanes.Dot(weighted, spectrum) + 1e-8;
            work[m] = Lanes.Dot(weighted, likelihood.White.Row(m)) / precision;
            for (var j = 0; j < zones; j++)
            {
                errorRoot[j, m] = likelihood.Colourer[j, m] / Math.Sqrt(precision);
            }
        }

        likelihood.Colourer.Apply(work, estimate);
        error.SetSymmetricProduct(errorRoot, errorRoot);
        for (var j = 0; j < zones; j++)
        {
            estimate[j] += Coefficients[j] - priors.SeasonalMean;
        }

        if (learns)
        {
            Logs = Logs.Length > 0 ? Logs : Array.ConvertAll(hyperpriors, prior => Math.Log(prior.Median ?? 1) + random.StandardNormal() / 2);
            sampler.Step(LogMarginal, Logs, StepsPerDraw);
        }

        var change = Draw();
        for (var j = 0; j < zones; j++)
        {
            (change[j], Coefficients[j]) = (change[j] + priors.SeasonalMean - Coefficients[j], change[j] + priors.SeasonalMean);
        }

        likelihood.Whitener.Apply(change, work);
        for (var m = 0; m < zones; m++)
        {
            Lanes.AddScaled(likelihood.White.Row(m), spectrum, -work[m]);
        }
    }

    /// <summary>A prior draw, corrected by how far its own noisy estimate misses the real one. That never inverts the kernel, which may be singular.</summary>
    private double[] Draw()
    {
        var (draw, miss) = (new double[zones], new double[zones]);
        factor.Set(Kernel(Logs)).Factorise();
        random.FillNormal(work);
        factor.Apply(work, draw);
        random.FillNormal(work);
        errorRoot.Apply(work, miss);
        Lanes.AddScaled(miss, estimate, 1);
        Lanes.AddScaled(miss, draw, -1);
        factor.Set(kernel).Add(error).Factorise();
        factor.Solve(miss);
        kernel.Apply(miss, work);
        Lanes.AddScaled(draw, work, 1);
        return draw;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogMarginal(double[] logs)
    {
        var logDeterminant = factor.Set(Kernel(logs)).Add(error).Factorise();
        estimate.CopyTo(work, 0);
        factor.SolveLower(work);
        var logDensity = -(logDeterminant + Lanes.Dot(work, work)) / 2;
        for (var i = 0; i < logs.Length; i++)
        {
            logDensity += hyperpriors[i].At(logs[i]).LogDensity;
        }

        return logDensity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dense Kernel(double[] logs)
    {
        var regional = logs.Length > 2 ? Math.Exp(2 * logs[2]) : 0;
        foreach (ref var entry in distances.Kernel(logs[0], logs[1], kernel).Data.AsSpan())
        {
            entry += regional;
        }

        return kernel;
    }
}
