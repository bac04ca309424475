using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Hotspots;

/// <summary>Chooses the terms that the <see cref="Apm"/> drops, one at a time, for explaining too little.</summary>
internal static class ApmPruning
{
    /// <summary>What AIC charges for each coefficient.</summary>
    private const double AicPenalty = 2;

    /// <summary>
    /// The term that would most lower AIC by leaving, judged by its Wald statistic, or null if none would. A bend must
    /// pass BIC, and goes before its term does.
    /// </summary>
    /// <param name="rows">How many counts were fitted.</param>
    public static Term? Weakest(List<ApmColumn> columns, RegressionFit fit, int rows)
    {
        Term? weakest = null;
        var lowestGain = 0.0;
        foreach (var term in Droppable(columns))
        {
            var coefficients = CoefficientsOf(term, columns);
            var penalty = term.BendOf is null ? AicPenalty : Math.Log(rows);
            var gain = DeflatedWald(fit, coefficients) - penalty * coefficients.Length;
            if (gain < lowestGain)
            {
                weakest = term;
                lowestGain = gain;
            }
        }

        return weakest;
    }

    private static IEnumerable<Term> Droppable(List<ApmColumn> columns)
    {
        bool HasBend(Term term) => columns.Exists(column => column.Term.BendOf == term.Name);

        var terms = columns.Select(column => column.Term).Distinct();
        return terms.Where(term => term.Name != Apm.Time && !HasBend(term));
    }

    /// <summary>Where the term's coefficients are in the fit, in which the intercept comes first.</summary>
    private static int[] CoefficientsOf(Term term, List<ApmColumn> columns) =>
        [.. Enumerable.Range(1, columns.Count).Where(j => ReferenceEquals(columns[j - 1].Term, term))];

    /// <summary>
    /// The Wald statistic of the coefficients <paramref name="at"/> these places. It is deflated by the design effect,
    /// since a site's years are not independent evidence about its covariates.
    /// </summary>
    private static double DeflatedWald(RegressionFit fit, int[] at)
    {
        var estimate = Vector<double>.Build.Dense(at.Length, i => fit.Coefficients[at[i]]);
        var covariance = Matrix<double>.Build.Dense(at.Length, at.Length, (i, j) => fit.Covariance[at[i], at[j]]);
        var wald = estimate.DotProduct(covariance.Solve(estimate));

        var designEffect = at.Average(j => fit.ClusteredCovariance[j, j] / fit.Covariance[j, j]);
        return wald / Math.Max(1, designEffect);
    }
}
