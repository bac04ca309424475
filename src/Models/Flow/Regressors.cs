using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>
/// Given θ, the model is a regression on φ. Its regressors for one link are shifted copies of one series, so this holds a series
/// for each link, and then the response. They are kept eight to a vector, and filtered together.
/// </summary>
internal sealed class Regressors
{
    private const int Batch = 8;

    private readonly VarmaData data;
    private readonly LagEntry[] links;
    private readonly Vector512<double>[][] batches;
    private readonly Vector512<double>[] work;
    private readonly Dense filtered;

    public Regressors(VarmaData data)
    {
        (this.data, links, work) = (data, [.. data.State.Entries.DistinctBy(entry => (entry.To, entry.From))], new Vector512<double>[data.Values.Length]);
        (filtered, batches) = (new Dense(links.Length + 1, work.Length), [.. Enumerable.Range(0, links.Length / Batch + 1).Select(_ => new Vector512<double>[work.Length])]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load()
    {
        var centred = data.Centred();
        for (var row = 0; row <= links.Length; row++)
        {
            var lanes = MemoryMarshal.Cast<Vector512<double>, double>(batches[row / Batch].AsSpan());
            var (to, from, stride) = row < links.Length ? (links[row].To, links[row].From, data.State.Width) : (0, 0, 1);
            data.SubtractStart(row < links.Length ? default : centred);
            for (var at = 0; at < centred.Length; at += stride)
            {
                lanes[(at + to) * Batch + row % Batch] = centred[at + from];
            }
        }
    }

    /// <summary>Each series times Θ⁻¹ and whitened, as a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Filtered(LagPolynomial theta)
    {
        var (width, factor) = (data.State.Width, data.State.NoiseFactor);
        var lanes = MemoryMarshal.Cast<Vector512<double>, double>(work.AsSpan());
        for (var batch = 0; batch < batches.Length; batch++)
        {
            theta.Solve(batches[batch], work);
            for (var i = 0; i < width; i++)
            {
                var weights = factor.Row(i)[..i];
                var inverse = Vector512.Create(1 / factor[i, i]);
                for (var at = 0; at < work.Length; at += width)
                {
                    var value = work[at + i];
                    for (var j = 0; j < weights.Length; j++)
                    {
                        value -= weights[j] * work[at + j];
                    }

                    work[at + i] = value * inverse;
                }
            }

            for (var lane = 0; lane < Math.Min(Batch, filtered.Rows - batch * Batch); lane++)
            {
                var row = filtered.Row(batch * Batch + lane);
                for (var at = 0; at < row.Length; at++)
                {
                    row[at] = lanes[at * Batch + lane];
                }
            }
        }

        return filtered;
    }
}
