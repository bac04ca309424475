using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Metropolis–Hastings for a few parameters, whose proposal learns their mean and covariance (Haario et al. 2001) during the first
/// <paramref name="warmUp"/> calls and is then frozen. From then on, every other step proposes afresh from a Student t with those moments.
/// </summary>
/// <param name="scales">A guess of each coordinate's posterior standard deviation.</param>
internal sealed class AdaptiveMetropolis(double[] scales, int warmUp, RandomStream random)
{
    private const double TargetAcceptance = 0.3, Freedom = 6;

    private readonly Dense covariance = Dense.Diagonal([.. scales.Select(scale => scale * scale)]), factor = Dense.Diagonal(scales);
    private readonly double[] mean = new double[scales.Length], noise = new double[scales.Length], proposal = new double[scales.Length];
    private double logStep = Math.Log(2.38 / Math.Sqrt(scales.Length));
    private int calls, steps;

    /// <summary>Moves the position by <paramref name="count"/> steps, and returns the log density there. The density may differ from one call to the next.</summary>
    /// <param name="known">The log density at the position, if the caller has it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Step(Func<double[], double> logDensity, double[] position, int count, double? known = null)
    {
        var (current, isAdapting) = (known ?? logDensity(position), calls++ < warmUp);
        for (var step = 0; step < count; step++)
        {
            var isFresh = !isAdapting && step % 2 == 0;
            random.FillNormal(noise);
            factor.Apply(noise, proposal);
            var size = isFresh ? 1 / Math.Sqrt(random.GammaFromShapeAndRate(Freedom / 2, Freedom / 2)) : Math.Exp(logStep);
            for (var i = 0; i < proposal.Length; i++)
            {
                proposal[i] = (isFresh ? mean[i] : position[i]) + size * proposal[i];
            }

            var proposed = logDensity(proposal);
            var logRatio = double.IsFinite(proposed) ? proposed - current + (isFresh ? LogStudent(position) - LogStudent(proposal) : 0) : double.NegativeInfinity;
            if (Math.Log(random.Uniform()) < logRatio)
            {
                proposal.CopyTo(position, 0);
                current = proposed;
            }

            if (isAdapting)
            {
                Adapt(position, Math.Min(1, Math.Exp(logRatio)));
            }
        }

        if (isAdapting)
        {
            factor.Set(covariance).Factorise();
        }

        return current;
    }

    private double LogStudent(double[] point)
    {
        point.CopyTo(noise, 0);
        Lanes.AddScaled(noise, mean, -1);
        factor.SolveLower(noise);
        return -(Freedom + noise.Length) / 2 * Math.Log(1 + Lanes.Dot(noise, noise) / Freedom);
    }

    /// <summary>The weights fade the early steps, which were still on their way to the posterior.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Adapt(double[] position, double acceptance)
    {
        if (steps++ == 0)
        {
            position.CopyTo(mean, 0);
        }

        var weight = 3.0 / (steps + 30 * scales.Length);
        logStep += (acceptance - TargetAcceptance) / Math.Pow(steps + 5, 0.6);
        for (var i = 0; i < mean.Length; i++)
        {
            for (var j = 0; j < mean.Length; j++)
            {
                covariance[i, j] += weight * ((position[i] - mean[i]) * (position[j] - mean[j]) - covariance[i, j]);
            }
        }

        for (var i = 0; i < mean.Length; i++)
        {
            mean[i] += weight * (position[i] - mean[i]);
        }
    }
}
