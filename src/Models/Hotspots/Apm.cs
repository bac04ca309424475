using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Hotspots;

/// <summary>Stage 1 of Fawcett et al. (2017): the accident prediction model of equation 2, by maximum likelihood.</summary>
internal sealed class Apm
{
    public const string Intercept = "(Intercept)", Time = "t";

    /// <summary>Columns that the user named go only when they are redundant up to rounding; our own picks go sooner.</summary>
    private const double NamedTolerance = 1e-7, PickedTolerance = 0.005;

    /// <summary>The prior's standard deviation for the log of a rate ratio, over one unit of an indicator or two standard deviations.</summary>
    private const double WeakPriorSd = 2.5;

    private const double SmallestMean = 1e-9, LargestMean = 1e7;

    private readonly SitePanel panel;
    private readonly ApmDesign design;
    private readonly int origin;
    private readonly int[] cells, counts, sites;
    private readonly double[] offsets, ones;

    private Apm(SitePanel panel, ApmDesign design, int origin)
    {
        (this.panel, this.design, this.origin) = (panel, design, origin);
        cells = panel.CountedCells(origin);
        counts = Array.ConvertAll(cells, cell => panel.Counts[cell].GetValueOrDefault());
        sites = Array.ConvertAll(cells, panel.SiteOf);
        offsets = Array.ConvertAll(cells, cell => design.Offset?[cell] ?? 0);
        ones = Array.ConvertAll(cells, _ => 1.0);
    }

    /// <summary>Fits the counts up to <paramref name="origin"/>, of which at least one is above zero unless the offset is the whole model.</summary>
    public static ApmFit Fit(SitePanel panel, ApmDesign design, int origin) => new Apm(panel, design, origin).Fit();

    private ApmFit Fit()
    {
        Term[] terms = design.OffsetOnly ? [] : [TimeTerm(), .. design.Terms];
        var (columns, aliases) = ApmColumn.Independent(
            terms.SelectMany(term => term.Regressors.Select(regressor => ApmColumn.Of(term, regressor, cells))),
            design.Prune ? PickedTolerance : NamedTolerance);

        var pruned = new List<string>();
        var (fit, unbounded) = Estimate(columns);
        while (design.Prune && Weakest(columns, fit) is { } weakest)
        {
            pruned.AddRange(weakest.BendOf is null ? [weakest.Name] : []);
            columns.RemoveAll(column => ReferenceEquals(column.Term, weakest));
            (fit, unbounded) = Estimate(columns);
        }

        var coefficients = design.OffsetOnly ? [] : Unscale(columns, fit);
        return new ApmFit(
            [.. columns.Select(column => column.Term.Name).Where(name => name != Time).Distinct()],
            coefficients,
            fit.Size,
            double.IsFinite(fit.SizeError) ? fit.SizeError : null,
            fit.LogLikelihood,
            fit.Converged,
            Array.FindAll(aliases, alias => alias.Regressor != Time && !design.Terms.Any(term => term.BendOf is not null && term.Name == alias.Regressor)),
            [.. pruned],
            unbounded,
            Predict(columns, coefficients));
    }

    private Term TimeTerm()
    {
        var codes = new int[panel.Counts.Length];
        for (var cell = 0; cell < codes.Length; cell++)
        {
            codes[cell] = cell % panel.Years;
        }

        return new Term(Time, [new Regressor(Time, codes, [.. Enumerable.Range(panel.FirstYear - origin, panel.Years).Select(t => (double)t)])]);
    }

