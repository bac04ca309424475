using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace RoadRisk.Models.Algebra;

/// <summary>A row-major matrix whose operations write in place, for samplers' inner loops, where MathNet's would allocate.</summary>
internal sealed class Dense(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    public double[] Data { get; } = new double[rows * columns];

    public ref double this[int row, int column] => ref Data[row * columns + column];

    public static Dense Of(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Dense(rows, columns);
        for (var i = 0; i < matrix.Data.Length; i++)
        {
            matrix.Data[i] = entry(i / columns, i % columns);
        }

        return matrix;
    }

    public static Dense Diagonal(params double[] entries) => Of(entries.Length, entries.Length, (i, j) => i == j ? entries[i] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => Data.AsSpan(row * columns, columns);

    public Dense Set(Dense other)
    {
        other.Data.CopyTo(Data, 0);
        return this;
    }

    public Dense Copy() => new Dense(rows, columns).Set(this);

    public Dense Add(Dense other, double factor = 1)
    {
        Lanes.AddScaled(Data, other.Data, factor);
        return this;
    }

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense SetProduct(Dense left, Dense right)
    {
        var (width, source) = (Vector<double>.Count, right.Data);
        for (var i = 0; i < rows; i++)
        {
            var weights = left.Row(i);
            var j = 0;

            // Sums are kept in registers, four vectors at a time where the row is long enough.
            for (; j + 4 * width <= columns; j += 4 * width)
            {
                Vector<double> a = default, b = default, c = default, d = default;
                for (int k = 0, at = j; k < weights.Length; k++, at += columns)
                {
                    var weight = new Vector<double>(weights[k]);
                    ref var start = ref source.AsSpan(at, 4 * width)[0];
                    (a, b) = (a + weight * Vector.LoadUnsafe(ref start), b + weight * Vector.LoadUnsafe(ref start, (nuint)width));
                    (c, d) = (c + weight * Vector.LoadUnsafe(ref start, (nuint)(2 * width)), d + weight * Vector.LoadUnsafe(ref start, (nuint)(3 * width)));
                }

                a.CopyTo(Data, i * columns + j);
                b.CopyTo(Data, i * columns + j + width);
                c.CopyTo(Data, i * columns + j + 2 * width);
                d.CopyTo(Data, i * columns + j + 3 * width);
            }

            // The last vector may overlap the one before it, and then writes the same values again.
            for (; j < columns && columns >= width; j += width)
            {
                var (first, sum) = (Math.Min(j, columns - width), Vector<double>.Zero);
                for (var k = 0; k < weights.Length; k++)
                {
                    sum += weights[k] * new Vector<double>(source, k * columns + first);
                }

                sum.CopyTo(Data, i * columns + first);
            }

            for (; j < columns; j++)
            {
                var sum = 0.0;
                for (var k = 0; k < weights.Length; k++)
                {
                    sum += weights[k] * source[k * columns + j];
                }

                this[i, j] = sum;
            }
        }

        return this;
    }

    /// <summary>this = left · rightᵀ, where that is known to be symmetric.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense SetSymmetricProduct(Dense left, Dense right)
    {
        for (var i = 0; i < rows; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                this[i, j] = this[j, i] = Lanes.Dot(left.Row(i), right.Row(j));
            }
        }

        return this;
    }

    /// <summary>result = this · vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var i = 0; i < rows; i++)
        {
            result[i] = Lanes.Dot(Row(i), vector);
        }
    }

    /// <summary>
    /// Replaces a symmetric matrix by its lower Cholesky factor L, and returns its log determinant. If it is singular, that is not
    /// finite, and the columns of L that it lacks are zero, so that L still serves to draw from it, and solving gives zero there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Factorise(double tolerance = 1e-14)
    {
        var logDeterminant = 0.0;
        for (var i = 0; i < rows; i++)
        {
            var row = Row(i);
            for (var j = 0; j < i; j++)
            {
                row[j] = this[j, j] > 0 ? (row[j] - Lanes.Dot(row[..j], Row(j)[..j])) / this[j, j] : 0;
            }

            var rest = row[i] - Lanes.Dot(row[..i], row[..i]);
            rest = rest > tolerance * row[i] ? rest : 0;
            logDeterminant += Math.Log(rest);
            row[i] = Math.Sqrt(rest);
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
            vector[i] = this[i, i] > 0 ? (vector[i] - Lanes.Dot(Row(i)[..i], vector[..i])) / this[i, i] : 0;
        }
    }

    /// <summary>Of a factor: replaces the vector by L⁻ᵀ vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveUpper(Span<double> vector)
    {
        for (var i = rows - 1; i >= 0; i--)
        {
            Lanes.AddScaled(vector[..i], Row(i)[..i], -(vector[i] = this[i, i] > 0 ? vector[i] / this[i, i] : 0));
        }
    }

    /// <summary>Of a factor: replaces the vector by (L Lᵀ)⁻¹ vector.</summary>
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

    /// <summary>Of a symmetric matrix: its eigenvalues, and its eigenvectors as the rows of <paramref name="vectors"/>.</summary>
    public void Eigen(double[] values, Dense vectors)
    {
        var complex = new Complex[rows];
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(true, rows, Data, vectors.Data, complex, new double[rows * rows]);
        for (var i = 0; i < rows; i++)
        {
            values[i] = complex[i].Real;
        }
    }
}
