using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace RoadRisk.Models.Inference;

/// <summary>Minimises a function of a few parameters without its gradient.</summary>
internal static class Minimiser
{
    private const int MaxEvaluations = 400;

    /// <summary>How far the first simplex reaches along each parameter, whose scale is about 1.</summary>
    private const double FirstStep = 0.7;

    /// <summary>
    /// MathNet's tolerance is relative, so the objective is shifted this far from zero to make it an absolute one.
    /// </summary>
    private const double Shift = 1e7;

    /// <summary>The rise that stands in for a value that is not finite, which turns the search away.</summary>
    private const double Penalty = 1e7;

    /// <summary>
    /// The best point that Nelder–Mead visits, for a few parameters that vary on a scale of about 1.
    /// It stops when the simplex's values agree to <paramref name="tolerance"/>, or after 400 evaluations.
    /// </summary>
    public static double[] Search(Func<double[], double> objective, double[] start, double tolerance)
    {
        var atStart = objective(start);
        var best = start;
        var lowest = atStart;

        double Evaluate(Vector<double> point)
        {
            var parameters = point.ToArray();
            var value = objective(parameters);
            if (value < lowest)
            {
                best = parameters;
                lowest = value;
            }

            var rise = double.IsFinite(value) ? value - atStart : Penalty;
            return Shift + rise;
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Evaluate),
                initialGuess: Vector<double>.Build.DenseOfArray(start),
                initalPertubation: Vector<double>.Build.Dense(start.Length, FirstStep),
                convergenceTolerance: tolerance / Shift,
                maximumIterations: MaxEvaluations
            );
        }
        catch (MaximumIterationsException)
        {
            // Still creeping along a flat ridge, where any point is as good as the minimum.
        }

        return best;
    }
}
