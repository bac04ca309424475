using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace RoadRisk.Models.Inference;

internal static class Minimiser
{
    /// <summary>
    /// The best point that Nelder–Mead visits, for a few parameters that vary on a scale of about 1.
    /// It stops when the simplex's values agree to <paramref name="tolerance"/>, or after 400 evaluations.
    /// </summary>
    public static double[] Search(Func<double[], double> objective, double[] start, double tolerance)
    {
        var (best, lowest) = (start, objective(start));

        // MathNet's tolerance is relative, so the objective is shifted far from zero to make it an absolute one.
        const double Shift = 1e7;
        var atStart = lowest;
        double Evaluate(Vector<double> point)
        {
            var parameters = point.ToArray();
            var value = objective(parameters);
            if (value < lowest)
            {
                (best, lowest) = (parameters, value);
            }

            return Shift + (double.IsFinite(value) ? value - atStart : Shift);
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Evaluate), Vector<double>.Build.DenseOfArray(start), Vector<double>.Build.Dense(start.Length, 0.7), tolerance / Shift, 400);
        }
        catch (MaximumIterationsException)
        {
            // Still creeping along a flat ridge, where any point is as good as the minimum.
        }

        return best;
    }
}
