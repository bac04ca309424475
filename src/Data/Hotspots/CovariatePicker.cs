using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>Proposes covariates and their scales when the user names none. It looks only at the fitted years.</summary>
internal sealed class CovariatePicker(SiteGrid grid, int[] fitted, NumberReader numbers)
{
    /// <summary>Text with more distinct values is more likely a name or a note than a kind of site.</summary>
    private const int MaxLevels = 30;

    /// <summary>The most regressors to propose, however many sites there are.</summary>
    private const int MaxRegressors = 40;

    /// <summary>Each coefficient needs this many sites, so that a small table is not overfitted.</summary>
    private const int SitesPerRegressor = 10;

    /// <summary>The intercept and the trend, which take their share of the limit on the design's size.</summary>
    private const int BuiltInRegressors = 2;

    /// <summary>Below this share of fitted cells with a value, most of the covariate would be filled in.</summary>
    private const double LeastCompleteness = 0.5;

    /// <summary>Positive values count as skewed if they span more than an order of magnitude.</summary>
    private const double SkewedRatio = 10;

    /// <summary>A column must fall from one year to the next this often to be taken for a tally of crashes.</summary>
    private const int FewestFallsOfTally = 3;

    /// <summary>With fewer crash-free years, a column could be zero in all of them by chance.</summary>
    private const int FewestQuietYears = 5;

    private readonly double[] centredLogCounts = Centred(
        Array.ConvertAll(fitted, cell => Math.Log(1 + grid.Panel.Counts[cell].GetValueOrDefault()))
    );

    /// <summary>The columns passed over, each with its reason.</summary>
    public List<string> Skipped { get; } = [];

    /// <summary>The most telling terms come first, so that of two near copies the APM keeps the better.</summary>
    public List<CovariateTerm> Pick(IEnumerable<Column> columns)
    {
        var candidates = new List<Candidate>();
        foreach (var column in columns.OrderBy(column => column.Key, StringComparer.Ordinal))
        {
            if (Consider(column) is { } candidate)
            {
                candidates.Add(candidate);
            }
        }

        var room = RoomForRegressors();
        var picked = new List<CovariateTerm>();
        var bends = new List<CovariateTerm>();
        foreach (var (covariate, term, isLogged) in candidates.OrderByDescending(Strength))
        {
            if (term.Regressors.Length > room)
            {
                Skip(covariate.Column, "more terms than these sites can support");
                continue;
            }

            room -= term.Regressors.Length;
            picked.Add(new CovariateTerm(covariate, term));

            // A power that suits the many small values can run wild at the few largest.
            if (isLogged && covariate.Bend(term) is { } bend)
            {
                bends.Add(new CovariateTerm(covariate, bend));
            }
        }

        return [.. picked, .. bends.Take(room)];
    }

    /// <summary>Subtracts the mean, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Centred(double[] values)
    {
        var mean = values.Average();
        foreach (ref var value in values.AsSpan())
        {
            value -= mean;
        }

        return values;
    }

    /// <summary>Traffic and length span orders of magnitude, and crashes grow as a power of them.</summary>
    private static bool IsSkewed(double[] values)
    {
        var centred = Centred([.. values]);
        var variance = Lanes.Dot(centred, centred) / values.Length;
        var thirdMoment = centred.Average(value => value * value * value);
        var skewnessIsOverOne = thirdMoment > Math.Pow(variance, 1.5);

        var smallest = values.Min();
        return skewnessIsOverOne || (smallest > 0 && values.Max() > SkewedRatio * smallest);
    }

    private int RoomForRegressors()
    {
        var supported = Math.Min(MaxRegressors, grid.Panel.Sites.Length / SitesPerRegressor);
        var withinLimit = Limits.DesignCells / fitted.Length - BuiltInRegressors;
        return (int)Math.Min(supported, withinLimit);
    }

    private void Skip(Column column, string reason) => Skipped.Add($"{column.Name} ({reason})");

