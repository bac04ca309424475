using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <param name="Covariance">The inverse expected information, as R's <c>glm.nb</c> reports it.</param>
/// <param name="ClusteredCovariance">The sandwich estimate that allows for correlation within a cluster.</param>
/// <param name="Size">The negative binomial's size: the variance is mean + mean² / size.</param>
internal sealed record RegressionFit(
    Vector<double> Coefficients, Matrix<double> Covariance, Matrix<double> ClusteredCovariance, double Size, double SizeError, double LogLikelihood, bool Converged);

/// <summary>Log-linear regression of counts by maximum likelihood, alternating Newton steps for the coefficients and the size.</summary>
/// <param name="columns">The design, an array per column, of full rank and on a scale of about 1. It may be empty.</param>
/// <param name="clusters">Each row's cluster, numbered from 0 in ascending order.</param>
internal sealed class NegativeBinomialRegression(double[][] columns, int[] counts, double[] offsets, int[] clusters)
{
    /// <summary>The size of counts that vary no more than Poisson counts do, whose estimate would be infinite.</summary>
    public const double MaxSize = 1e4;

    public const double MinSize = 1e-3;

    private const int MaxIterations = 60;

    private readonly double[] means = new double[counts.Length], weights = new double[counts.Length], work = new double[counts.Length];

    /// <summary>How many counts exceed 0, 1, 2…, which turns the gamma functions of the likelihood into one short sum.</summary>
    private readonly int[] exceeding = CountExceeding(counts);

    /// <param name="priorPrecision">Of a normal prior at zero on each coefficient; all zero for maximum likelihood.</param>
    public RegressionFit Fit(double[] start, double[] priorPrecision, double? fixedSize)
    {
        var coefficients = Vector<double>.Build.DenseOfArray(start);
        var prior = Vector<double>.Build.DenseOfArray(priorPrecision);
        var (size, converged) = (fixedSize ?? 1, false);
        SetMeans(coefficients);
        for (var iteration = 0; iteration < MaxIterations && !converged; iteration++)
        {
            var (step, previousSize) = (0.0, size);
            if (columns.Length > 0 && !TryStep(ref coefficients, prior, size, out step))
            {
                break;
            }

            size = fixedSize ?? StepSize(size);
            converged = step < 1e-9 && Math.Abs(Math.Log(size / previousSize)) < 1e-7;
        }

        var covariance = columns.Length > 0 ? Information(size, prior, observed: false).Inverse() : Matrix<double>.Build.Dense(0, 0);
        var clustered = columns.Length > 0 ? covariance * ClusterScores(size) * covariance : covariance;
        var sizeError = fixedSize is null && size < MaxSize ? Math.Sqrt(-1 / SizeDerivatives(size).Second) : double.NaN;
        return new RegressionFit(coefficients, covariance, clustered, size, sizeError, Kernel(size) + Constant(size), converged);
    }

    private static int[] CountExceeding(int[] counts)
    {
        var result = new int[counts.Max()];
        foreach (var count in counts.Where(count => count > 0))
        {
            result[count - 1]++;
        }

        for (var k = result.Length - 2; k >= 0; k--)
        {
            result[k] += result[k + 1];
        }

        return result;
    }

    /// <summary>A Newton step, halved until it improves the fit. <paramref name="length"/> is that of the full step.</summary>
    private bool TryStep(ref Vector<double> coefficients, Vector<double> prior, double size, out double length)
    {
        SetResiduals(size);
        var score = Vector<double>.Build.Dense(columns.Length, j => Lanes.Dot(columns[j], work)) - prior.PointwiseMultiply(coefficients);
        var step = Information(size, prior, observed: true).Solve(score);
        length = step.AbsoluteMaximum();
        double Objective(Vector<double> at) => Kernel(size) - prior.DotProduct(at.PointwiseMultiply(at)) / 2;

        var before = Objective(coefficients);
        for (var halvings = 0; halvings < 40 && double.IsFinite(length); halvings++, step /= 2)
        {
            var candidate = coefficients + step;
            SetMeans(candidate);
            if (Objective(candidate) >= before - 1e-10 * Math.Abs(before))
            {
                coefficients = candidate;
                return true;
            }
        }

        SetMeans(coefficients);
        return false;
    }

    /// <summary>A Newton step in the log of the size, of at most 1, and uphill where the likelihood is not concave.</summary>
    private double StepSize(double size)
    {
        var (first, second) = SizeDerivatives(size);
        var curvature = first + size * second;
        var step = curvature < 0 ? Math.Clamp(-first / curvature, -1, 1) : Math.Sign(first);
        return Math.Clamp(size * Math.Exp(step), MinSize, MaxSize);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double First, double Second) SizeDerivatives(double size)
    {
        double first = 0, second = 0;
        for (var k = 0; k < exceeding.Length; k++)
        {
            first += exceeding[k] / (size + k);
            second -= exceeding[k] / ((size + k) * (size + k));
        }

        for (var i = 0; i < counts.Length; i++)
        {
            var total = size + means[i];
            first += (means[i] - counts[i]) / total - Math.Log(total / size);
            second += means[i] / (size * total) - (means[i] - counts[i]) / (total * total);
        }

        return (first, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetMeans(Vector<double> coefficients)
    {
        offsets.CopyTo(means, 0);
        for (var j = 0; j < columns.Length; j++)
        {
            var (column, coefficient) = (columns[j], coefficients[j]);
            for (var i = 0; i < column.Length; i++)
            {
                means[i] += coefficient * column[i];
            }
        }

        foreach (ref var mean in means.AsSpan())
        {
            mean = Math.Exp(mean);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetResiduals(double size)
    {
        for (var i = 0; i < counts.Length; i++)
        {
            work[i] = (counts[i] - means[i]) * size / (size + means[i]);
        }
    }

    /// <summary>The part of the log-likelihood that depends on the means.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Kernel(double size)
    {
        var sum = 0.0;
        for (var i = 0; i < counts.Length; i++)
        {
            sum += (counts[i] > 0 ? counts[i] * Math.Log(means[i]) : 0) - (counts[i] + size) * Math.Log(1 + means[i] / size);
        }

        return sum;
    }

    private double Constant(double size) => exceeding.Select((rows, k) => rows * Math.Log((size + k) / (size * (k + 1)))).Sum();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix<double> Information(double size, Vector<double> prior, bool observed)
    {
        for (var i = 0; i < counts.Length; i++)
        {
            var total = size + means[i];
            weights[i] = means[i] * size / total * (observed ? (size + counts[i]) / total : 1);
        }

        var information = Matrix<double>.Build.DenseOfDiagonalVector(prior);
        for (var j = 0; j < columns.Length; j++)
        {
            var column = columns[j];
            for (var i = 0; i < column.Length; i++)
            {
                work[i] = column[i] * weights[i];
            }

            for (var k = 0; k <= j; k++)
            {
                information[k, j] = information[j, k] += Lanes.Dot(work, columns[k]);
            }
        }

        return information;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix<double> ClusterScores(double size)
    {
        SetResiduals(size);
        var scores = new double[columns.Length][];
        for (var j = 0; j < columns.Length; j++)
        {
            scores[j] = new double[clusters[^1] + 1];
            for (var i = 0; i < counts.Length; i++)
            {
                scores[j][clusters[i]] += columns[j][i] * work[i];
            }
        }

        return Matrix<double>.Build.Dense(columns.Length, columns.Length, (j, k) => Lanes.Dot(scores[j], scores[k]));
    }
}
