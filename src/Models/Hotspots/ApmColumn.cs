using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Hotspots;

/// <summary>A regressor on the fitted cells, centred and scaled to unit variance so that the fit is well conditioned.</summary>
internal sealed record ApmColumn(Term Term, Regressor Regressor, double Mean, double Sd, double[] Values)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ApmColumn Of(Term term, Regressor regressor, int[] cells)
    {
        // Measured from the first value, so that a constant column has a spread of exactly zero.
        var (values, reference, mean) = (new double[cells.Length], regressor[cells[0]], 0.0);
        for (var i = 0; i < cells.Length; i++)
        {
            mean += values[i] = regressor[cells[i]] - reference;
        }

        mean /= cells.Length;
        foreach (ref var value in values.AsSpan())
        {
            value -= mean;
        }

        var sd = Math.Sqrt(Lanes.Dot(values, values) / cells.Length);
        foreach (ref var value in values.AsSpan())
        {
            value /= sd;
        }

        return new ApmColumn(term, regressor, reference + mean, sd, values);
    }

    /// <summary>Keeps, in order, each column of which the earlier ones leave more than <paramref name="tolerance"/> of the variance unexplained.</summary>
    public static (List<ApmColumn> Kept, Alias[] Aliases) Independent(IEnumerable<ApmColumn> columns, double tolerance)
    {
        var (kept, aliases, correlations) = (new List<ApmColumn>(), new List<Alias>(), new List<double[]>());
        foreach (var column in columns)
        {
            if (!(column.Sd > 0))
            {
                aliases.Add(new Alias(column.Regressor.Name, []));
                continue;
            }

            double[] withKept = [.. kept.Select(other => Lanes.Dot(other.Values, column.Values) / column.Values.Length)];
            double[] weights = kept.Count == 0 ? [] : Matrix<double>.Build
                .Dense(kept.Count, kept.Count, (i, j) => correlations[Math.Max(i, j)][Math.Min(i, j)])
                .Solve(Vector<double>.Build.DenseOfArray(withKept)).ToArray();
            if (1 - Lanes.Dot(weights, withKept) > tolerance)
            {
                kept.Add(column);
                correlations.Add([.. withKept, 1]);
            }
            else
            {
                aliases.Add(new Alias(column.Regressor.Name, [.. kept.Where((_, i) => Math.Abs(weights[i]) > 0.01).Select(other => other.Regressor.Name)]));
            }
        }

        return (kept, [.. aliases]);
    }
}
