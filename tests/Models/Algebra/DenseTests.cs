using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models.Algebra;

public class DenseTests
{
    [Fact]
    public void Products_of_any_shape_equal_the_librarys() => Gen.Select(Gen.Int[1, 6], Gen.Int[1, 9], Gen.Int[1, 70]).ForAll(shape =>
    {
        var (left, right) = (Matrices.Random(shape.Item1, shape.Item2), Matrices.Random(shape.Item2, shape.Item3));
        Assert.InRange((new Dense(left.Rows, right.Columns).SetProduct(left, right).ToLibrary() - left.ToLibrary() * right.ToLibrary()).FrobeniusNorm(), 0, 1e-12);
    });

    [Fact]
    public void Factors_solutions_and_eigenvectors_equal_the_librarys() => Gen.Int[1, 25].ForAll(size =>
    {
        var (matrix, vector) = (Matrices.Covariance(size), Matrices.Random(1, size).Data);
        var (factor, solved, values, vectors) = (matrix.Copy(), vector.ToArray(), new double[size], matrix.Copy());
        Statistics.AssertClose(matrix.ToLibrary().Cholesky().DeterminantLn, factor.Factorise(), 1e-9);
        factor.Solve(solved);
        Assert.InRange((matrix.ToLibrary() * Vector<double>.Build.Dense(solved) - Vector<double>.Build.Dense(vector)).L2Norm(), 0, 1e-9);
        matrix.Eigen(values, vectors);
        Assert.InRange((vectors.ToLibrary().Transpose() * Dense.Diagonal(values).ToLibrary() * vectors.ToLibrary() - matrix.ToLibrary()).FrobeniusNorm(), 0, 1e-9);
    }, count: 30);
}

internal static class Matrices
{
    public static Matrix<double> ToLibrary(this Dense matrix) => Matrix<double>.Build.DenseOfRowMajor(matrix.Rows, matrix.Columns, matrix.Data);

    public static Dense Random(int rows, int columns, int seed = 0)
    {
        var matrix = new Dense(rows, columns);
        new RandomStream(seed, $"{rows} by {columns}", 0).FillNormal(matrix.Data);
        return matrix;
    }

    public static Dense Covariance(int size, int seed = 0) => Random(size, size + 2, seed) is var root ? new Dense(size, size).SetSymmetricProduct(root, root) : root;

    public static double LogNormalDensity(Vector<double> error, Matrix<double> covariance) =>
        covariance.Cholesky() is var factor ? -(error.Count * Math.Log(Math.Tau) + factor.DeterminantLn + error * factor.Solve(error)) / 2 : 0;

    /// <summary>Each mean and covariance of independent draws is within four and a half standard errors.</summary>
    public static void AssertMoments(Vector<double> mean, Matrix<double> covariance, IEnumerable<double[]> draws)
    {
        var errors = Matrix<double>.Build.DenseOfRowVectors(draws.Select(draw => Vector<double>.Build.DenseOfArray(draw) - mean));
        var (count, seen) = (errors.RowCount, errors.TransposeThisAndMultiply(errors) / errors.RowCount);
        Assert.All(errors.ColumnSums().EnumerateIndexed(), sum => Statistics.AssertClose(0, sum.Item2 / count, 4.5 * Math.Sqrt(covariance[sum.Item1, sum.Item1] / count), "A mean"));
        Assert.All(covariance.EnumerateIndexed(), entry => Statistics.AssertClose(
            entry.Item3, seen[entry.Item1, entry.Item2], 4.5 * Math.Sqrt((entry.Item3 * entry.Item3 + covariance[entry.Item1, entry.Item1] * covariance[entry.Item2, entry.Item2]) / count), "A covariance"));
    }
}
