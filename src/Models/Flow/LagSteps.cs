using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>
/// Step d of Mai et al.: φ and θ, with normal priors that are confined to where the model is stationary and
/// invertible.
/// </summary>
internal sealed class LagSteps
{
    /// <summary>The value at which <see cref="Start"/> tries each of a detector's own lags in θ.</summary>
    private const double StrongMa = -0.75;

    /// <summary>The width of the uniform scatter that sets the chains' starts apart.</summary>
    private const double StartScatter = 0.2;

    /// <summary>The scatter is drawn again, narrower by this factor, until θ is invertible.</summary>
    private const double ScatterShrinkage = 0.8;

    // A coefficient's posterior sd is of the order of 1 / √times. The proposal's first guess of it is a little wider,
    // and counts a few times more than there are, so that it stays small for the shortest series.
    private const double FirstScaleFactor = 1.5;
    private const int FirstScaleExtraTimes = 10;

    private readonly VarmaData data;
    private readonly VarmaState state;
    private readonly double[] priorSds;
    private readonly RandomStream random;

    /// <summary>
    /// Each detector's row of θ moves on its own, since the rows are nearly independent and a proposal learns few
    /// numbers far sooner than many.
    /// </summary>
    private readonly MaRow[] rows;

    /// <summary>Set to each θ that is tried.</summary>
    private readonly LagPolynomial theta;

    /// <param name="priorSds">Of each entry, for φ and θ alike.</param>
    public LagSteps(VarmaData data, double[] priorSds, int warmUp, RandomStream random)
    {
        this.data = data;
        this.priorSds = priorSds;
        this.random = random;
        state = data.State;
        theta = new LagPolynomial(state.Width, state.Entries);
        ArGivenMa = new ArConditional(data, priorSds);

        var entriesByDetector = Enumerable.Range(0, priorSds.Length).GroupBy(entry => state.Entries[entry].To);
        rows = [.. entriesByDetector.Select(entries => NewRow(entries.First(), entries.Count(), warmUp))];
    }

    /// <summary>φ given the θ of the last <see cref="LogMarginal"/>.</summary>
    public ArConditional ArGivenMa { get; }

    /// <summary>
    /// A differenced series has one mode with θ's short lag strong and one with its long lag strong, and chains seldom
    /// cross between them. So each detector starts, with some scatter, from the best of those two and of zero.
    /// </summary>
    public void Start()
    {
        ArGivenMa.Prepare();
        Array.Clear(state.Ma);
        foreach (var row in rows)
        {
            var candidates = StartsOf(row).ToArray();
            var bestIndex = Enumerable.Range(0, candidates.Length).MaxBy(index => LogMarginal(candidates[index]));
            candidates[bestIndex].CopyTo(state.Ma, 0);
        }

        var best = state.Ma.ToArray();
        var scatter = StartScatter;
        do
        {
            for (var entry = 0; entry < best.Length; entry++)
            {
                state.Ma[entry] = best[entry] + scatter * (random.Uniform() - 0.5);
            }

            scatter *= ScatterShrinkage;
        } while (!IsInvertible(state.Ma));
    }

    /// <summary>
    /// θ moves on its density with φ integrated out. φ follows at its own standardised place in its conditional, so
    /// that the one thing that it can do to a move is refuse it for not being stationary. Then that place is drawn
    /// afresh.
    /// </summary>
    public void DrawMarginally()
    {
        ArGivenMa.Prepare();
        var current = LogMarginal(state.Ma);
        var place = ArGivenMa.Place();

        double LogDensity(double[] ma)
        {
            if (!IsInvertible(ma))
            {
                return double.NegativeInfinity;
            }

            var logMarginal = LogMarginal(ma);
            return ArGivenMa.IsStationaryAt(place) ? logMarginal : double.NegativeInfinity;
        }

        DrawMa(LogDensity, current);

        // The conditional is that of the last θ that was tried, which may have been refused.
        ConditionArOn(state.Ma);
        ArGivenMa.Draw(place, random);
    }

    /// <summary>The paper's simple sampler, which takes φ and θ in turn. It is the benchmark's yardstick.</summary>
    public void DrawInTurn()
    {
        ArGivenMa.Prepare();
        ConditionArOn(state.Ma);
        ArGivenMa.Draw(ArGivenMa.Place(), random);

        // ΘE is Φ(Y − β) − α₀, and so stays the same as θ moves.
        var movingAverage = state.Theta().Apply(data.Errors());
        var errors = new double[data.Values.Length];

        double LogDensity(double[] ma)
        {
            movingAverage.CopyTo(errors, 0);
            theta.Set(ma, sign: 1).Solve(errors);
            data.Whiten(errors);
            return IsInvertible(ma) ? LogPrior(ma) - Lanes.Dot(errors, errors) / 2 : double.NegativeInfinity;
        }

        DrawMa(LogDensity, LogDensity(state.Ma));
    }

    /// <summary>
    /// The log density of θ given all but φ, up to a constant, leaving aside both constraints. It leaves
    /// <see cref="ArGivenMa"/> conditioned on that θ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogMarginal(double[] ma) => LogPrior(ma) + ConditionArOn(ma);

    private double ConditionArOn(double[] ma) => ArGivenMa.ConditionOn(theta.Set(ma, sign: 1));

    private MaRow NewRow(int first, int count, int warmUp)
    {
        var scale = FirstScaleFactor / Math.Sqrt(data.Times + FirstScaleExtraTimes);
        double[] scales = [.. Enumerable.Repeat(scale, count)];
        return new MaRow(first, count, new AdaptiveMetropolis(scales, warmUp, random));
    }

    /// <summary>θ as it is, and then with each of the row's own lags strong in turn.</summary>
    private IEnumerable<double[]> StartsOf(MaRow row)
    {
        yield return [.. state.Ma];
        for (var entry = row.First; entry < row.First + row.Count; entry++)
        {
            if (state.Entries[entry].From == state.Entries[entry].To)
            {
                yield return MaWith(entry, [StrongMa]);
            }
        }
    }

    /// <param name="current">The log density at the state's θ.</param>
    private void DrawMa(Func<double[], double> logDensity, double current)
    {
        foreach (var row in rows)
        {
            var position = state.Ma.AsSpan(row.First, row.Count).ToArray();
            var steps = row.Count + 1;
            current = row.Metropolis.Step(values => logDensity(MaWith(row.First, values)), position, steps, current);
            position.CopyTo(state.Ma, row.First);
        }
    }

    /// <summary>A copy of the state's θ, with other values from one entry on.</summary>
    private double[] MaWith(int first, double[] values)
    {
        double[] ma = [.. state.Ma];
        values.CopyTo(ma, first);
        return ma;
    }

    private bool IsInvertible(double[] ma) => LagPolynomial.IsStable(state.Width, state.Entries, ma);

    private double LogPrior(double[] ma)
    {
        var sumOfSquares = 0.0;
        for (var entry = 0; entry < ma.Length; entry++)
        {
            sumOfSquares += ma[entry] * ma[entry] / (priorSds[entry] * priorSds[entry]);
        }

        return -sumOfSquares / 2;
    }

    /// <summary>One detector's entries of θ, which are next to each other, and the sampler that moves them.</summary>
    private sealed record MaRow(int First, int Count, AdaptiveMetropolis Metropolis);
}
