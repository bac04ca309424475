using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Zones;

/// <summary>The distances between zones in km, and the exponential kernel of the paper's equation 4 over them.</summary>
internal sealed class Distances
{
    /// <summary>Zones with no position are all taken as 1 apart, which makes every pair equally alike.</summary>
    /// <param name="nugget">A share of the typical distance that is added to each, so that two zones at one spot can still differ.</param>
    public Distances(IReadOnlyList<Zone> zones, double nugget)
    {
        Km = Dense.Of(zones.Count, zones.Count, (i, j) => i == j ? 0 : zones[i].Place is { } from && zones[j].Place is { } to ? from.KmTo(to) : 1);
        Typical = Km.Data.Where(km => km > 0).DefaultIfEmpty(1).Median();
        Km.Add(Dense.Of(zones.Count, zones.Count, (i, j) => i == j ? 0 : nugget * Typical));
    }

    public Dense Km { get; }

    public double Typical { get; }

    /// <summary>Sets <paramref name="kernel"/> to σ² exp(−φ d).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Kernel(double logSd, double logDecay, Dense kernel)
    {
        var (variance, decay) = (Math.Exp(2 * logSd), Math.Exp(logDecay));
        for (var i = 0; i < Km.Rows; i++)
        {
            kernel[i, i] = variance;
            for (var j = 0; j < i; j++)
            {
                kernel[i, j] = kernel[j, i] = variance * Math.Exp(-decay * Km[i, j]);
            }
        }

        return kernel;
    }
}
