using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Zones;

/// <summary>The logarithms of one kernel's σ and φ.</summary>
internal readonly record struct KernelLogs(double LogSd, double LogDecay);

/// <summary>The distances between zones in km, and the exponential kernel of the paper's equation 4 on them.</summary>
internal sealed class Distances
{
    /// <summary>Zones with no position are all taken as this far apart, which makes every pair equally alike.</summary>
    private const double UnknownKm = 1;

    /// <param name="nugget">
    /// A share of the typical distance that is added to each, so that two zones at one spot can still differ.
    /// </param>
    public Distances(IReadOnlyList<Zone> zones, double nugget)
    {
        var count = zones.Count;
        Km = Dense.Of(count, count, (i, j) => i == j ? 0 : Between(zones[i], zones[j]));
        Typical = Km.Data.Where(km => km > 0).DefaultIfEmpty(UnknownKm).Median();
        Km.Add(Dense.Of(count, count, (i, j) => i == j ? 0 : nugget * Typical));
    }

    public Dense Km { get; }

    /// <summary>The median distance between zones that are apart, without the nugget.</summary>
    public double Typical { get; }

    /// <summary>Sets <paramref name="kernel"/> to σ² exp(−φ d).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Kernel(KernelLogs logs, Dense kernel)
    {
        var variance = Math.Exp(2 * logs.LogSd);
        var decay = Math.Exp(logs.LogDecay);
        for (var i = 0; i < Km.Rows; i++)
        {
            kernel[i, i] = variance;
            for (var j = 0; j < i; j++)
            {
                var covariance = variance * Math.Exp(-decay * Km[i, j]);
                kernel[i, j] = covariance;
                kernel[j, i] = covariance;
            }
        }

        return kernel;
    }

    /// <summary>A matrix of zeros, with a row and a column for each zone.</summary>
    public Dense NewMatrix() => new(Km.Rows, Km.Rows);

    private static double Between(Zone first, Zone second) =>
        first.Place is { } from && second.Place is { } to ? from.KmTo(to) : UnknownKm;
}
