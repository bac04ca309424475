using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>Step d of Mai et al.: φ and θ, with normal priors that are confined to where the model is stationary and invertible.</summary>
/// <param name="priorSds">Of each entry, for φ and θ alike.</param>
internal sealed class LagSteps(VarmaData data, double[] priorSds, int warmUp, RandomStream random)
{
    private const int Moves = 6;

    private readonly VarmaState state = data.State;
    private readonly AdaptiveMetropolis metropolis = new(Array.ConvertAll(priorSds, _ => 1.5 / Math.Sqrt(data.Values.Length / data.State.Width + 10)), warmUp, random);
    private readonly LagPolynomial theta = new(data.State.Width, data.State.Entries);

    /// <summary>A row for each link, of which every lag's regressor is a shifted copy, and then the response.</summary>
    private readonly Dense filtered = new(data.State.Entries.DistinctBy(entry => (entry.To, entry.From)).Count() + 1, data.Values.Length);
    private readonly double[] shifted = new double[priorSds.Length];
    private double[] centred = [];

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
        metropolis.Step(ma => ReferenceEquals(ma, state.Ma) ? current : IsStable(ma) && LogMarginal(ma) is var density && IsStable(ArAt(place)) ? density : double.NegativeInfinity, state.Ma, Moves);
        LogMarginal(state.Ma);
        DrawAr(place);
    }

    /// <summary>The paper's simple sampler, which takes φ and θ in turn. It is kept as the benchmark's yardstick.</summary>
    public void DrawInTurn()
    {
        Prepare();
        LogMarginal(state.Ma);
        DrawAr(Place());
        var (rest, errors) = (data.Errors(), new double[centred.Length]);
        state.Theta().Apply(rest);
        metropolis.Step(ma =>
        {
            rest.CopyTo(errors, 0);
            theta.Set(ma, 1).Solve(errors);
            data.Whiten(errors);
            return IsStable(ma) ? LogPrior(ma) - Lanes.Dot(errors, errors) / 2 : double.NegativeInfinity;
        }, state.Ma, Moves);
    }

    /// <summary>Takes in the present β and missing values.</summary>
    public void Prepare() => centred = data.Centred();

    /// <summary>The log density of θ given all but φ, up to a constant, leaving aside both constraints.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogMarginal(double[] ma)
    {
        var (entries, width, length, lags) = (state.Entries, state.Width, centred.Length, state.Entries.Length / (filtered.Rows - 1));
        theta.Set(ma, 1);
        Array.Clear(filtered.Data);
        for (var link = 0; link < filtered.Rows - 1; link++)
        {
            var (to, from, _) = entries[link * lags];
            var row = filtered.Row(link);
            for (var at = 0; at < length; at += width)
            {
                row[at + to] = centred[at + from];
            }
        }

        var response = filtered.Row(filtered.Rows - 1);
        centred.CopyTo(response);
        data.SubtractStart(response);
        for (var row = 0; row < filtered.Rows; row++)
        {
            theta.Solve(filtered.Row(row));
            data.Whiten(filtered.Row(row));
        }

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
