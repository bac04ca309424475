using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>Step d of Mai et al.: φ and θ, with normal priors that are confined to where the model is stationary and invertible.</summary>
/// <param name="priorSds">Of each entry, for φ and θ alike.</param>
internal sealed class LagSteps(VarmaData data, double[] priorSds, int warmUp, RandomStream random)
{
    private readonly VarmaState state = data.State;

    /// <summary>Each detector's row of θ moves on its own, since the rows are nearly independent and a proposal learns few numbers far sooner than many.</summary>
    private readonly (int[] Entries, AdaptiveMetropolis Metropolis)[] rows =
    [
        .. Enumerable.Range(0, priorSds.Length).GroupBy(entry => data.State.Entries[entry].To).Select(row =>
            (row.ToArray(), new AdaptiveMetropolis([.. row.Select(_ => 1.5 / Math.Sqrt(data.Values.Length / data.State.Width + 10))], warmUp, random))),
    ];

    private readonly LagPolynomial theta = new(data.State.Width, data.State.Entries);

    private readonly Regressors regressors = new(data);
    private readonly double[] shifted = new double[priorSds.Length];

    /// <summary>The factor of φ's precision given the θ of the last <see cref="LogMarginal"/>.</summary>
    public Dense Factor { get; } = new(priorSds.Length, priorSds.Length);

    /// <summary>φ's mean given that θ, times the factor's transpose.</summary>
    public double[] Projection { get; } = new double[priorSds.Length];

    /// <summary>
    /// θ moves on its density with φ integrated out. φ follows at its own standardised place in its conditional, so that the one
    /// thing that it can do to a move is refuse it for not being stationary. Then that place is drawn afresh.
    /// </summary>
    public void DrawMarginally()
    {
        Prepare();
        var (current, place) = (LogMarginal(state.Ma), Place());
        DrawMa(ma => IsStable(ma) && LogMarginal(ma) is var density && IsStable(ArAt(place)) ? density : double.NegativeInfinity, current);
        LogMarginal(state.Ma);
        DrawAr(place);
    }

    /// <summary>The paper's simple sampler, which takes φ and θ in turn. It is kept as the benchmark's yardstick.</summary>
    public void DrawInTurn()
    {
        Prepare();
        LogMarginal(state.Ma);
        DrawAr(Place());
        var (rest, errors) = (state.Theta().Apply(data.Errors()), new double[data.Values.Length]);
        double LogDensity(double[] ma)
        {
            rest.CopyTo(errors, 0);
            theta.Set(ma, 1).Solve(errors);
            data.Whiten(errors);
            return IsStable(ma) ? LogPrior(ma) - Lanes.Dot(errors, errors) / 2 : double.NegativeInfinity;
        }

        DrawMa(LogDensity, LogDensity(state.Ma));
    }

    /// <summary>
    /// A differenced series has one mode with θ's short lag strong and one with its long lag strong, and chains seldom cross between them.
    /// So each detector starts, with some scatter, from the best of those two and of zero.
    /// </summary>
    public void Start()
    {
        Prepare();
        Array.Clear(state.Ma);
        foreach (var own in rows.Select(row => Array.FindAll(row.Entries, entry => state.Entries[entry].From == state.Entries[entry].To)))
        {
            double[] With(int strong) => [.. state.Ma.Select((value, entry) => entry == strong ? -0.75 : value)];
            With(own.Prepend(-1).MaxBy(strong => LogMarginal(With(strong)))).CopyTo(state.Ma, 0);
        }

        var best = state.Ma.ToArray();
        for (var reach = 0.2; reach == 0.2 || !IsStable(state.Ma); reach *= 0.8)
        {
            Array.ConvertAll(best, value => value + reach * (random.Uniform() - 0.5)).CopyTo(state.Ma, 0);
        }
    }

    /// <summary>Takes in the present β, α₀ and missing values.</summary>
    public void Prepare() => regressors.Load();

    /// <summary>The log density of θ given all but φ, up to a constant, leaving aside both constraints.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogMarginal(double[] ma)
    {
        var (filtered, entries, width, length) = (regressors.Filtered(theta.Set(ma, 1)), state.Entries, state.Width, data.Values.Length);
        var lags = entries.Length / (filtered.Rows - 1);
        var response = filtered.Row(filtered.Rows - 1);
        for (var i = 0; i < entries.Length; i++)
        {
            var back = Math.Min(length, entries[i].Lag * width);
            Projection[i] = Lanes.Dot(filtered.Row(i / lags)[..^back], response[back..]);
            for (var j = 0; j <= i; j++)
            {
                var other = Math.Min(length, entries[j].Lag * width);
                var first = Math.Max(back, other);
                Factor[i, j] = Lanes.Dot(filtered.Row(i / lags)[(first - back)..^back], filtered.Row(j / lags)[(first - other)..^other]) + (i == j ? 1 / (priorSds[i] * priorSds[i]) : 0);
            }
        }

        var logDeterminant = Factor.Factorise();
        Factor.SolveLower(Projection);
        return LogPrior(ma) + (Lanes.Dot(Projection, Projection) - Lanes.Dot(response, response) - logDeterminant) / 2;
    }

    private void DrawMa(Func<double[], double> logDensity, double current)
    {
        foreach (var (entries, metropolis) in rows)
        {
            double[] With(double[] values) => [.. state.Ma[..entries[0]], .. values, .. state.Ma[(entries[^1] + 1)..]];
            var row = state.Ma[entries[0]..(entries[^1] + 1)];
            current = metropolis.Step(values => logDensity(With(values)), row, row.Length + 1, current);
            With(row).CopyTo(state.Ma, 0);
        }
    }

    private bool IsStable(double[] values) => LagPolynomial.IsStable(state.Width, state.Entries, values);

    private double LogPrior(double[] values) => -values.Select((value, i) => value * value / (priorSds[i] * priorSds[i])).Sum() / 2;

    private double[] Place() => [.. Projection.Select((projection, j) => Enumerable.Range(j, Projection.Length - j).Sum(i => Factor[i, j] * state.Ar[i]) - projection)];

    private double[] ArAt(double[] place)
    {
        place.CopyTo(shifted, 0);
        Lanes.AddScaled(shifted, Projection, 1);
        Factor.SolveUpper(shifted);
        return shifted;
    }

    /// <summary>Elliptical slice sampling (Murray et al. 2010), which moves however little of the conditional is stationary.</summary>
    private void DrawAr(double[] place)
    {
        var (other, tried) = (new double[place.Length], new double[place.Length]);
        for (var sweep = 0; sweep < 3 * place.Length; sweep++)
        {
            random.FillNormal(other);
            var angle = Math.Tau * random.Uniform();
            for (var (low, high) = (angle - Math.Tau, angle); high - low > 1e-9; (low, high) = angle < 0 ? (angle, high) : (low, angle), angle = double.Lerp(low, high, random.Uniform()))
            {
                Array.Clear(tried);
                Lanes.AddScaled(tried, place, Math.Cos(angle));
                Lanes.AddScaled(tried, other, Math.Sin(angle));
                if (IsStable(ArAt(tried)))
                {
                    tried.CopyTo(place, 0);
                    break;
                }
            }
        }

        ArAt(place).CopyTo(state.Ar, 0);
    }
}
