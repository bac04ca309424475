using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// Every event that <see cref="Disruptions"/> could hold, one for each kind and month, and what the data say of them.
/// Given which are held, their sizes are the coefficients of a weighted regression of the residual on their spectra.
/// </summary>
internal sealed class CandidateEvents
{
    private readonly int months;
    private readonly double sizeSd;
    private readonly double priorPrecision;

    /// <summary>The regressors: a row for each candidate, with the spectrum of an event of size 1.</summary>
    private readonly Dense spectra;
    private readonly Dense squaredSpectra;

    /// <summary>The regression's weight at each frequency.</summary>
    private readonly double[] weights;

    /// <summary>Each candidate's weighted inner product with the residual.</summary>
    private readonly double[] scores;

    /// <summary>Each candidate's weighted inner product with itself.</summary>
    private readonly double[] selfProducts;

    /// <summary>The results of <see cref="ProductsWith"/> since the weights last changed.</summary>
    private readonly Dictionary<int, double[]> products = [];
    private readonly double[] work;

    /// <param name="basis">The likelihood's <see cref="SpectralLikelihood.Basis"/>.</param>
    /// <param name="persistence">How much of each kind of event is left a month later.</param>
    /// <param name="sizeSd">Of a size's normal prior, whose mean is zero.</param>
    public CandidateEvents(Dense basis, double[] persistence, double sizeSd)
    {
        this.sizeSd = sizeSd;
        priorPrecision = 1 / (sizeSd * sizeSd);
        months = basis.Rows;
        Count = persistence.Length * months;

        spectra = new Dense(Count, months);
        squaredSpectra = new Dense(Count, months);
        SetSpectra(basis, persistence);

        weights = new double[months];
        scores = new double[Count];
        selfProducts = new double[Count];
        work = new double[months];
    }

    public int Count { get; }

    public int IndexOf(int kind, int month) => kind * months + month;

    public (int Kind, int Month) KindAndMonth(int candidate) => Math.DivRem(candidate, months);

    public ReadOnlySpan<double> Spectrum(int candidate) => spectra.Row(candidate);

    /// <summary>Takes in the likelihood's whitened residual, from which no event may have been taken out.</summary>
    /// <param name="direction">How far an event of size 1 moves each of the likelihood's components.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(SpectralLikelihood likelihood, double[] direction)
    {
        var weightedResidual = new double[months];
        Array.Clear(weights);
        for (var component = 0; component < direction.Length; component++)
        {
            var loading = direction[component];
            var precisions = likelihood.Weights.Row(component);
            TensorPrimitives.Multiply(precisions, likelihood.White.Row(component), destination: work);
            Lanes.AddScaled(weightedResidual, work, loading);
            Lanes.AddScaled(weights, precisions, loading * loading);
        }

        spectra.Apply(weightedResidual, scores);
        squaredSpectra.Apply(weights, selfProducts);
        products.Clear();
    }

    /// <summary>
    /// How much each candidate would add to the log likelihood of the held events, with all sizes integrated out. It
    /// would add one row to the Cholesky factor of their precision, so only that row is worked out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogBayesFactors(int[] held, Span<double> result)
    {
        var factor = Precision(held);
        factor.Factorise();
        var explained = ScoresOf(held);
        factor.SolveLower(explained);

        var heldProducts = Array.ConvertAll(held, ProductsWith);
        var newRow = new double[held.Length];
        for (var candidate = 0; candidate < Count; candidate++)
        {
            var precision = selfProducts[candidate] + priorPrecision;
            var score = scores[candidate];
            for (var i = 0; i < held.Length; i++)
            {
                var rest = heldProducts[i][candidate];
                for (var j = 0; j < i; j++)
                {
                    rest -= factor[i, j] * newRow[j];
                }

                newRow[i] = rest / factor[i, i];
                precision -= newRow[i] * newRow[i];
                score -= newRow[i] * explained[i];
            }

            result[candidate] = (score * score / precision - Math.Log(precision * sizeSd * sizeSd)) / 2;
        }
    }

    /// <summary>
    /// The log likelihood of these events with their sizes integrated out, up to a term that depends only on how many
    /// they are.
    /// </summary>
    public double LogMarginal(int[] held)
    {
        var factor = Precision(held);
        var logDeterminant = factor.Factorise();
        var explained = ScoresOf(held);
        factor.SolveLower(explained);
        return (Lanes.Dot(explained, explained) - logDeterminant) / 2;
    }

    public double[] DrawSizes(int[] held, RandomStream random)
    {
        var sizes = ScoresOf(held);
        random.NormalFromPrecision(Precision(held), sizes);
        return sizes;
    }

    /// <summary>An event is a spike in its month plus what persists of the same event a month later.</summary>
    private void SetSpectra(Dense basis, double[] persistence)
    {
        for (var candidate = Count - 1; candidate >= 0; candidate--)
        {
            var (kind, month) = KindAndMonth(candidate);
            for (var frequency = 0; frequency < months; frequency++)
            {
                var later = month + 1 < months ? persistence[kind] * spectra[candidate + 1, frequency] : 0;
                spectra[candidate, frequency] = basis[frequency, month] + later;
            }
        }

        TensorPrimitives.Multiply(spectra.Data, spectra.Data, destination: squaredSpectra.Data);
    }

    private double[] ScoresOf(int[] held) => Array.ConvertAll(held, candidate => scores[candidate]);

    /// <summary>The lower half of the posterior precision of these events' sizes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dense Precision(int[] held)
    {
        var precision = new Dense(held.Length, held.Length);
        for (var i = 0; i < held.Length; i++)
        {
            TensorPrimitives.Multiply(spectra.Row(held[i]), weights, destination: work);
            for (var j = 0; j <= i; j++)
            {
                precision[i, j] = Lanes.Dot(work, spectra.Row(held[j]));
            }

            precision[i, i] += priorPrecision;
        }

        return precision;
    }

    /// <summary>One candidate's weighted inner product with every candidate.</summary>
    private double[] ProductsWith(int candidate)
    {
        if (products.TryGetValue(candidate, out var known))
        {
            return known;
        }

        var column = new double[Count];
        TensorPrimitives.Multiply(spectra.Row(candidate), weights, destination: work);
        spectra.Apply(work, column);
        products[candidate] = column;
        return column;
    }
}
