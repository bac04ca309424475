using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Tests.Models.Algebra;

public class DenseTests
{
    /// <summary>A product differs from the library's only by the rounding of sums of at most nine terms.</summary>
    private const double ProductTolerance = 1e-12;

    /// <summary>Solving magnifies rounding error by the condition number, which here can reach thousands.</summary>
    private const double FactorTolerance = 1e-9;

    [Fact]
    public void Products_of_any_shape_equal_the_librarys()
    {
        // Up to 70 columns reach blocks of vectors, single vectors and single entries, at any vector width.
        var shapes = Gen.Select(Gen.Int[1, 6], Gen.Int[1, 9], Gen.Int[1, 70]);
        shapes.ForAll(shape =>
        {
            var (rows, inner, columns) = shape;
            var left = Matrices.Random(rows, inner);
            var right = Matrices.Random(inner, columns);

            var product = new Dense(rows, columns).SetProduct(left, right);

            var error = product.ToLibrary() - left.ToLibrary() * right.ToLibrary();
            Assert.InRange(error.FrobeniusNorm(), 0, ProductTolerance);
        });
    }

    [Fact]
    public void Factors_solutions_and_eigenvectors_equal_the_librarys()
    {
        static void Check(int size)
        {
            var matrix = Matrices.Covariance(size);
            AssertFactorSolves(matrix);
            AssertEigenvectorsRebuild(matrix);
        }

        Gen.Int[1, 25].ForAll(Check, count: 30);
    }

    private static void AssertFactorSolves(Dense matrix)
    {
        var vector = Matrices.Random(rows: 1, matrix.Columns).Data;
        var factor = matrix.Copy();
        var solved = vector.ToArray();

        var logDeterminant = factor.Factorise();
        factor.Solve(solved);

        Statistics.AssertClose(matrix.ToLibrary().Cholesky().DeterminantLn, logDeterminant, FactorTolerance);
        var residual = matrix.ToLibrary() * Vector<double>.Build.Dense(solved) - Vector<double>.Build.Dense(vector);
        Assert.InRange(residual.L2Norm(), 0, FactorTolerance);
    }

    private static void AssertEigenvectorsRebuild(Dense matrix)
    {
        var values = new double[matrix.Rows];
        var vectors = matrix.Copy();

        matrix.Eigen(values, vectors);

        var rebuilt = vectors.ToLibrary().Transpose() * Dense.Diagonal(values).ToLibrary() * vectors.ToLibrary();
        Assert.InRange((rebuilt - matrix.ToLibrary()).FrobeniusNorm(), 0, FactorTolerance);
    }
}
