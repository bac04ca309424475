using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Inference;

/// <summary>
/// Log-linear regression of counts by maximum likelihood, alternating Newton steps for the coefficients and the size.
/// </summary>
/// <param name="columns">
/// The design, an array per column, of full rank and on a scale of about 1. It may be empty.
/// </param>
/// <param name="clusters">Each row's cluster, numbered from 0 in ascending order.</param>
internal sealed class NegativeBinomialRegression(double[][] columns, int[] counts, double[] offsets, int[] clusters)
{
    /// <summary>
    /// The size of counts that vary no more than Poisson counts do, whose estimate would be infinite.
    /// </summary>
    public const double MaxSize = 1e4;

    /// <summary>Keeps the size away from zero, where the variance would be infinite.</summary>
    public const double MinSize = 1e-3;

    private const int MaxIterations = 60;

    /// <summary>A step that has been halved this often is a trillionth of what it was, and is given up.</summary>
    private const int MaxHalvings = 40;

    /// <summary>The fit has converged when no coefficient's Newton step is this long, and the size is still.</summary>
    private const double CoefficientTolerance = 1e-9;

    /// <summary>The size is still when its logarithm moves by less than this.</summary>
    private const double LogSizeTolerance = 1e-7;

    /// <summary>A step may lower the objective by this share, which near the maximum is only rounding error.</summary>
    private const double RoundingAllowance = 1e-10;

    private readonly double[] means = new double[counts.Length];
    private readonly double[] weights = new double[counts.Length];
    private readonly double[] work = new double[counts.Length];

    /// <summary>
    /// How many counts exceed 0, 1, 2…, which turns the gamma functions of the likelihood into one short sum.
    /// </summary>
    private readonly int[] exceeding = CountExceeding(counts);

