using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Hotspots;

/// <summary>
/// Stage 1 of Fawcett et al. (2017): the accident prediction model of equation 2, by maximum likelihood.
/// </summary>
/// <remarks>The regression's coefficient 0 is the intercept, so column j has coefficient j + 1.</remarks>
internal sealed class Apm
{
    public const string Intercept = "(Intercept)";
    public const string Time = "t";

    /// <summary>Columns that the user named go only when they are redundant up to rounding.</summary>
    private const double NamedTolerance = 1e-7;

    /// <summary>Our own picks go sooner: when the earlier columns explain 99.5% of their variance.</summary>
    private const double PickedTolerance = 0.005;

    /// <summary>
    /// The prior's standard deviation for the log of a rate ratio, over one unit of an indicator or two standard
    /// deviations.
    /// </summary>
    private const double WeakPriorSd = 2.5;

    /// <summary>A standard error of 100 on a scaled column means that its coefficient is running to infinity.</summary>
    private const double UnboundedVariance = 1e4;

    // Stage 2 needs means that are finite and above zero, however far a covariate is extrapolated.
    private const double SmallestMean = 1e-9;
    private const double LargestMean = 1e7;

    private readonly SitePanel panel;
    private readonly ApmDesign design;
    private readonly int origin;

    /// <summary>The panel's cells that are fitted. The arrays below have a value for each.</summary>
    private readonly int[] cells;

    private readonly int[] counts;
    private readonly int[] sites;
    private readonly double[] offsets;
    private readonly double[] ones;

    private Apm(SitePanel panel, ApmDesign design, int origin)
    {
        this.panel = panel;
        this.design = design;
        this.origin = origin;
        cells = panel.CountedCells(origin);
        counts = Array.ConvertAll(cells, cell => panel.Counts[cell].GetValueOrDefault());
        sites = Array.ConvertAll(cells, panel.SiteOf);
        offsets = Array.ConvertAll(cells, cell => design.Offset?[cell] ?? 0);
        ones = Array.ConvertAll(cells, _ => 1.0);
    }

    /// <summary>
    /// Fits the counts up to <paramref name="origin"/>, of which at least one is above zero unless the offset is the
    /// whole model.
    /// </summary>
    public static ApmFit Fit(SitePanel panel, ApmDesign design, int origin) => new Apm(panel, design, origin).Fit();

    private ApmFit Fit()
    {
        var tolerance = design.Prune ? PickedTolerance : NamedTolerance;
        var (columns, aliases) = ApmColumn.Independent(CandidateColumns(), tolerance);
        var (fit, unbounded) = Estimate(columns);

        var pruned = new List<string>();
        while (design.Prune && ApmPruning.Weakest(columns, fit, cells.Length) is { } weakest)
        {
            if (weakest.BendOf is null)
            {
                pruned.Add(weakest.Name);
            }

            columns.RemoveAll(column => ReferenceEquals(column.Term, weakest));
            (fit, unbounded) = Estimate(columns);
        }

        var coefficients = design.OffsetOnly ? [] : Unscale(columns, fit);
        var keptTerms = columns.Select(column => column.Term.Name).Where(name => name != Time).Distinct();
        return new ApmFit(
            Terms: [.. keptTerms],
            Coefficients: coefficients,
            Dispersion: fit.Size,
            DispersionError: double.IsFinite(fit.SizeError) ? fit.SizeError : null,
            LogLikelihood: fit.LogLikelihood,
            Converged: fit.Converged,
            Aliases: Array.FindAll(aliases, IsWorthReporting),
            Pruned: [.. pruned],
            Unbounded: unbounded,
            Expected: Predict(columns, coefficients)
        );
    }

    /// <summary>Made one at a time, so that those which are left out need not all be held at once.</summary>
    private IEnumerable<ApmColumn> CandidateColumns()
    {
        if (design.OffsetOnly)
        {
            return [];
        }

        Term[] terms = [TimeTerm(), .. design.Terms];
        return terms.SelectMany(term => term.Regressors.Select(regressor => ApmColumn.Of(term, regressor, cells)));
    }

    /// <summary>Time in years, which is 0 at the origin.</summary>
    private Term TimeTerm()
    {
        var codes = new int[panel.Counts.Length];
        for (var cell = 0; cell < codes.Length; cell++)
        {
            codes[cell] = cell % panel.Years;
        }

        var times = Enumerable.Range(panel.FirstYear - origin, panel.Years).Select(time => (double)time);
        return new Term(Time, [new Regressor(Time, codes, [.. times])]);
    }

