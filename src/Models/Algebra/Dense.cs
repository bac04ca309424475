using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace RoadRisk.Models.Algebra;

/// <summary>
/// A row-major matrix whose operations write in place, for samplers' inner loops, where MathNet's would allocate.
/// Methods that overwrite the matrix return it, so that they can be chained.
/// </summary>
internal sealed class Dense(int rows, int columns)
{
    /// <summary>How many vectors of a product's row are summed at once, each in a register of its own.</summary>
    private const int VectorsPerBlock = 4;

    public int Rows => rows;

    public int Columns => columns;

    public double[] Data { get; } = new double[rows * columns];

    public ref double this[int row, int column] => ref Data[row * columns + column];

    /// <param name="entry">Called with each row and column, row by row.</param>
    public static Dense Of(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Dense(rows, columns);
        for (var i = 0; i < matrix.Data.Length; i++)
        {
            matrix.Data[i] = entry(i / columns, i % columns);
        }

        return matrix;
    }

    public static Dense Diagonal(params double[] entries)
    {
        var matrix = new Dense(entries.Length, entries.Length);
        for (var i = 0; i < entries.Length; i++)
        {
            matrix[i, i] = entries[i];
        }

        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => Data.AsSpan(row * columns, columns);

    /// <summary>this = other.</summary>
    public Dense Set(Dense other)
    {
        other.Data.CopyTo(Data, 0);
        return this;
    }

    public Dense Copy() => new Dense(rows, columns).Set(this);

    /// <summary>this += factor · other.</summary>
    public Dense Add(Dense other, double factor = 1)
    {
        Lanes.AddScaled(Data, other.Data, factor);
        return this;
    }

    /// <summary>this = otherᵀ.</summary>
    /// <remarks>MathNet's measured 20 ns faster at 10 by 12, but works only on its own matrix objects.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense SetTransposed(Dense other)
    {
        for (var i = 0; i < rows; i++)
        {
            for (var j = 0; j < columns; j++)
            {
                this[i, j] = other[j, i];
            }
        }

        return this;
    }

    /// <summary>this = left · right. Neither may be this.</summary>
    /// <remarks>At 3 to 120 columns MathNet measured 3 to 5 times slower, and TensorPrimitives 1.6 to 3.4.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense SetProduct(Dense left, Dense right)
    {
        var width = Vector<double>.Count;
        var blockWidth = VectorsPerBlock * width;
        var source = right.Data;
        for (var i = 0; i < rows; i++)
        {
            // A row of the product is a weighted sum of the right matrix's rows, taken in the widest pieces that fit.
            var weights = left.Row(i);
            var j = 0;
            for (; j + blockWidth <= columns; j += blockWidth)
            {
                SetProductBlock(i, j, weights, source);
            }

            for (; j < columns && columns >= width; j += width)
            {
                // The last vector may overlap the one before it, and then writes the same values again.
                SetProductVector(i, Math.Min(j, columns - width), weights, source);
            }

            for (; j < columns; j++)
            {
                SetProductEntry(i, j, weights, source);
            }
        }

        return this;
    }

    /// <summary>this = left · rightᵀ, where that is known to be symmetric.</summary>
    /// <remarks>Measured at 3 to 30 rows, MathNet's full product takes 3 to 7 times as long.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense SetSymmetricProduct(Dense left, Dense right)
    {
        for (var i = 0; i < rows; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var entry = Lanes.Dot(left.Row(i), right.Row(j));
                this[i, j] = entry;
                this[j, i] = entry;
            }
        }

        return this;
    }

