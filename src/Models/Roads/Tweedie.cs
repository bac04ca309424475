using MathNet.Numerics;

namespace RoadRisk.Models.Roads;

/// <summary>The Tweedie distribution with a power between 1 and 2: a sum of a Poisson number of gamma jumps.</summary>
/// <param name="Rate">The mean number of jumps, λ.</param>
internal readonly record struct Tweedie(double Rate, double JumpShape, double JumpScale)
{
    /// <summary>A term this small beside the sum is lost in rounding.</summary>
    private const double Negligible = 1e-17;

    /// <summary>Ends the series for parameters that are far out of range.</summary>
    private const int MaxJumps = 100_000;

    public double ProbabilityOfZero => Math.Exp(-Rate);

    /// <summary>The paper's μ, φ and ρ. The variance is φ μ^ρ.</summary>
    public static Tweedie FromMeanDispersionAndPower(double mean, double dispersion, double power) =>
        new(
            Rate: Math.Pow(mean, 2 - power) / (dispersion * (2 - power)),
            JumpShape: (2 - power) / (power - 1),
            JumpScale: dispersion * (power - 1) * Math.Pow(mean, power - 1)
        );

    /// <summary>
    /// The whole series of which the paper's equation 10 keeps one term. At zero it is the point mass.
    /// </summary>
    public double Density(double value) =>
        value switch
        {
            < 0 => 0,
            0 => ProbabilityOfZero,
            _ => AverageOverJumps(GammaDensity, value),
        };

    public double ProbabilityAbove(double value) =>
        value switch
        {
            < 0 => 1,
            0 => -SpecialFunctions.Expm1(-Rate),
            _ => AverageOverJumps(GammaAbove, value),
        };

    private static double GammaDensity(double shape, double scale, double value)
    {
        var scaled = value / scale;
        return Math.Exp((shape - 1) * Math.Log(scaled) - scaled - SpecialFunctions.GammaLn(shape)) / scale;
    }

    private static double GammaAbove(double shape, double scale, double value) =>
        SpecialFunctions.GammaUpperRegularized(shape, value / scale);

    /// <summary>Averages over the number of jumps, until the terms are past both their peak and any weight.</summary>
    /// <param name="ofGamma">Takes the shape and the scale of the jumps' sum, which is a gamma, and the value.</param>
    private double AverageOverJumps(Func<double, double, double, double> ofGamma, double value)
    {
        var peak = Math.Max(Rate, value / (JumpShape * JumpScale));
        var logPoissonWeight = -Rate;
        var sum = 0.0;
        for (var jumps = 1; jumps < MaxJumps; jumps++)
        {
            logPoissonWeight += Math.Log(Rate / jumps);
            var term = Math.Exp(logPoissonWeight) * ofGamma(jumps * JumpShape, JumpScale, value);
            sum += term;

            var hasConverged = jumps > peak && term <= sum * Negligible;
            if (hasConverged || double.IsNaN(sum))
            {
                break;
            }
        }

        return sum;
    }
}
