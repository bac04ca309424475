using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>
/// Given θ, the model is a regression on φ. Its regressors for one link are shifted copies of one series, so this
/// holds a series for each link, and then the response. They are kept eight to a vector, and filtered together.
/// </summary>
internal sealed class Regressors
{
    /// <summary>The doubles in a <see cref="Vector512{T}"/>.</summary>
    private const int SeriesPerBatch = 8;

    private readonly VarmaData data;

    /// <summary>One entry for each pair of detectors that φ joins, counting each detector with itself.</summary>
    private readonly LagEntry[] links;

    /// <summary>A batch has a vector for each position, with one series in each lane.</summary>
    private readonly Vector512<double>[][] batches;

    /// <summary>The batch that is being filtered.</summary>
    private readonly Vector512<double>[] work;
    private readonly Dense filtered;

    public Regressors(VarmaData data)
    {
        this.data = data;
        links = [.. data.State.Entries.DistinctBy(entry => (entry.To, entry.From))];

        var length = data.Values.Length;
        var batchCount = links.Length / SeriesPerBatch + 1;
        batches = [.. Enumerable.Range(0, batchCount).Select(_ => new Vector512<double>[length])];
        work = new Vector512<double>[length];
        filtered = new Dense(links.Length + 1, length);
    }

    /// <summary>Takes in the present β, α₀ and missing values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load()
    {
        // A link's series is its source's Y − β, in the positions of the detector that it feeds, and zero elsewhere.
        var centred = data.Centred();
        for (var row = 0; row < links.Length; row++)
        {
            Store(row, centred, links[row].From, links[row].To, stride: data.State.Width);
        }

        // The response is Y − β − α₀, in every position.
        data.SubtractStart(centred);
        Store(row: links.Length, centred, from: 0, to: 0, stride: 1);
    }

    /// <summary>Each series times Θ⁻¹ and whitened, as a row. The next call overwrites them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Filtered(LagPolynomial theta)
    {
        for (var batch = 0; batch < batches.Length; batch++)
        {
            theta.Solve(batches[batch], work);
            WhitenWork();
            CopyWorkToRows(firstRow: batch * SeriesPerBatch);
        }

        return filtered;
    }

    /// <summary>Copies one value from every stride into a series' lane, and moves it within its stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(int row, double[] values, int from, int to, int stride)
    {
        var (batch, lane) = Math.DivRem(row, SeriesPerBatch);
        var lanes = MemoryMarshal.Cast<Vector512<double>, double>(batches[batch].AsSpan());
        for (var at = 0; at < values.Length; at += stride)
        {
            lanes[(at + to) * SeriesPerBatch + lane] = values[at + from];
        }
    }

    /// <summary>As <see cref="VarmaData.Whiten"/> does, for a whole batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WhitenWork()
    {
        var width = data.State.Width;
        var factor = data.State.NoiseFactor;
        for (var detector = 0; detector < width; detector++)
        {
            var weights = factor.Row(detector)[..detector];
            var inverse = Vector512.Create(1 / factor[detector, detector]);
            for (var at = 0; at < work.Length; at += width)
            {
                var value = work[at + detector];
                for (var earlier = 0; earlier < weights.Length; earlier++)
                {
                    value -= weights[earlier] * work[at + earlier];
                }

                work[at + detector] = value * inverse;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyWorkToRows(int firstRow)
    {
        var lanes = MemoryMarshal.Cast<Vector512<double>, double>(work.AsSpan());
        var lanesInUse = Math.Min(SeriesPerBatch, filtered.Rows - firstRow);
        for (var lane = 0; lane < lanesInUse; lane++)
        {
            var row = filtered.Row(firstRow + lane);
            for (var at = 0; at < row.Length; at++)
            {
                row[at] = lanes[at * SeriesPerBatch + lane];
            }
        }
    }
}
