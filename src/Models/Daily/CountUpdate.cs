using System.Runtime.CompilerServices;

namespace RoadRisk.Models.Daily;

/// <summary>What one negative binomial count says of its log mean, which has a normal prior.</summary>
/// <param name="LogEvidence">Without the part that depends on the count and the size alone.</param>
internal readonly record struct CountUpdate(double LogEvidence, double Mean, double Variance)
{
    /// <summary>The Gauss–Hermite rule of five points, for a standard normal.</summary>
    private static readonly double[] Nodes = [-2.856970013872806, -1.355626179974266, 0, 1.355626179974266, 2.856970013872806];
    private static readonly double[] Weights = [0.011257411327721, 0.222075922005613, 0.533333333333333, 0.222075922005613, 0.011257411327721];

    /// <summary>By quadrature around the mode, which Newton's method finds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CountUpdate Of(double count, double size, double priorMean, double priorVariance)
    {
        var (mode, precision, rate) = (priorMean, 0.0, 0.0);
        for (var steps = 0; steps < 50; steps++)
        {
            rate = Math.Exp(mode);
            precision = 1 / priorVariance + (count + size) * size * rate / ((size + rate) * (size + rate));
            var step = ((priorMean - mode) / priorVariance + size * (count - rate) / (size + rate)) / precision;
            mode += Math.Clamp(step, -1, 1);
            if (step * step * precision < 0.01)
            {
                break;
            }
        }

        var (sd, total, first, second, atMode) = (1 / Math.Sqrt(precision), 0.0, 0.0, 0.0, LogJoint(mode));
        for (var i = 0; i < Nodes.Length; i++)
        {
            var weight = Nodes[i] == 0 ? Weights[i] : Weights[i] * Math.Exp(LogJoint(mode + sd * Nodes[i]) - atMode + Nodes[i] * Nodes[i] / 2);
            (total, first, second) = (total + weight, first + weight * Nodes[i], second + weight * Nodes[i] * Nodes[i]);
        }

        (first, second) = (first / total, second / total);
        return new CountUpdate(atMode + Math.Log(total * sd / Math.Sqrt(priorVariance)), mode + sd * first, Math.Min(priorVariance, (second - first * first) / precision));

        double LogJoint(double log) => count * log - (count + size) * Math.Log(1 + Math.Exp(log) / size) - (log - priorMean) * (log - priorMean) / (2 * priorVariance);
    }
}