    /// <summary>Time and bends are our own additions, so the user need not hear that one was redundant.</summary>
    private bool IsWorthReporting(Alias alias)
    {
        var isBend = design.Terms.Any(term => term.BendOf is not null && term.Name == alias.Regressor);
        return alias.Regressor != Time && !isBend;
    }

    /// <summary>
    /// Where some kind of site has no crash at all, its coefficient runs to minus infinity and would declare such sites
    /// safe for ever. A weak prior (Gelman et al. 2008) then keeps every coefficient finite.
    /// </summary>
    private (RegressionFit Fit, string[] Unbounded) Estimate(List<ApmColumn> columns)
    {
        if (design.OffsetOnly)
        {
            var sizeOnly = new NegativeBinomialRegression(columns: [], counts, offsets, sites);
            return (sizeOnly.Fit(start: [], priorPrecision: [], design.Dispersion), []);
        }

        double[][] matrix = [ones, .. columns.Select(column => column.Values)];
        var regression = new NegativeBinomialRegression(matrix, counts, offsets, sites);

        // The search starts from the overall rate, with no covariate having any effect.
        var start = new double[matrix.Length];
        start[0] = Math.Log(counts.Sum(count => (double)count) / offsets.Sum(Math.Exp));

        var fit = regression.Fit(start, priorPrecision: new double[matrix.Length], design.Dispersion);
        var unbounded = columns.Where((_, j) => !IsBounded(fit, coefficient: j + 1)).ToList();
        if (fit.Converged && unbounded.Count == 0)
        {
            return (fit, []);
        }

        // The intercept gets no prior. If no column stands out as the cause, all are named.
        double[] priorPrecision = [0, .. columns.Select(WeakPriorPrecision)];
        var fitWithPrior = regression.Fit(start, priorPrecision, design.Dispersion);
        var blamed = unbounded.Count > 0 ? unbounded : columns;
        return (fitWithPrior, [.. blamed.Select(column => column.Regressor.Name)]);
    }

    private static bool IsBounded(RegressionFit fit, int coefficient) =>
        fit.Covariance[coefficient, coefficient] is > 0 and < UnboundedVariance;

    private double WeakPriorPrecision(ApmColumn column)
    {
        var isIndicator = cells.All(cell => column.Regressor[cell] is 0 or 1);
        var contrastInSds = isIndicator ? 1 / column.Sd : 2;
        return Math.Pow(contrastInSds / WeakPriorSd, 2);
    }

    /// <summary>Turns the coefficients of the centred and scaled columns into those of the user's own units.</summary>
    private static Coefficient[] Unscale(List<ApmColumn> columns, RegressionFit fit)
    {
        var toUserUnits = Matrix<double>.Build.DenseIdentity(columns.Count + 1);
        foreach (var (j, column) in columns.Index())
        {
            toUserUnits[0, j + 1] = -column.Mean / column.Sd;
            toUserUnits[j + 1, j + 1] = 1 / column.Sd;
        }

        string[] names = [Intercept, .. columns.Select(column => column.Regressor.Name)];
        var coefficients = new Coefficient[names.Length];
        for (var j = 0; j < names.Length; j++)
        {
            var weights = toUserUnits.Row(j);
            coefficients[j] = new Coefficient(
                Term: names[j],
                Estimate: weights * fit.Coefficients,
                StdError: StandardError(weights, fit.Covariance),
                ClusteredError: StandardError(weights, fit.ClusteredCovariance)
            );
        }

        return coefficients;
    }

    /// <summary>Of a weighted sum of estimates that have this covariance.</summary>
    private static double StandardError(Vector<double> weights, Matrix<double> covariance) =>
        Math.Sqrt(Math.Max(0, weights * covariance * weights));

    /// <summary>The mean of every cell of the panel, whether it was fitted or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Predict(List<ApmColumn> columns, Coefficient[] coefficients)
    {
        var intercept = design.OffsetOnly ? 0 : coefficients[0].Estimate;
        var expected = new double[panel.Counts.Length];
        for (var cell = 0; cell < expected.Length; cell++)
        {
            var offset = design.Offset?[cell] ?? 0;
            var logMean = offset + intercept;
            for (var j = 0; j < columns.Count; j++)
            {
                logMean += coefficients[j + 1].Estimate * columns[j].Regressor[cell];
            }

            expected[cell] = Math.Clamp(Math.Exp(logMean), SmallestMean, LargestMean);
        }

        return expected;
    }
}
