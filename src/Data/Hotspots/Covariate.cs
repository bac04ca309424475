using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>A term of the APM, with the covariate that it was made from.</summary>
internal sealed record CovariateTerm(Covariate Covariate, Term Term);

/// <summary>A column laid on the grid of sites by years, and the terms of the APM that can be made from it.</summary>
internal sealed class Covariate
{
    /// <summary>The level of the sites that have no value in any year.</summary>
    public const string UnknownLevel = "(unknown)";

    private const int NoValue = CovariateCells.NoValue;

    /// <summary>The distinct values that a second slope needs, from the median up.</summary>
    private const int FewestValuesToBend = 30;

    /// <summary>Stands in for zero, so that an offset's logarithm stays finite.</summary>
    private const double SmallestOffset = 1e-300;

    private readonly SiteGrid grid;
    private readonly int[] fitted;
    private readonly CovariateCells cells;

    /// <summary>For each cell, the code of its value in the column, or <see cref="NoValue"/>.</summary>
    private readonly int[] codes;

    /// <summary>A number for each of the column's values, or null for a column of text.</summary>
    private readonly double[]? numbers;

    /// <param name="fitted">The cells that the APM is fitted to. Only they decide levels and typical values.</param>
    /// <param name="asText">Keep words among the numbers, as a factor's levels may be.</param>
    public Covariate(SiteGrid grid, int[] fitted, Column column, NumberReader reader, bool asText = false)
    {
        this.grid = grid;
        this.fitted = fitted;
        Column = column;
        numbers = ReadNumbers(column, reader, asText);
        cells = new CovariateCells(grid, column, numbers);
        codes = cells.Codes;
    }

    public Column Column { get; }

    public bool IsNumeric => numbers is not null;

    /// <summary>The number in a cell; NaN where the site has none, or the column is text.</summary>
    public double this[int cell] => numbers?[codes[cell]] ?? double.NaN;

    /// <summary>The share of fitted cells whose site has a value.</summary>
    public double Completeness() => (double)fitted.Count(cell => codes[cell] != NoValue) / fitted.Length;

    /// <summary>
    /// The distinct values among the fitted cells, in order, with the unknown level last. Letter case does not tell
    /// levels apart.
    /// </summary>
    public string[] Levels()
    {
        var fittedCodes = fitted.Select(cell => codes[cell]).Distinct();
        var ordered = fittedCodes
            .OrderBy(code => code == NoValue)
            .ThenBy(code => numbers?[code])
            .ThenBy(Level, StringComparer.Ordinal);
        return [.. ordered.Select(Level).Distinct()];
    }

    /// <summary>Refuses text in a column of numbers.</summary>
    public void RequireReadable()
    {
        if (cells.FirstUnreadableRow is { } row)
        {
            var problem = $"{Words.Quote(Column[row])} is not a number. Leave the cell empty if it is unknown.";
            throw grid.Layout.Table.Error(row, Column, problem);
        }
    }

    public Term ToTerm(Transform transform)
    {
        // The APM has a term of that name already.
        var name = Column.Name == Apm.Time ? "t (column)" : Column.Name;
        if (transform == Transform.Factor || (numbers is null && transform == Transform.None))
        {
            return Factor(Transform.Factor.NameOf(name));
        }

        var values = Transformed(transform);
        if (codes.Contains(NoValue))
        {
            values[NoValue] = FittedMedian(values);
        }

        var termName = transform.NameOf(name);
        return new Term(termName, [new Regressor(termName, codes, values)]);
    }

    /// <summary>
    /// A change in the term's slope above the median of the positive values. Null where too few values lie beyond it
    /// to tell.
    /// </summary>
    public Term? Bend(Term term)
    {
        int[] ordered = [.. fitted.Where(cell => this[cell] > 0).OrderBy(cell => this[cell])];
        var middle = ordered.Length / 2;
        var upperValues = ordered.Skip(middle).DistinctBy(cell => this[cell]);
        if (upperValues.Take(FewestValuesToBend).Count() < FewestValuesToBend)
        {
            return null;
        }

        var medianCell = ordered[middle];
        var straight = term.Regressors[0];
        var aboveMedian = Array.ConvertAll(straight.Values, value => Math.Max(0, value - straight[medianCell]));
        var name = $"{term.Name} above {this[medianCell]:0.###}";
        return new Term(name, [new Regressor(name, codes, aboveMedian)], BendOf: term.Name);
    }

    /// <summary>The logarithm, as an offset. A zero makes the site-year's mean as good as zero.</summary>
    public Regressor ToOffset()
    {
        var values = RequireNumbers(value => value >= 0, "is negative. Leave the cell empty if it is unknown.");

        var emptyCell = Array.IndexOf(codes, NoValue);
        if (emptyCell >= 0)
        {
            var site = Words.Quote(grid.Panel.Sites[grid.Panel.SiteOf(emptyCell)]);
            throw Error(emptyCell, $"site {site} has no value in any year. Give it one, or remove the site.");
        }

        var logarithms = Array.ConvertAll(values, value => Math.Log(Math.Max(value, SmallestOffset)));
        return new Regressor(Column.Name, codes, logarithms);
    }

    /// <summary>An error at the row that gave a cell its value, or else at the site's first row.</summary>
    public InputException Error(int cell, string problem)
    {
        var start = grid.Panel.SiteOf(cell) * grid.Panel.Years;
        var siteRows = grid.Rows[start..(start + grid.Panel.Years)];
        var candidates = siteRows.Prepend(grid.Rows[cell]).Where(row => row != SiteGrid.NoRow);
        var source = candidates.OrderByDescending(row => Column.Codes[row] == codes[cell]).FirstOrDefault();
        return grid.Layout.Table.Error(source, Column, problem);
    }

