using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// A regressor on the fitted cells, centred and scaled to unit variance so that the fit is well conditioned.
/// </summary>
internal sealed record ApmColumn(Term Term, Regressor Regressor, double Mean, double Sd, double[] Values)
{
    /// <summary>A column with no more weight than this in a redundant one is not named as part of it.</summary>
    private const double NegligibleWeight = 0.01;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ApmColumn Of(Term term, Regressor regressor, int[] cells)
    {
        // Measured from the first value, so that a constant column has a spread of exactly zero.
        var reference = regressor[cells[0]];
        var values = new double[cells.Length];
        var sum = 0.0;
        for (var i = 0; i < cells.Length; i++)
        {
            values[i] = regressor[cells[i]] - reference;
            sum += values[i];
        }

        var mean = sum / cells.Length;
        foreach (ref var value in values.AsSpan())
        {
            value -= mean;
        }

        var sd = Math.Sqrt(Lanes.Dot(values, values) / cells.Length);
        foreach (ref var value in values.AsSpan())
        {
            value /= sd;
        }

        return new ApmColumn(term, regressor, Mean: reference + mean, sd, values);
    }

    /// <summary>
    /// Keeps, in order, each column of which the earlier ones leave more than <paramref name="tolerance"/> of the
    /// variance unexplained.
    /// </summary>
    public static (List<ApmColumn> Kept, Alias[] Aliases) Independent(IEnumerable<ApmColumn> columns, double tolerance)
    {
        var kept = new List<ApmColumn>();
        var keptCorrelations = new List<double[]>();
        var aliases = new List<Alias>();
        foreach (var column in columns)
        {
            var varies = column.Sd > 0;
            if (!varies)
            {
                aliases.Add(new Alias(column.Regressor.Name, Others: []));
                continue;
            }

            double[] correlations = [.. kept.Select(column.CorrelationWith)];
            var weights = RegressOnKept(keptCorrelations, correlations);
            var unexplained = 1 - Lanes.Dot(weights, correlations);
            if (unexplained > tolerance)
            {
                kept.Add(column);
                keptCorrelations.Add([.. correlations, 1]);
            }
            else
            {
                var parts = kept.Where((_, i) => Math.Abs(weights[i]) > NegligibleWeight);
                aliases.Add(new Alias(column.Regressor.Name, [.. parts.Select(part => part.Regressor.Name)]));
            }
        }

        return (kept, [.. aliases]);
    }

    /// <summary>The least-squares weights of the kept columns in one that has these correlations with them.</summary>
    /// <param name="triangle">The rows of the lower half of the kept columns' own correlation matrix.</param>
    private static double[] RegressOnKept(List<double[]> triangle, double[] correlations)
    {
        if (triangle.Count == 0)
        {
            return [];
        }

        double Entry(int i, int j) => triangle[Math.Max(i, j)][Math.Min(i, j)];

        var matrix = Matrix<double>.Build.Dense(triangle.Count, triangle.Count, Entry);
        return matrix.Solve(Vector<double>.Build.DenseOfArray(correlations)).ToArray();
    }

    private double CorrelationWith(ApmColumn other) => Lanes.Dot(other.Values, Values) / Values.Length;
}
