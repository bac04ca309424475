using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>A column laid on the grid. A site-year with no value takes the site's latest earlier one, or failing that its first.</summary>
internal sealed class Covariate
{
    private const int FewestValuesToBend = 30;

    private readonly SiteGrid grid;
    private readonly int[] fitted;

    /// <summary>For each cell, the code of its value in the column; 0 where the site has no value in any year.</summary>
    private readonly int[] codes;

    /// <summary>A number for each of the column's values, or null for a column of text.</summary>
    private readonly double[]? numbers;

    private int blanks, firstUnreadable = -1;

    /// <param name="fitted">The cells that the APM is fitted to. Only they decide levels and typical values.</param>
    /// <param name="asText">Keep words among the numbers, as a factor's levels may be.</param>
    public Covariate(SiteGrid grid, int[] fitted, Column column, NumberReader reader, bool asText = false)
    {
        (this.grid, this.fitted, Column) = (grid, fitted, column);
        numbers = NumberReader.YesOrNo(column) ?? (reader.IsNumeric(column) ? reader.Values(column) : null);
        if (asText && numbers is not null && column.Values.Where((text, code) => double.IsNaN(numbers[code]) && !NumberSpelling.IsMissing(text)).Any())
        {
            numbers = null;
        }

        codes = Lay();
    }

    public Column Column { get; }

    public bool IsNumeric => numbers is not null;

    /// <summary>The number in a cell; NaN where the site has none, or the column is text.</summary>
    public double this[int cell] => numbers?[codes[cell]] ?? double.NaN;

    /// <summary>The share of fitted cells whose site has a value.</summary>
    public double Completeness() => (double)fitted.Count(cell => codes[cell] != 0) / fitted.Length;

    /// <summary>The distinct values among the fitted cells, in order. Letter case does not tell levels apart.</summary>
    public string[] Levels() =>
    [
        .. fitted.Select(cell => codes[cell]).Distinct()
            .OrderBy(code => code == 0).ThenBy(code => numbers?[code]).ThenBy(Level, StringComparer.Ordinal)
            .Select(Level).Distinct(),
    ];

    /// <summary>Refuses text in a column of numbers.</summary>
    public Covariate Strictly() => firstUnreadable < 0 ? this
        : throw grid.Layout.Table.Error(firstUnreadable, Column, $"{Words.Quote(Column[firstUnreadable])} is not a number. Leave the cell empty if it is unknown.");

    public Term ToTerm(Transform transform)
    {
        var name = Column.Name == Apm.Time ? "t (column)" : Column.Name;
        if (transform == Transform.Factor || (numbers is null && transform == Transform.None))
        {
            return Factor($"factor({name})");
        }

        name = transform == Transform.None ? name : $"{transform.ToString().ToLowerInvariant()}({name})";
        Require(value => transform == Transform.None || value > (transform == Transform.Log ? 0 : -1), transform == Transform.Log
            ? $"has no logarithm. Use log1p({Column.Name}), which allows zeros."
            : "is negative, so it has no log1p. Leave the cell empty if it is a code for unknown.");
        var values = Array.ConvertAll(numbers ?? [], value => transform switch { Transform.Log => Math.Log(value), Transform.Log1p => Math.Log(1 + value), _ => value });
        if (codes.Contains(0))
        {
            double[] known = [.. fitted.Where(cell => codes[cell] != 0).Select(cell => values[codes[cell]]).Order()];
            values[0] = known.Length > 0 ? known[known.Length / 2] : 0;
        }

        return new Term(name, [new Regressor(name, codes, values)]);
    }

    /// <summary>A change in the term's slope above the median of the positive values. Null where too few values lie beyond it to tell.</summary>
    public Term? Bend(Term term)
    {
        int[] ordered = [.. fitted.Where(cell => this[cell] > 0).OrderBy(cell => this[cell])];
        if (ordered.Skip(ordered.Length / 2).DistinctBy(cell => this[cell]).Take(FewestValuesToBend).Count() < FewestValuesToBend)
        {
            return null;
        }

        var (median, straight) = (ordered[ordered.Length / 2], term.Regressors[0]);
        var name = $"{term.Name} above {this[median]:0.###}";
        return new Term(name, [new Regressor(name, codes, Array.ConvertAll(straight.Values, value => Math.Max(0, value - straight[median])))], term.Name);
    }

    /// <summary>The logarithm, as an offset. A zero makes the site-year's mean as good as zero.</summary>
    public Regressor ToOffset()
    {
        Require(value => value >= 0, "is negative. Leave the cell empty if it is unknown.");
        if (Array.IndexOf(codes, 0) is >= 0 and var cell)
        {
            throw Error(cell, $"site {Words.Quote(grid.Panel.Sites[grid.Panel.SiteOf(cell)])} has no value in any year. Give it one, or remove the site.");
        }

        return new Regressor(Column.Name, codes, Array.ConvertAll(numbers ?? [], value => Math.Log(Math.Max(value, 1e-300))));
    }