    /// <summary>result = this · vector.</summary>
    /// <remarks>Measured at 3 to 30 rows, MathNet takes 4 to 6 times as long.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var i = 0; i < rows; i++)
        {
            result[i] = Lanes.Dot(Row(i), vector);
        }
    }

    /// <summary>
    /// Replaces a symmetric matrix by its lower Cholesky factor L, and returns its log determinant. If it is singular,
    /// that is not finite, and the columns of L that it lacks are zero, so that L still serves to draw from it, and
    /// solving gives zero there.
    /// </summary>
    /// <param name="tolerance">A pivot no larger than this share of its diagonal entry counts as zero.</param>
    /// <remarks>MathNet's measured up to 30% faster at 3 to 30 rows, but throws where the matrix is singular.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Factorise(double tolerance = 1e-14)
    {
        var logDeterminant = 0.0;
        for (var i = 0; i < rows; i++)
        {
            var row = Row(i);
            for (var j = 0; j < i; j++)
            {
                var diagonal = this[j, j];
                row[j] = diagonal > 0 ? (row[j] - Lanes.Dot(row[..j], Row(j)[..j])) / diagonal : 0;
            }

            var unexplained = row[i] - Lanes.Dot(row[..i], row[..i]);
            var pivot = unexplained > tolerance * row[i] ? unexplained : 0;
            logDeterminant += Math.Log(pivot);
            row[i] = Math.Sqrt(pivot);
            row[(i + 1)..].Clear();
        }

        return logDeterminant;
    }

    /// <summary>Of a factor: replaces the vector by L⁻¹ vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLower(Span<double> vector)
    {
        for (var i = 0; i < rows; i++)
        {
            var diagonal = this[i, i];
            vector[i] = diagonal > 0 ? (vector[i] - Lanes.Dot(Row(i)[..i], vector[..i])) / diagonal : 0;
        }
    }

    /// <summary>Of a factor: replaces the vector by L⁻ᵀ vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(Span<double> vector)
    {
        for (var i = rows - 1; i >= 0; i--)
        {
            var diagonal = this[i, i];
            vector[i] = diagonal > 0 ? vector[i] / diagonal : 0;
            Lanes.AddScaled(vector[..i], Row(i)[..i], -vector[i]);
        }
    }

    /// <summary>Of a factor: replaces the vector by (L Lᵀ)⁻¹ vector.</summary>
    /// <remarks>
    /// Measured at 3 to 30 rows, MathNet takes 1.1 to 1.5 times as long, and offers neither half alone.
    /// </remarks>
    public void Solve(Span<double> vector)
    {
        SolveLower(vector);
        SolveUpper(vector);
    }

    /// <summary>Of a factor: (L Lᵀ)⁻¹.</summary>
    public Dense Inverse()
    {
        var inverse = new Dense(rows, rows);
        for (var i = 0; i < rows; i++)
        {
            inverse[i, i] = 1;
            Solve(inverse.Row(i));
        }

        return inverse;
    }

    /// <summary>
    /// Of a symmetric matrix: its eigenvalues, and its eigenvectors as the rows of <paramref name="vectors"/>.
    /// </summary>
    public void Eigen(double[] values, Dense vectors)
    {
        var complexValues = new Complex[rows];
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(
            isSymmetric: true,
            order: rows,
            matrix: Data,
            matrixEv: vectors.Data,
            vectorEv: complexValues,
            matrixD: new double[rows * rows]
        );

        for (var i = 0; i < rows; i++)
        {
            values[i] = complexValues[i].Real;
        }
    }

    /// <summary>Sets <see cref="VectorsPerBlock"/> vectors of a product's row, from this column on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetProductBlock(int row, int column, ReadOnlySpan<double> weights, double[] source)
    {
        var width = Vector<double>.Count;
        var first = Vector<double>.Zero;
        var second = Vector<double>.Zero;
        var third = Vector<double>.Zero;
        var fourth = Vector<double>.Zero;
        var from = column;
        for (var k = 0; k < weights.Length; k++)
        {
            // Taking the span checks the bounds once for all four loads.
            ref var start = ref source.AsSpan(from, VectorsPerBlock * width)[0];
            var weight = new Vector<double>(weights[k]);
            first += weight * Vector.LoadUnsafe(ref start);
            second += weight * Vector.LoadUnsafe(ref start, (nuint)width);
            third += weight * Vector.LoadUnsafe(ref start, (nuint)(2 * width));
            fourth += weight * Vector.LoadUnsafe(ref start, (nuint)(3 * width));
            from += columns;
        }

        var to = row * columns + column;
        first.CopyTo(Data, to);
        second.CopyTo(Data, to + width);
        third.CopyTo(Data, to + 2 * width);
        fourth.CopyTo(Data, to + 3 * width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetProductVector(int row, int column, ReadOnlySpan<double> weights, double[] source)
    {
        var sum = Vector<double>.Zero;
        for (var k = 0; k < weights.Length; k++)
        {
            sum += weights[k] * new Vector<double>(source, k * columns + column);
        }

        sum.CopyTo(Data, row * columns + column);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetProductEntry(int row, int column, ReadOnlySpan<double> weights, double[] source)
    {
        var sum = 0.0;
        for (var k = 0; k < weights.Length; k++)
        {
            sum += weights[k] * source[k * columns + column];
        }

        this[row, column] = sum;
    }
}
