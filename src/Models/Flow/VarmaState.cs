using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>The parameters of the additive seasonal VARMA, Φ(B)(Y − β) = Θ(B)E + α₀.</summary>
internal sealed class VarmaState(int width, LagEntry[] entries)
{
    public int Width => width;

    /// <summary>Both φ and θ have these.</summary>
    public LagEntry[] Entries => entries;

    public double[] Ar { get; } = new double[entries.Length];

    public double[] Ma { get; } = new double[entries.Length];

    public double[] Mean { get; } = new double[width];

    /// <summary>The lower Cholesky factor of Σ.</summary>
    public Dense NoiseFactor { get; } = Dense.Diagonal([.. Enumerable.Repeat(1.0, width)]);

    /// <summary>α₀: what the unseen past adds to each of the first equations, up to the longest lag.</summary>
    public double[] Start { get; } = new double[width * entries.Max(entry => entry.Lag)];

    private double[][] Parts => [Ar, Ma, Mean, NoiseFactor.Data, Start];

    /// <summary>Each detector's own lags, and those of its upstream detectors.</summary>
    public static VarmaState For(Detector[] block, int[] lags) => new(block.Length,
    [
        .. from to in Enumerable.Range(0, block.Length)
           from source in Enumerable.Range(0, block.Length)
           where source == to || block[to].Upstream.Contains(block[source].Name)
           from lag in lags.OrderDescending()
           select new LagEntry(to, source, lag),
    ]);

    public LagPolynomial Phi() => new LagPolynomial(width, entries).Set(Ar, -1);

    public LagPolynomial Theta() => new LagPolynomial(width, entries).Set(Ma, 1);

    public IEnumerable<float> Pack() => Parts.SelectMany(part => part.Select(value => (float)value));

    /// <summary>Takes on each of the packed draws in turn.</summary>
    public IEnumerable<VarmaState> Unpack(float[] packed)
    {
        for (var at = 0; at < packed.Length;)
        {
            foreach (var part in Parts)
            {
                for (var i = 0; i < part.Length; i++)
                {
                    part[i] = packed[at++];
                }
            }

            yield return this;
        }
    }
}
