using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>
/// φ given θ and everything else. The model is then a linear regression, so φ is normal, but for being confined to
/// where the model is stationary.
/// </summary>
/// <remarks>
/// A value of φ has a place in that normal: Factorᵀ · (φ − mean), which is standard normal whatever θ is.
/// </remarks>
/// <param name="priorSds">Of each entry's normal prior, whose mean is zero.</param>
internal sealed class ArConditional(VarmaData data, double[] priorSds)
{
    /// <summary>Slice steps never touch the data, so they are cheap, and each draw takes several per entry.</summary>
    private const int SliceStepsPerEntry = 3;

    /// <summary>In radians. A slice step whose bracket has shrunk to this stays where it was.</summary>
    private const double NarrowestBracket = 1e-9;

    private readonly VarmaState state = data.State;
    private readonly Regressors regressors = new(data);

    /// <summary>The result of the last <see cref="ArAt"/>.</summary>
    private readonly double[] ar = new double[priorSds.Length];

    /// <summary>The Cholesky factor of φ's precision, given the θ of the last <see cref="ConditionOn"/>.</summary>
    public Dense Factor { get; } = new(priorSds.Length, priorSds.Length);

    /// <summary>φ's mean given that θ, times the factor's transpose.</summary>
    public double[] Projection { get; } = new double[priorSds.Length];

    /// <summary>Takes in the present β, α₀ and missing values.</summary>
    public void Prepare() => regressors.Load();

    /// <summary>
    /// Works out the normal for this θ. Returns θ's log likelihood with φ integrated out, up to a constant, and
    /// leaving aside that φ is confined.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ConditionOn(LagPolynomial theta)
    {
        var filtered = regressors.Filtered(theta);
        var response = filtered.Row(filtered.Rows - 1);
        SetNormalEquations(filtered, response);

        var logDeterminant = Factor.Factorise();
        Factor.SolveLower(Projection);
        return (Lanes.Dot(Projection, Projection) - Lanes.Dot(response, response) - logDeterminant) / 2;
    }

    /// <summary>The place of the state's φ.</summary>
    public double[] Place()
    {
        var place = new double[Projection.Length];
        for (var j = 0; j < place.Length; j++)
        {
            var sum = 0.0;
            for (var i = j; i < place.Length; i++)
            {
                sum += Factor[i, j] * state.Ar[i];
            }

            place[j] = sum - Projection[j];
        }

        return place;
    }

    public bool IsStationaryAt(double[] place) => LagPolynomial.IsStable(state.Width, state.Entries, ArAt(place));

    /// <summary>
    /// Draws the state's φ by elliptical slice sampling (Murray et al. 2010), which moves however little of the
    /// conditional is stationary.
    /// </summary>
    /// <param name="place">Where to start. It is overwritten.</param>
    public void Draw(double[] place, RandomStream random)
    {
        var auxiliary = new double[place.Length];
        var proposal = new double[place.Length];
        for (var step = 0; step < SliceStepsPerEntry * place.Length; step++)
        {
            random.FillNormal(auxiliary);
            MoveOnEllipse(place, auxiliary, proposal, random);
        }

        ArAt(place).CopyTo(state.Ar, 0);
    }

    /// <summary>
    /// Sets <see cref="Factor"/> to the lower half of XᵀX plus the prior's precision, and <see cref="Projection"/> to
    /// Xᵀy. An entry's column of X is its link's series, delayed by its lag.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetNormalEquations(Dense filtered, ReadOnlySpan<double> response)
    {
        var entries = state.Entries;
        var links = filtered.Rows - 1;
        var lagsPerLink = entries.Length / links;
        for (var i = 0; i < entries.Length; i++)
        {
            var series = filtered.Row(i / lagsPerLink);
            var delay = Math.Min(response.Length, entries[i].Lag * state.Width);
            Projection[i] = Lanes.Dot(series[..^delay], response[delay..]);

            for (var j = 0; j <= i; j++)
            {
                var other = filtered.Row(j / lagsPerLink);
                var otherDelay = Math.Min(response.Length, entries[j].Lag * state.Width);

                // Before the longer delay has passed, one of the two columns is zero.
                var first = Math.Max(delay, otherDelay);
                Factor[i, j] = Lanes.Dot(series[(first - delay)..^delay], other[(first - otherDelay)..^otherDelay]);
            }

            Factor[i, i] += 1 / (priorSds[i] * priorSds[i]);
        }
    }

    /// <summary>
    /// Tries points on the ellipse through the place and the auxiliary draw, from a bracket of angles that shrinks
    /// towards the place, until one is stationary.
    /// </summary>
    private void MoveOnEllipse(double[] place, double[] auxiliary, double[] proposal, RandomStream random)
    {
        var angle = Math.Tau * random.Uniform();
        var low = angle - Math.Tau;
        var high = angle;
        while (high - low > NarrowestBracket)
        {
            Array.Clear(proposal);
            Lanes.AddScaled(proposal, place, Math.Cos(angle));
            Lanes.AddScaled(proposal, auxiliary, Math.Sin(angle));
            if (IsStationaryAt(proposal))
            {
                proposal.CopyTo(place, 0);
                return;
            }

            if (angle < 0)
            {
                low = angle;
            }
            else
            {
                high = angle;
            }

            angle = double.Lerp(low, high, random.Uniform());
        }
    }

    /// <summary>The φ that has this place. The next call overwrites it.</summary>
    private double[] ArAt(double[] place)
    {
        place.CopyTo(ar, 0);
        Lanes.AddScaled(ar, Projection, 1);
        Factor.SolveUpper(ar);
        return ar;
    }
}
