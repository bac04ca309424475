using System.Runtime.CompilerServices;

namespace RoadRisk.Models.Daily;

/// <summary>What one negative binomial count says of its log mean, which has a normal prior.</summary>
/// <param name="LogEvidence">Without the part that depends on the count and the size alone.</param>
internal readonly record struct CountUpdate(double LogEvidence, double Mean, double Variance)
{
    /// <summary>A backstop: the posterior is log-concave, so a few steps are usual.</summary>
    private const int MaxNewtonSteps = 50;

    /// <summary>Far from the mode a full step would overshoot, since the rate is exponential in it.</summary>
    private const double LongestStep = 1;

    /// <summary>In posterior variances. A tenth of a standard deviation is near enough to centre the rule.</summary>
    private const double SmallSquaredStep = 0.01;

    /// <summary>The points of the five-point Gauss–Hermite rule, for a standard normal.</summary>
    private static readonly double[] Nodes =
    [
        -2.856970013872806,
        -1.355626179974266,
        0,
        1.355626179974266,
        2.856970013872806,
    ];

    private static readonly double[] Weights =
    [
        0.011257411327721,
        0.222075922005613,
        0.533333333333333,
        0.222075922005613,
        0.011257411327721,
    ];

    /// <summary>By quadrature around the mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CountUpdate Of(double count, double size, double priorMean, double priorVariance)
    {
        double LogJoint(double logMean)
        {
            var logLikelihood = count * logMean - (count + size) * Math.Log(1 + Math.Exp(logMean) / size);
            var departure = logMean - priorMean;
            return logLikelihood - departure * departure / (2 * priorVariance);
        }

        var (mode, precision) = FindMode(count, size, priorMean, priorVariance);
        var sd = 1 / Math.Sqrt(precision);
        var atMode = LogJoint(mode);

        // The moments are in standard deviations from the mode.
        var total = 0.0;
        var firstMoment = 0.0;
        var secondMoment = 0.0;
        for (var i = 0; i < Nodes.Length; i++)
        {
            var node = Nodes[i];
            var weight = Weights[i];
            if (node != 0)
            {
                // The posterior over the normal that the rule assumes. At the mode that ratio is 1.
                weight *= Math.Exp(LogJoint(mode + sd * node) - atMode + node * node / 2);
            }

            total += weight;
            firstMoment += weight * node;
            secondMoment += weight * node * node;
        }

        firstMoment /= total;
        secondMoment /= total;
        return new CountUpdate(
            LogEvidence: atMode + Math.Log(total * sd / Math.Sqrt(priorVariance)),
            Mean: mode + sd * firstMoment,
            Variance: Math.Min(priorVariance, (secondMoment - firstMoment * firstMoment) / precision)
        );
    }

    /// <summary>By Newton's method, with the posterior's precision where the last step began.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Mode, double Precision) FindMode(
        double count,
        double size,
        double priorMean,
        double priorVariance
    )
    {
        var mode = priorMean;
        var precision = 0.0;
        for (var steps = 0; steps < MaxNewtonSteps; steps++)
        {
            var rate = Math.Exp(mode);
            var slope = (priorMean - mode) / priorVariance + size * (count - rate) / (size + rate);
            precision = 1 / priorVariance + (count + size) * size * rate / ((size + rate) * (size + rate));

            var step = slope / precision;
            mode += Math.Clamp(step, -LongestStep, LongestStep);
            if (step * step * precision < SmallSquaredStep)
            {
                break;
            }
        }

        return (mode, precision);
    }
}
