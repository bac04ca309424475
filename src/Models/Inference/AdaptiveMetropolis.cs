using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Metropolis–Hastings for a few parameters, whose proposal learns their mean and covariance (Haario et al. 2001)
/// during the first <paramref name="warmUp"/> calls and is then frozen. From then on, every other step proposes afresh
/// from a Student t with those moments.
/// </summary>
/// <param name="scales">A guess of each coordinate's posterior standard deviation.</param>
internal sealed class AdaptiveMetropolis(double[] scales, int warmUp, RandomStream random)
{
    /// <summary>A random walk does best when it accepts 44% of steps in one dimension, and 23% in many.</summary>
    private const double TargetAcceptance = 0.3;

    /// <summary>Over the root of the dimension, the best step on a normal target, in its standard deviations.</summary>
    private const double OptimalStep = 2.38;

    /// <summary>The Student t's degrees of freedom: few, so that its tails cover the posterior's.</summary>
    private const double Freedom = 6;

    /// <summary>
    /// The nth step has this over n as its weight in the moments. At 1 all would count alike; more fades the early
    /// steps, which were still on their way to the posterior.
    /// </summary>
    private const double Forgetting = 3;

    /// <summary>
    /// Added to n for each dimension, so that the first few steps cannot wipe out the guessed scales.
    /// </summary>
    private const int GuessStepsPerDimension = 30;

    /// <summary>
    /// Corrections to the step length shrink as this power of n. Between ½ and 1, they let it settle.
    /// </summary>
    private const double CorrectionDecay = 0.6;

    /// <summary>Added to n, to soften the first corrections.</summary>
    private const int CorrectionDelay = 5;

    private readonly double[] mean = new double[scales.Length];
    private readonly Dense covariance = Dense.Diagonal([.. scales.Select(scale => scale * scale)]);

    /// <summary>The Cholesky factor of the covariance, as it stood at the end of the last call.</summary>
    private readonly Dense factor = Dense.Diagonal(scales);

    private readonly double[] noise = new double[scales.Length];
    private readonly double[] proposal = new double[scales.Length];
    private double logStep = Math.Log(OptimalStep / Math.Sqrt(scales.Length));
    private int calls;
    private int adaptedSteps;

    /// <summary>
    /// Moves the position by <paramref name="count"/> steps, and returns the log density there. The density may differ
    /// from one call to the next.
    /// </summary>
    /// <param name="known">The log density at the position, if the caller has it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Step(Func<double[], double> logDensity, double[] position, int count, double? known = null)
    {
        var current = known ?? logDensity(position);
        var isAdapting = calls < warmUp;
        calls++;

        for (var step = 0; step < count; step++)
        {
            var isFresh = !isAdapting && step % 2 == 0;
            Propose(position, isFresh);

            var proposed = logDensity(proposal);
            var logRatio = LogAcceptanceRatio(position, current, proposed, isFresh);
            if (Math.Log(random.Uniform()) < logRatio)
            {
                proposal.CopyTo(position, 0);
                current = proposed;
            }

            if (isAdapting)
            {
                Adapt(position, acceptance: Math.Min(1, Math.Exp(logRatio)));
            }
        }

        if (isAdapting)
        {
            factor.Set(covariance).Factorise();
        }

        return current;
    }

    /// <summary>Proposes from the Student t around the mean if fresh, and otherwise a step from the position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(double[] position, bool isFresh)
    {
        random.FillNormal(noise);
        factor.Apply(noise, proposal);

        var centre = isFresh ? mean : position;
        var size = isFresh ? DrawStudentScale() : Math.Exp(logStep);
        for (var i = 0; i < proposal.Length; i++)
        {
            proposal[i] = centre[i] + size * proposal[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogAcceptanceRatio(double[] position, double current, double proposed, bool isFresh)
    {
        if (!double.IsFinite(proposed))
        {
            return double.NegativeInfinity;
        }

        // A random walk's proposal is symmetric, so only a fresh one needs Hastings's correction.
        var correction = isFresh ? LogStudent(position) - LogStudent(proposal) : 0;
        return proposed - current + correction;
    }

    /// <summary>A normal draw times this is a draw from the Student t.</summary>
    private double DrawStudentScale() => 1 / Math.Sqrt(random.GammaFromShapeAndRate(Freedom / 2, Freedom / 2));

    /// <summary>The log density of the Student t, up to a constant.</summary>
    private double LogStudent(double[] point)
    {
        point.CopyTo(noise, 0);
        Lanes.AddScaled(noise, mean, -1);
        factor.SolveLower(noise);
        var squaredDistance = Lanes.Dot(noise, noise);
        return -(Freedom + noise.Length) / 2 * Math.Log(1 + squaredDistance / Freedom);
    }

    /// <summary>
    /// Steers the step length towards the target acceptance, and takes the position into the moments.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Adapt(double[] position, double acceptance)
    {
        if (adaptedSteps == 0)
        {
            position.CopyTo(mean, 0);
        }

        adaptedSteps++;
        logStep += (acceptance - TargetAcceptance) / Math.Pow(adaptedSteps + CorrectionDelay, CorrectionDecay);

        var weight = Forgetting / (adaptedSteps + GuessStepsPerDimension * scales.Length);
        for (var i = 0; i < mean.Length; i++)
        {
            for (var j = 0; j < mean.Length; j++)
            {
                var product = (position[i] - mean[i]) * (position[j] - mean[j]);
                covariance[i, j] += weight * (product - covariance[i, j]);
            }
        }

        for (var i = 0; i < mean.Length; i++)
        {
            mean[i] += weight * (position[i] - mean[i]);
        }
    }
}
