namespace RoadRisk.Models.Algebra;

/// <summary>Levenberg–Marquardt with forward differences. MathNet's allocates the whole Jacobian at every step, and the order search takes thousands.</summary>
internal static class LeastSquares
{
    private const int MaxSteps = 25;
    private const double Difference = 1e-6;

    /// <summary>Moves the point until a step cuts the sum of squares by less than this share of it.</summary>
    /// <param name="residuals">Fills in <paramref name="length"/> of them.</param>
    public static void Minimise(Action<double[], Span<double>> residuals, double[] point, int length, double share)
    {
        var (count, damping) = (point.Length, 1e-4);
        var (jacobian, normal, current, trial) = (new Dense(count, length), new Dense(count, count), new double[length], new double[length]);
        residuals(point, current);
        for (var (steps, gain) = (0, 1.0); steps < MaxSteps && gain > share; steps++)
        {
            var (sum, slope) = (Lanes.Dot(current, current), new double[count]);
            for (var i = 0; i < count; i++)
            {
                var moved = point.ToArray();
                moved[i] += Difference;
                residuals(moved, jacobian.Row(i));
                Lanes.AddScaled(jacobian.Row(i), current, -1);
            }

            jacobian.Apply(current, slope);
            normal.SetSymmetricProduct(jacobian, jacobian);
            for (gain = 0; !(gain > 0) && damping < 1e3; damping *= gain > 0 ? 0.2 : 8)
            {
                var (damped, next) = (normal.Copy(), slope.ToArray());
                for (var i = 0; i < count; i++)
                {
                    damped[i, i] += damping * sum * Difference * Difference;
                }

                damped.Factorise();
                damped.Solve(next);
                for (var i = 0; i < count; i++)
                {
                    next[i] = point[i] - Math.Clamp(next[i] * Difference, -1, 1);
                }

                residuals(next, trial);
                if ((gain = 1 - Lanes.Dot(trial, trial) / sum) > 0)
                {
                    next.CopyTo(point, 0);
                    (current, trial) = (trial, current);
                }
            }
        }
    }
}