    /// <summary>Says what was done about gaps, for a covariate that ends up in the model.</summary>
    /// <param name="term">Null for an offset.</param>
    public IEnumerable<string> Warnings(Term? term)
    {
        var table = grid.Layout.Table;
        var place = $"{table.File}, column {Column.Name}";
        var isFactor = term is not null && term.Name.StartsWith("factor(", StringComparison.Ordinal);

        if (cells.FirstUnreadableRow is { } row)
        {
            yield return $"{table.Place(row, Column)}: {Words.Quote(Column[row])} is not a number, "
                + "and was taken as unknown, like any other text there.";
        }

        if (cells.FilledBlanks > 0)
        {
            var filled = Words.Count(cells.FilledBlanks, "empty cell");
            yield return $"{place}: filled {filled} from another year of the same site.";
        }

        if (codes.Contains(NoValue))
        {
            var lacking = SitesWhere(code => code == NoValue);
            var remedy = isFactor ? "they form a level of their own" : "the median was used";
            yield return $"{place}: no value for {CountAndList(lacking)}, so {remedy}.";
        }

        if (isFactor && SitesWithUnfittedLevel() is { Length: > 0 } changed)
        {
            yield return $"{place}: a level that no fitted year has, at {CountAndList(changed)}, "
                + $"was taken as {Words.Quote(Levels()[0])}.";
        }
    }

    /// <summary>Null for a column of text.</summary>
    private static double[]? ReadNumbers(Column column, NumberReader reader, bool asText)
    {
        var values = NumberReader.YesOrNo(column);
        if (values is null && reader.IsNumeric(column))
        {
            values = reader.Values(column);
        }

        if (values is null || !asText)
        {
            return values;
        }

        var words = column.Values.Where((text, code) => double.IsNaN(values[code]) && !NumberSpelling.IsMissing(text));
        return words.Any() ? null : values;
    }

    private static string CountAndList(string[] sites) =>
        $"{Words.Count(sites.Length, "site")} ({Words.List(sites, atMost: 5)})";

    private string[] SitesWhere(Func<int, bool> testCode)
    {
        var matchingCells = Enumerable.Range(0, codes.Length).Where(cell => testCode(codes[cell]));
        return [.. matchingCells.Select(grid.Panel.SiteOf).Distinct().Select(site => grid.Panel.Sites[site])];
    }

    private string[] SitesWithUnfittedLevel()
    {
        var fittedLevels = Levels().ToHashSet();
        var isUnfitted = Array.ConvertAll(LevelOfEachCode(), level => !fittedLevels.Contains(level));
        return SitesWhere(code => isUnfitted[code]);
    }

    private string Level(int code)
    {
        if (code == NoValue)
        {
            return UnknownLevel;
        }

        return numbers is null ? Column.Values[code].ToLowerInvariant() : $"{numbers[code]}";
    }

    private string[] LevelOfEachCode() => [.. Enumerable.Range(0, Column.Values.Length).Select(Level)];

    /// <summary>A regressor of 0 and 1 for each level but the first, which is the baseline.</summary>
    private Term Factor(string name)
    {
        var levels = Levels();
        if (levels.Length > Limits.Regressors)
        {
            throw grid.Layout.Table.Error(
                $"{name} has {levels.Length:N0} levels, over the limit of {Limits.Regressors}. "
                    + "Group them, or use the column as a number."
            );
        }

        var levelOfCode = LevelOfEachCode();
        return new Term(name, [.. levels.Skip(1).Select(Indicator)]);

        Regressor Indicator(string level) =>
            new($"{name}={level}", codes, Array.ConvertAll(levelOfCode, other => other == level ? 1.0 : 0));
    }

    /// <summary>A new array, with a number for each of the column's values.</summary>
    private double[] Transformed(Transform transform)
    {
        var values = transform switch
        {
            Transform.Log => RequireNumbers(
                value => value > 0,
                $"has no logarithm. Use log1p({Column.Name}), which allows zeros."
            ),
            Transform.Log1p => RequireNumbers(
                value => value > -1,
                "is negative, so it has no log1p. Leave the cell empty if it is a code for unknown."
            ),
            _ => numbers ?? [],
        };
        return Array.ConvertAll(values, value => transform.Apply(value));
    }

    private double FittedMedian(double[] values)
    {
        var knownCodes = fitted.Select(cell => codes[cell]).Where(code => code != NoValue);
        double[] ordered = [.. knownCodes.Select(code => values[code]).Order()];
        return ordered.Length > 0 ? ordered[ordered.Length / 2] : 0;
    }

    /// <summary>The column's numbers, if every value on the grid is a number that is allowed.</summary>
    /// <param name="problem">Follows the first number that is not allowed, in the error.</param>
    private double[] RequireNumbers(Func<double, bool> isAllowed, string problem)
    {
        var refusedCell = Array.FindIndex(codes, IsRefused);
        if (refusedCell >= 0)
        {
            var text = Words.Quote(Column.Values[codes[refusedCell]]);
            throw Error(refusedCell, IsNumeric ? $"{text} {problem}" : $"{text} is not a number.");
        }

        return numbers ?? [];

        bool IsRefused(int code) => code != NoValue && (numbers is null || !isAllowed(numbers[code]));
    }
}
