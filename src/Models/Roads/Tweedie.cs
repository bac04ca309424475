using MathNet.Numerics;

namespace RoadRisk.Models.Roads;

/// <summary>The Tweedie distribution with a power between 1 and 2: the sum of a Poisson number of gamma jumps.</summary>
/// <param name="Rate">The mean number of jumps, λ.</param>
internal readonly record struct Tweedie(double Rate, double JumpShape, double JumpScale)
{
    private const double Negligible = 1e-17;

    public double ProbabilityOfZero => Math.Exp(-Rate);

    /// <summary>The paper's μ, φ and ρ. The variance is φ μ^ρ.</summary>
    public static Tweedie FromMeanDispersionAndPower(double mean, double dispersion, double power) =>
        new(Math.Pow(mean, 2 - power) / (dispersion * (2 - power)), (2 - power) / (power - 1), dispersion * (power - 1) * Math.Pow(mean, power - 1));

    /// <summary>The whole series of which the paper's equation 10 keeps one term. At zero it is the point mass.</summary>
    public double Density(double value)
    {
        var (shape, scale) = (JumpShape, JumpScale);
        return value <= 0 ? value == 0 ? ProbabilityOfZero : 0
            : Sum(jumps => Math.Exp((jumps * shape - 1) * Math.Log(value / scale) - value / scale - SpecialFunctions.GammaLn(jumps * shape)) / scale, value);
    }

    public double ProbabilityAbove(double value)
    {
        var (shape, scale) = (JumpShape, JumpScale);
        return value <= 0 ? value < 0 ? 1 : -SpecialFunctions.Expm1(-Rate) : Sum(jumps => SpecialFunctions.GammaUpperRegularized(jumps * shape, value / scale), value);
    }

    /// <summary>Averages over the number of jumps, until the terms are past both their peak and any weight.</summary>
    private double Sum(Func<int, double> given, double value)
    {
        var (sum, logWeight, peak) = (0.0, -Rate, Math.Max(Rate, value / (JumpShape * JumpScale)));
        for (var jumps = 1; jumps < 100_000; jumps++)
        {
            var term = Math.Exp(logWeight += Math.Log(Rate / jumps)) * given(jumps);
            if ((sum += term) * Negligible >= term && jumps > peak || double.IsNaN(sum))
            {
                break;
            }
        }

        return sum;
    }
}
