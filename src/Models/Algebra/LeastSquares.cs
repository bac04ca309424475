namespace RoadRisk.Models.Algebra;

/// <summary>
/// Levenberg–Marquardt with forward differences. MathNet's allocates the whole Jacobian at every step, and the order
/// search takes thousands.
/// </summary>
internal sealed class LeastSquares
{
    private const int MaxSteps = 25;

    /// <summary>How far a coordinate is moved to measure the residuals' slope along it.</summary>
    private const double Difference = 1e-6;

    /// <summary>No coordinate moves further in one step, since the slopes hold only near the point.</summary>
    private const double LongestMove = 1;

    /// <summary>Damping is relative to the sum of squares. So little gives almost a Gauss–Newton step.</summary>
    private const double FirstDamping = 1e-4;

    /// <summary>With this much damping a step is too short to matter, so the search ends.</summary>
    private const double MaxDamping = 1e3;

    /// <summary>What the damping is multiplied by after a step that helped, to try a bolder one.</summary>
    private const double Loosening = 0.2;

    /// <summary>What the damping is multiplied by after a step that did not help, to try a shorter one.</summary>
    private const double Tightening = 8;

    private readonly Action<double[], Span<double>> fillResiduals;
    private readonly double[] point;

    /// <summary>
    /// A row per coordinate. It holds changes in the residuals: slopes times <see cref="Difference"/>.
    /// </summary>
    private readonly Dense jacobian;

    private readonly Dense normalMatrix;
    private readonly double[] gradient;
    private double[] residuals;
    private double[] trialResiduals;
    private double damping = FirstDamping;

    private LeastSquares(Action<double[], Span<double>> fillResiduals, double[] point, int length)
    {
        this.fillResiduals = fillResiduals;
        this.point = point;
        jacobian = new Dense(point.Length, length);
        normalMatrix = new Dense(point.Length, point.Length);
        gradient = new double[point.Length];
        residuals = new double[length];
        trialResiduals = new double[length];
    }

    /// <summary>Moves the point until a step cuts the sum of squares by less than this share of it.</summary>
    /// <param name="residuals">Fills in <paramref name="length"/> of them.</param>
    public static void Minimise(Action<double[], Span<double>> residuals, double[] point, int length, double share) =>
        new LeastSquares(residuals, point, length).Run(share);

    private void Run(double share)
    {
        fillResiduals(point, residuals);
        var gain = 1.0;
        for (var step = 0; step < MaxSteps && gain > share; step++)
        {
            Linearise();
            gain = Step();
        }
    }

    /// <summary>Sets up the normal equations at the point.</summary>
    private void Linearise()
    {
        for (var i = 0; i < point.Length; i++)
        {
            var moved = point.ToArray();
            moved[i] += Difference;
            fillResiduals(moved, jacobian.Row(i));
            Lanes.AddScaled(jacobian.Row(i), residuals, -1);
        }

        jacobian.Apply(residuals, gradient);
        normalMatrix.SetSymmetricProduct(jacobian, jacobian);
    }

    /// <summary>
    /// Tries ever shorter steps and takes the first that helps. Returns the share of the sum of squares that the last
    /// one tried would cut, which is not positive if none helped.
    /// </summary>
    private double Step()
    {
        var sumOfSquares = Lanes.Dot(residuals, residuals);
        var gain = 0.0;
        while (damping < MaxDamping)
        {
            var trial = TrialPoint(sumOfSquares);
            fillResiduals(trial, trialResiduals);
            gain = 1 - Lanes.Dot(trialResiduals, trialResiduals) / sumOfSquares;
            if (gain > 0)
            {
                trial.CopyTo(point, 0);
                (residuals, trialResiduals) = (trialResiduals, residuals);
                damping *= Loosening;
                break;
            }

            damping *= Tightening;
        }

        return gain;
    }

    /// <summary>Where the damped normal equations lead.</summary>
    private double[] TrialPoint(double sumOfSquares)
    {
        var damped = normalMatrix.Copy();
        for (var i = 0; i < point.Length; i++)
        {
            damped[i, i] += damping * sumOfSquares * Difference * Difference;
        }

        var trial = gradient.ToArray();
        damped.Factorise();
        damped.Solve(trial);
        for (var i = 0; i < point.Length; i++)
        {
            var move = Math.Clamp(trial[i] * Difference, -LongestMove, LongestMove);
            trial[i] = point[i] - move;
        }

        return trial;
    }
}