    /// <summary>An error at the row that gave a cell its value, or else at the site's first row.</summary>
    public InputException Error(int cell, string problem)
    {
        var start = grid.Panel.SiteOf(cell) * grid.Panel.Years;
        var rows = grid.Rows[start..(start + grid.Panel.Years)].Prepend(grid.Rows[cell]).Where(row => row >= 0);
        return grid.Layout.Table.Error(rows.OrderBy(row => Column.Codes[row] != codes[cell]).FirstOrDefault(), Column, problem);
    }

    /// <summary>Says what was done about gaps, for a covariate that ends up in the model.</summary>
    public IEnumerable<string> Warnings(Term? term)
    {
        var (table, panel) = (grid.Layout.Table, grid.Panel);
        if (firstUnreadable >= 0)
        {
            yield return $"{table.Place(firstUnreadable, Column)}: {Words.Quote(Column[firstUnreadable])} is not a number, and was taken as unknown, like any other text there.";
        }

        if (blanks > 0)
        {
            yield return $"{table.File}, column {Column.Name}: filled {Words.Count(blanks, "empty cell")} from another year of the same site.";
        }

        var isFactor = term?.Name.StartsWith("factor(", StringComparison.Ordinal) == true;
        var levels = isFactor ? Levels().ToHashSet() : [];
        string[] SitesWhere(Func<int, bool> test) => [.. Enumerable.Range(0, codes.Length).Where(cell => test(codes[cell])).Select(panel.SiteOf).Distinct().Select(site => panel.Sites[site])];
        if (codes.Contains(0) && SitesWhere(code => code == 0) is var lacking)
        {
            yield return $"{table.File}, column {Column.Name}: no value for {Words.Count(lacking.Length, "site")} ({Words.List(lacking, 5)}), so {(isFactor ? "they form a level of their own" : "the median was used")}.";
        }

        if (isFactor && Column.Values.Select((_, code) => !levels.Contains(Level(code))).ToArray() is var unseen && SitesWhere(code => unseen[code]) is { Length: > 0 } changed)
        {
            yield return $"{table.File}, column {Column.Name}: a level that no fitted year has, at {Words.Count(changed.Length, "site")} ({Words.List(changed, 5)}), was taken as {Words.Quote(Levels()[0])}.";
        }
    }

    private string Level(int code) => code == 0 ? "(unknown)" : numbers is null ? Column.Values[code].ToLowerInvariant() : $"{numbers[code]}";

    private Term Factor(string name)
    {
        var levels = Levels();
        if (levels.Length > Limits.Regressors)
        {
            throw grid.Layout.Table.Error($"{name} has {levels.Length:N0} levels, over the limit of {Limits.Regressors}. Group them, or use the column as a number.");
        }

        string[] ofCode = [.. Column.Values.Select((_, code) => Level(code))];
        return new Term(name, [.. levels.Skip(1).Select(level => new Regressor($"{name}={level}", codes, Array.ConvertAll(ofCode, other => other == level ? 1.0 : 0)))]);
    }

    private void Require(Func<double, bool> test, string problem)
    {
        var refused = Column.Values.Select((_, code) => code != 0 && (numbers is null || !test(numbers[code]))).ToArray();
        if (Array.FindIndex(codes, code => refused[code]) is >= 0 and var cell)
        {
            throw Error(cell, $"{Words.Quote(Column.Values[codes[cell]])} {(numbers is null ? "is not a number." : problem)}");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Lay()
    {
        var missing = Array.ConvertAll(Column.Values, NumberSpelling.IsMissing);
        var (laid, years) = (new int[grid.Rows.Length], grid.Panel.Years);
        for (var start = 0; start < laid.Length; start += years)
        {
            var (latest, gaps) = (0, 0);
            for (var cell = start; cell < start + years; cell++)
            {
                var row = grid.Rows[cell];
                var code = row < 0 ? 0 : Column.Codes[row];
                if (missing[code] || (numbers is not null && double.IsNaN(numbers[code])))
                {
                    gaps += row >= 0 && grid.Panel.Counts[cell] is not null ? 1 : 0;
                    firstUnreadable = missing[code] || (uint)firstUnreadable < (uint)row ? firstUnreadable : row;
                }
                else
                {
                    if (latest == 0)
                    {
                        laid.AsSpan(start..cell).Fill(code);
                    }

                    latest = code;
                }

                laid[cell] = latest;
            }

            blanks += latest == 0 ? 0 : gaps;
        }

        return laid;
    }
}