    /// <summary>Null for a column that is passed over, which is then added to <see cref="Skipped"/>.</summary>
    private Candidate? Consider(Column column)
    {
        if (UsualNames.ReasonToSkip(column) is { } reasonInName)
        {
            Skip(column, reasonInName);
            return null;
        }

        var covariate = new Covariate(grid, fitted, column, numbers);
        var levels = covariate.Levels().Count(level => level != Covariate.UnknownLevel);
        var looksLikeCodes = levels is > 2 and <= MaxLevels && UsualNames.IsCategory(column);
        var isFactor = !covariate.IsNumeric || looksLikeCodes;
        if (ReasonToSkip(covariate, levels, isFactor) is { } reasonInValues)
        {
            Skip(column, reasonInValues);
            return null;
        }

        var transform = isFactor ? Transform.Factor : ChooseScale(covariate, levels);
        var isLogged = transform is Transform.Log or Transform.Log1p;
        return new Candidate(covariate, covariate.ToTerm(transform), isLogged);
    }

    private string? ReasonToSkip(Covariate covariate, int levels, bool isFactor)
    {
        if (covariate.Completeness() < LeastCompleteness)
        {
            return "mostly empty";
        }

        if (levels < 2)
        {
            return "never varies";
        }

        if (isFactor && levels > MaxLevels)
        {
            return "too many different values";
        }

        if (covariate.IsNumeric && FollowsCrashes(covariate))
        {
            return "describes the crashes";
        }

        return null;
    }

    private Transform ChooseScale(Covariate covariate, int levels)
    {
        // The logarithm has to exist in every year of the grid, so the smallest value is taken over all of them.
        var smallest = KnownValues(Enumerable.Range(0, grid.Rows.Length)).Min();
        var suitsLogarithm = levels > 2 && smallest >= 0 && IsSkewed([.. KnownValues(fitted)]);
        if (!suitsLogarithm)
        {
            return Transform.None;
        }

        return smallest > 0 ? Transform.Log : Transform.Log1p;

        IEnumerable<double> KnownValues(IEnumerable<int> cells) =>
            cells.Select(cell => covariate[cell]).Where(double.IsFinite);
    }

    /// <summary>
    /// A tally of some of the crashes, or of their victims, changes from year to year and is zero whenever the count
    /// is, or never exceeds it. Next year's value would give the answer away.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FollowsCrashes(Covariate covariate)
    {
        var panel = grid.Panel;
        var falls = 0;
        var quietYears = 0;
        var isZeroWhenQuiet = true;
        var isWithinCount = true;
        for (var i = 0; i < fitted.Length; i++)
        {
            var cell = fitted[i];
            var value = covariate[cell];
            if (double.IsNaN(value))
            {
                continue;
            }

            // Only falls count: signals or a camera, once put in, stay.
            var followsSameSite = i > 0 && panel.SiteOf(fitted[i - 1]) == panel.SiteOf(cell);
            if (followsSameSite && value < covariate[fitted[i - 1]])
            {
                falls++;
            }

            var count = panel.Counts[cell].GetValueOrDefault();
            if (count == 0)
            {
                quietYears++;
                isZeroWhenQuiet &= value == 0;
            }

            isWithinCount &= value <= count && double.IsInteger(value);
        }

        var vanishesWithCrashes = isZeroWhenQuiet && quietYears >= FewestQuietYears;
        return falls >= FewestFallsOfTally && (isWithinCount || vanishesWithCrashes);
    }

    private double Strength(Candidate candidate) => candidate.Term.Regressors.Sum(SquaredCorrelation);

    /// <summary>Between the regressor and log(1 + count), over the fitted cells.</summary>
    private double SquaredCorrelation(Regressor regressor)
    {
        var centred = Centred(Array.ConvertAll(fitted, cell => regressor[cell]));
        var crossProducts = Lanes.Dot(centred, centredLogCounts);
        var regressorSquares = Lanes.Dot(centred, centred);
        var countSquares = Lanes.Dot(centredLogCounts, centredLogCounts);
        return Math.Pow(crossProducts, 2) / (regressorSquares * countSquares);
    }

    private sealed record Candidate(Covariate Covariate, Term Term, bool IsLogged);
}
