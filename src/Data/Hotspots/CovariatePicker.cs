using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>Proposes covariates and their scales when the user names none. It looks only at the fitted years.</summary>
internal sealed class CovariatePicker(SiteGrid grid, int[] fitted, NumberReader numbers)
{
    private const int MaxLevels = 30, MaxRegressors = 40, SitesPerRegressor = 10;

    private readonly double[] logCounts = Centred(Array.ConvertAll(fitted, cell => Math.Log(1 + grid.Panel.Counts[cell].GetValueOrDefault())));

    /// <summary>The columns passed over, each with its reason.</summary>
    public List<string> Skipped { get; } = [];

    /// <summary>The most telling terms come first, so that of two near copies the APM keeps the better.</summary>
    public List<(Covariate Covariate, Term Term)> Pick(IEnumerable<Column> columns)
    {
        var candidates = new List<Candidate>();
        foreach (var column in columns.OrderBy(column => column.Key, StringComparer.Ordinal))
        {
            var (reason, candidate) = Consider(column);
            if (candidate is { } found)
            {
                candidates.Add(found);
            }
            else
            {
                Skipped.Add($"{column.Name} ({reason})");
            }
        }

        var room = Math.Min(Math.Min(MaxRegressors, grid.Panel.Sites.Length / SitesPerRegressor), Limits.DesignCells / fitted.Length - 2);
        var (picked, bends) = (new List<(Covariate, Term)>(), new List<(Covariate, Term)>());
        foreach (var (covariate, term, isLogged) in candidates.OrderByDescending(candidate => candidate.Term.Regressors.Sum(SquaredCorrelation)))
        {
            if (term.Regressors.Length <= room)
            {
                room -= term.Regressors.Length;
                picked.Add((covariate, term));

                // A power that suits the many small values can run wild at the few largest.
                bends.AddRange(isLogged && covariate.Bend(term) is { } bend ? [(covariate, bend)] : []);
            }
            else
            {
                Skipped.Add($"{covariate.Column.Name} (more terms than these sites can support)");
            }
        }

        return [.. picked, .. bends.Take((int)room)];
    }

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
        return centred.Average(value => value * value * value) > Math.Pow(variance, 1.5) || (values.Min() > 0 && values.Max() > 10 * values.Min());
    }

    private (string? Reason, Candidate? Candidate) Consider(Column column)
    {
        if (UsualNames.ReasonToSkip(column) is { } named)
        {
            return (named, null);
        }

        var covariate = new Covariate(grid, fitted, column, numbers);
        var levels = covariate.Levels().Count(level => level != "(unknown)");
        var isFactor = !covariate.IsNumeric || (levels is > 2 and <= MaxLevels && UsualNames.IsCategory(column));
        var reason = covariate.Completeness() < 0.5 ? "mostly empty"
            : levels < 2 ? "never varies"
            : isFactor && levels > MaxLevels ? "too many different values"
            : covariate.IsNumeric && FollowsCrashes(covariate) ? "describes the crashes"
            : null;
        if (reason is not null || isFactor)
        {
            return (reason, reason is null ? new Candidate(covariate, covariate.ToTerm(Transform.Factor), IsLogged: false) : null);
        }

        // The logarithm has to exist in every year of the grid, so the smallest value is taken over all of them.
        var smallest = Enumerable.Range(0, grid.Rows.Length).Select(cell => covariate[cell]).Where(double.IsFinite).Min();
        var logged = levels > 2 && smallest >= 0 && IsSkewed([.. fitted.Select(cell => covariate[cell]).Where(double.IsFinite)]);
        return (null, new Candidate(covariate, covariate.ToTerm(!logged ? Transform.None : smallest > 0 ? Transform.Log : Transform.Log1p), logged));
    }

    /// <summary>
    /// A tally of some of the crashes, or of their victims, changes from year to year and is zero whenever the count is, or never
    /// exceeds it. Next year's value would give the answer away.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FollowsCrashes(Covariate covariate)
    {
        var (changes, quietYears, zeroWhenQuiet, withinCount) = (0, 0, true, true);
        for (var i = 0; i < fitted.Length; i++)
        {
            var (value, count) = (covariate[fitted[i]], grid.Panel.Counts[fitted[i]].GetValueOrDefault());
            if (!double.IsNaN(value))
            {
                // Only falls count: signals or a camera, once put in, stay.
                changes += i > 0 && grid.Panel.SiteOf(fitted[i - 1]) == grid.Panel.SiteOf(fitted[i]) && value < covariate[fitted[i - 1]] ? 1 : 0;
                quietYears += count == 0 ? 1 : 0;
                zeroWhenQuiet &= count > 0 || value == 0;
                withinCount &= value <= count && double.IsInteger(value);
            }
        }

        return changes >= 3 && (withinCount || (zeroWhenQuiet && quietYears >= 5));
    }

    private double SquaredCorrelation(Regressor regressor)
    {
        var values = Centred(Array.ConvertAll(fitted, cell => regressor[cell]));
        return Math.Pow(Lanes.Dot(values, logCounts), 2) / (Lanes.Dot(values, values) * Lanes.Dot(logCounts, logCounts));
    }

    private sealed record Candidate(Covariate Covariate, Term Term, bool IsLogged);
}