    /// <param name="priorPrecision">
    /// Of a normal prior at zero on each coefficient; all zero for maximum likelihood.
    /// </param>
    /// <param name="fixedSize">Null to estimate the size.</param>
    public RegressionFit Fit(double[] start, double[] priorPrecision, double? fixedSize)
    {
        var coefficients = Vector<double>.Build.DenseOfArray(start);
        var prior = Vector<double>.Build.DenseOfArray(priorPrecision);
        var size = fixedSize ?? 1;
        var converged = false;
        SetMeans(coefficients);

        for (var iteration = 0; iteration < MaxIterations && !converged; iteration++)
        {
            var stepLength = 0.0;
            if (columns.Length > 0 && !TryStep(ref coefficients, prior, size, out stepLength))
            {
                break;
            }

            var previousSize = size;
            size = fixedSize ?? NextSize(size);
            var logSizeChange = Math.Abs(Math.Log(size / previousSize));
            converged = stepLength < CoefficientTolerance && logSizeChange < LogSizeTolerance;
        }

        var (covariance, clusteredCovariance) = Covariances(size, prior);
        var hasSizeError = fixedSize is null && size < MaxSize;
        return new RegressionFit(
            Coefficients: coefficients,
            Covariance: covariance,
            ClusteredCovariance: clusteredCovariance,
            Size: size,
            SizeError: hasSizeError ? Math.Sqrt(-1 / SizeDerivatives(size).Second) : double.NaN,
            LogLikelihood: LogKernel(size) + LogConstant(size),
            Converged: converged
        );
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

    /// <summary>
    /// A Newton step, halved until it improves the fit. <paramref name="length"/> is that of the full step.
    /// </summary>
    private bool TryStep(ref Vector<double> coefficients, Vector<double> prior, double size, out double length)
    {
        var residuals = Residuals(size);
        var likelihoodScore = Vector<double>.Build.Dense(columns.Length, j => Lanes.Dot(columns[j], residuals));
        var score = likelihoodScore - prior.PointwiseMultiply(coefficients);
        var step = Information(size, prior, observed: true).Solve(score);
        length = step.AbsoluteMaximum();

        var before = Objective(coefficients, prior, size);
        for (var halvings = 0; halvings < MaxHalvings && double.IsFinite(length); halvings++)
        {
            var candidate = coefficients + step;
            SetMeans(candidate);
            if (Objective(candidate, prior, size) >= before - RoundingAllowance * Math.Abs(before))
            {
                coefficients = candidate;
                return true;
            }

            step /= 2;
        }

        SetMeans(coefficients);
        return false;
    }

    /// <summary>The log posterior, up to a constant, of the coefficients from which the means were last set.</summary>
    private double Objective(Vector<double> coefficients, Vector<double> prior, double size) =>
        LogKernel(size) - prior.DotProduct(coefficients.PointwiseMultiply(coefficients)) / 2;

    /// <summary>
    /// A Newton step in the log of the size, of at most 1, and uphill where the likelihood is not concave.
    /// </summary>
    private double NextSize(double size)
    {
        var (first, second) = SizeDerivatives(size);
        var curvature = first + size * second;
        var step = curvature < 0 ? Math.Clamp(-first / curvature, -1, 1) : Math.Sign(first);
        return Math.Clamp(size * Math.Exp(step), MinSize, MaxSize);
    }

    /// <summary>The log-likelihood's derivatives by the size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double First, double Second) SizeDerivatives(double size)
    {
        var first = 0.0;
        var second = 0.0;
        for (var k = 0; k < exceeding.Length; k++)
        {
            first += exceeding[k] / (size + k);
            second -= exceeding[k] / ((size + k) * (size + k));
        }

        for (var i = 0; i < counts.Length; i++)
        {
            var total = size + means[i];
            var shortfall = means[i] - counts[i];
            first += shortfall / total - Math.Log(total / size);
            second += means[i] / (size * total) - shortfall / (total * total);
        }

        return (first, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetMeans(Vector<double> coefficients)
    {
        offsets.CopyTo(means, 0);
        for (var j = 0; j < columns.Length; j++)
        {
            var column = columns[j];
            var coefficient = coefficients[j];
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

    /// <summary>
    /// The derivative of each row's log-likelihood by the log of its mean. They are returned in the work buffer, which
    /// <see cref="Information"/> overwrites.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Residuals(double size)
    {
        for (var i = 0; i < counts.Length; i++)
        {
            work[i] = (counts[i] - means[i]) * size / (size + means[i]);
        }

        return work;
    }

    /// <summary>The part of the log-likelihood that depends on the means.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogKernel(double size)
    {
        var sum = 0.0;
        for (var i = 0; i < counts.Length; i++)
        {
            var logPower = counts[i] > 0 ? counts[i] * Math.Log(means[i]) : 0;
            sum += logPower - (counts[i] + size) * Math.Log(1 + means[i] / size);
        }

        return sum;
    }

    /// <summary>The rest of the log-likelihood.</summary>
    private double LogConstant(double size) =>
        exceeding.Select((rows, k) => rows * Math.Log((size + k) / (size * (k + 1)))).Sum();

    private (Matrix<double> Plain, Matrix<double> Clustered) Covariances(double size, Vector<double> prior)
    {
        if (columns.Length == 0)
        {
            var empty = Matrix<double>.Build.Dense(0, 0);
            return (empty, empty);
        }

        var plain = Information(size, prior, observed: false).Inverse();
        var sandwich = plain * ClusterScoreProducts(size) * plain;
        return (plain, sandwich);
    }

    /// <summary>The observed or the expected information about the coefficients, with the prior's added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix<double> Information(double size, Vector<double> prior, bool observed)
    {
        for (var i = 0; i < counts.Length; i++)
        {
            var total = size + means[i];
            weights[i] = means[i] * size / total;
            if (observed)
            {
                weights[i] *= (size + counts[i]) / total;
            }
        }

        var information = Matrix<double>.Build.DenseOfDiagonalVector(prior);
        for (var j = 0; j < columns.Length; j++)
        {
            TensorPrimitives.Multiply(columns[j], weights, destination: work);
            for (var k = 0; k <= j; k++)
            {
                information[j, k] += Lanes.Dot(work, columns[k]);
                information[k, j] = information[j, k];
            }
        }

        return information;
    }

    /// <summary>The middle of the sandwich: the sum over clusters of each one's score times its transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix<double> ClusterScoreProducts(double size)
    {
        var residuals = Residuals(size);
        var clusterCount = clusters[^1] + 1;
        var scores = new double[columns.Length][];
        for (var j = 0; j < columns.Length; j++)
        {
            scores[j] = new double[clusterCount];
            for (var i = 0; i < counts.Length; i++)
            {
                scores[j][clusters[i]] += columns[j][i] * residuals[i];
            }
        }

        return Matrix<double>.Build.Dense(columns.Length, columns.Length, (j, k) => Lanes.Dot(scores[j], scores[k]));
    }
}
