using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>The parameters of the additive seasonal VARMA, Φ(B)(Y − β) = Θ(B)E + α₀.</summary>
internal sealed class VarmaState(int width, LagEntry[] entries)
{
    /// <summary>The number of detectors.</summary>
    public int Width => width;

    /// <summary>
    /// Both φ and θ have these. They are in order of the detector that they feed, then of its source.
    /// </summary>
    public LagEntry[] Entries => entries;

    /// <summary>φ.</summary>
    public double[] Ar { get; } = new double[entries.Length];

    /// <summary>θ.</summary>
    public double[] Ma { get; } = new double[entries.Length];

    /// <summary>β.</summary>
    public double[] Mean { get; } = new double[width];

    /// <summary>The lower Cholesky factor of Σ, the covariance of each time's errors.</summary>
    public Dense NoiseFactor { get; } = Dense.Diagonal([.. Enumerable.Repeat(1.0, width)]);

    /// <summary>α₀: what the unseen past adds to each of the first equations, up to the longest lag.</summary>
    public double[] Start { get; } = new double[width * entries.Max(entry => entry.Lag)];

    /// <summary>In the order in which a draw is packed. Stored fits depend on it.</summary>
    private double[][] Parts => [Ar, Ma, Mean, NoiseFactor.Data, Start];

    /// <summary>Each detector's own lags, and those of its upstream detectors.</summary>
    public static VarmaState For(Detector[] block, int[] lags)
    {
        List<LagEntry> entries = [];
        for (var to = 0; to < block.Length; to++)
        {
            for (var from = 0; from < block.Length; from++)
            {
                if (from == to || block[to].Upstream.Contains(block[from].Name))
                {
                    entries.AddRange(lags.OrderDescending().Select(lag => new LagEntry(to, from, lag)));
                }
            }
        }

        return new VarmaState(block.Length, [.. entries]);
    }

    /// <summary>Φ(B) = I − Σ φ Bˡ, at the present φ.</summary>
    public LagPolynomial Phi() => new LagPolynomial(width, entries).Set(Ar, sign: -1);

    /// <summary>Θ(B) = I + Σ θ Bˡ, at the present θ.</summary>
    public LagPolynomial Theta() => new LagPolynomial(width, entries).Set(Ma, sign: 1);

    /// <summary>Every parameter, as one whole draw.</summary>
    public IEnumerable<float> Pack() => Parts.SelectMany(part => part.Select(value => (float)value));

    /// <summary>Takes on each of the packed draws in turn. Every item is this same state.</summary>
    public IEnumerable<VarmaState> Unpack(float[] packed)
    {
        var at = 0;
        while (at < packed.Length)
        {
            foreach (var part in Parts)
            {
                for (var i = 0; i < part.Length; i++)
                {
                    part[i] = packed[at];
                    at++;
                }
            }

            yield return this;
        }
    }
}
