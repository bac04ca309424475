using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models.Algebra;

/// <summary>Random matrices, and answers from MathNet to check ours against.</summary>
internal static class Matrices
{
    /// <summary>More than the usual four, since hundreds of entries are checked at once.</summary>
    private const double StandardErrors = 4.5;

    public static Matrix<double> ToLibrary(this Dense matrix) =>
        Matrix<double>.Build.DenseOfRowMajor(matrix.Rows, matrix.Columns, matrix.Data);

    /// <summary>Standard normal entries, fixed by the shape and the seed.</summary>
    public static Dense Random(int rows, int columns, int seed = 0)
    {
        var matrix = new Dense(rows, columns);
        new RandomStream(seed, $"{rows} by {columns}", chain: 0).FillNormal(matrix.Data);
        return matrix;
    }

    public static Dense Covariance(int size, int seed = 0)
    {
        // Two spare columns keep the product well away from singular.
        var root = Random(size, size + 2, seed);
        return new Dense(size, size).SetSymmetricProduct(root, root);
    }

    public static double LogNormalDensity(Vector<double> error, Matrix<double> covariance)
    {
        var factor = covariance.Cholesky();
        var squaredDistance = error * factor.Solve(error);
        return -(error.Count * Math.Log(Math.Tau) + factor.DeterminantLn + squaredDistance) / 2;
    }

    /// <summary>Each mean and covariance of independent draws is within four and a half standard errors.</summary>
    public static void AssertMoments(Vector<double> mean, Matrix<double> covariance, IEnumerable<double[]> draws)
    {
        var centred = draws.Select(draw => Vector<double>.Build.DenseOfArray(draw) - mean);
        var errors = Matrix<double>.Build.DenseOfRowVectors(centred);
        var count = errors.RowCount;

        void CheckMean(double sum, int i)
        {
            var standardError = Math.Sqrt(covariance[i, i] / count);
            Statistics.AssertClose(0, sum / count, StandardErrors * standardError, "A mean");
        }

        Assert.All(errors.ColumnSums(), CheckMean);

        var seen = errors.TransposeThisAndMultiply(errors) / count;
        void CheckCovariance((int Row, int Column, double Value) entry)
        {
            var (i, j, expected) = entry;
            var standardError = Math.Sqrt((expected * expected + covariance[i, i] * covariance[j, j]) / count);
            Statistics.AssertClose(expected, seen[i, j], StandardErrors * standardError, "A covariance");
        }

        Assert.All(covariance.EnumerateIndexed(), CheckCovariance);
    }
}