    /// <summary>
    /// Where some kind of site has no crash at all, its coefficient runs to minus infinity and would declare such sites safe for
    /// ever. A weak prior (Gelman et al. 2008) then keeps every coefficient finite.
    /// </summary>
    private (RegressionFit Fit, string[] Unbounded) Estimate(List<ApmColumn> columns)
    {
        double[][] matrix = design.OffsetOnly ? [] : [ones, .. columns.Select(column => column.Values)];
        var regression = new NegativeBinomialRegression(matrix, counts, offsets, sites);
        var start = new double[matrix.Length];
        if (!design.OffsetOnly)
        {
            start[0] = Math.Log(counts.Sum(count => (double)count) / offsets.Sum(Math.Exp));
        }

        var fit = regression.Fit(start, new double[matrix.Length], design.Dispersion);
        string[] unbounded = [.. columns.Where((_, j) => fit.Covariance[j + 1, j + 1] is not (> 0 and < 1e4)).Select(column => column.Regressor.Name)];
        if (design.OffsetOnly || (fit.Converged && unbounded.Length == 0))
        {
            return (fit, []);
        }

        double[] precision = [0, .. columns.Select(column => Math.Pow((IsIndicator(column) ? 1 / column.Sd : 2) / WeakPriorSd, 2))];
        return (regression.Fit(start, precision, design.Dispersion), unbounded.Length > 0 ? unbounded : [.. columns.Select(column => column.Regressor.Name)]);
    }

    private bool IsIndicator(ApmColumn column) => cells.All(cell => column.Regressor[cell] is 0 or 1);

    /// <summary>
    /// The term that would most lower AIC by leaving, judged by its Wald statistic. That is deflated by the design effect,
    /// since a site's years are not independent evidence about its covariates. A bend must pass BIC, and goes before its term does.
    /// </summary>
    private Term? Weakest(List<ApmColumn> columns, RegressionFit fit)
    {
        (Term? Term, double Gain) weakest = (null, 0);
        foreach (var term in columns.Select(column => column.Term).Where(term => term.Name != Time && !columns.Exists(other => other.Term.BendOf == term.Name)).Distinct())
        {
            int[] at = [.. Enumerable.Range(1, columns.Count).Where(j => ReferenceEquals(columns[j - 1].Term, term))];
            var estimate = Vector<double>.Build.Dense(at.Length, i => fit.Coefficients[at[i]]);
            var covariance = Matrix<double>.Build.Dense(at.Length, at.Length, (i, j) => fit.Covariance[at[i], at[j]]);
            var designEffect = Math.Max(1, at.Average(j => fit.ClusteredCovariance[j, j] / fit.Covariance[j, j]));
            var gain = estimate.DotProduct(covariance.Solve(estimate)) / designEffect - (term.BendOf is null ? 2 : Math.Log(cells.Length)) * at.Length;
            if (gain < weakest.Gain)
            {
                weakest = (term, gain);
            }
        }

        return weakest.Term;
    }

    private static Coefficient[] Unscale(List<ApmColumn> columns, RegressionFit fit)
    {
        var back = Matrix<double>.Build.DenseIdentity(columns.Count + 1);
        for (var j = 1; j <= columns.Count; j++)
        {
            (back[0, j], back[j, j]) = (-columns[j - 1].Mean / columns[j - 1].Sd, 1 / columns[j - 1].Sd);
        }

        double Error(Matrix<double> covariance, int j) => Math.Sqrt(Math.Max(0, back.Row(j) * covariance * back.Row(j)));
        return [.. columns.Select(column => column.Regressor.Name).Prepend(Intercept).Select((name, j) =>
            new Coefficient(name, back.Row(j) * fit.Coefficients, Error(fit.Covariance, j), Error(fit.ClusteredCovariance, j)))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Predict(List<ApmColumn> columns, Coefficient[] coefficients)
    {
        var expected = new double[panel.Counts.Length];
        for (var cell = 0; cell < expected.Length; cell++)
        {
            var sum = (design.Offset?[cell] ?? 0) + (design.OffsetOnly ? 0 : coefficients[0].Estimate);
            for (var j = 0; j < columns.Count; j++)
            {
                sum += coefficients[j + 1].Estimate * columns[j].Regressor[cell];
            }

            expected[cell] = Math.Clamp(Math.Exp(sum), SmallestMean, LargestMean);
        }

        return expected;
    }
}
