using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>
/// Finds a table's site, year and count: by the user's word, by a usual name, or else by their values.
/// </summary>
internal sealed class SiteColumns(Table table, SiteOptions options, ICollection<string> warnings)
{
    private const string UsualName = "it has a usual name";

    /// <summary>No site averages this many crashes a year, where any road's traffic does.</summary>
    private const double LargestMeanCount = 500;

    /// <summary>Only one thing is known of a column of years, so rivals tie.</summary>
    private const double ScoreOfYears = 0.8;

    public Column? YearByName() => table.NamedOrUsual(options.Year, "--year", UsualNames.Year);

    /// <summary>
    /// A column of years in which the same sites come back, as they don't in the years they were built.
    /// </summary>
    public Column? YearByValues()
    {
        var candidates = table
            .Columns.Where(column =>
                column.Values.Length > 2 && MonthGrid.HoldsYears(column) && HasSitesEachYear(column)
            )
            .Select(column => new Candidate<Column>(
                column,
                [column],
                ScoreOfYears,
                "it holds years, in which the sites come back",
                new Answer("year", column.Name)
            ));
        var year = Contest.Decide(table, "year", candidates)?.Value;
        if (year is not null)
        {
            WarnOfGuess("year", [year]);
        }

        return year;
    }

    public void RecordYear(Column year) => Record("year", [year], options.Year);

    /// <summary>One column, or two that name the sites together.</summary>
    /// <param name="year">Null for a wide table.</param>
    public Column[] Site(Column? year)
    {
        var periods = year is null ? Periods.One(table) : Periods.OfYears(year);
        var keys = new KeyColumns(table, periods, "site");
        if (options.Site is not null)
        {
            var named = table.NamedAll(options.Site, "--site");
            Record("site", named, options.Site);
            return named;
        }

        var spare = Array.FindAll(table.Columns, column => column != year && !IsCalledCount(column));
        var usual = UsualSite(year);
        if (usual is not null && !IsRowNumber(usual, year) && !keys.FallsShort(usual))
        {
            Record("site", [usual], given: null);
            return [usual];
        }

        if (usual is null && FirstColumnAsSite(spare, year, keys) is { } first)
        {
            return [first];
        }

        var known = usual is null || IsRowNumber(usual, year) ? null : usual;
        if (SiteByValues(keys, spare, known) is { } found)
        {
            WarnOfGuess("site", found);
            return found;
        }

        // The grid names the first repeated site and year, if that is the trouble.
        return usual is not null ? [usual] : throw table.Missing("site", "Name it with --site");
    }

    /// <summary>Null if no name says which column it is.</summary>
    public Column? CountByName()
    {
        var count = options.Count is null ? UsualCount() : table.Named(options.Count, "--count");
        if (count is not null)
        {
            Record("count", [count], options.Count);
        }

        return count;
    }

    public Column CountByValues(Column[] site, Column year)
    {
        var others = table.Columns.Except([year, .. site]);
        var spare = others.Where(column => !UsualNames.IsIdentifier(column) && !HasOtherUse(column));
        var counts = new CountColumns(table, KeyColumns.Join(site), Periods.OfYears(year), LargestMeanCount);
        return counts.Find(spare, warnings) ?? throw MissingCount();
    }

    public InputException MissingCount() => table.Missing("crash count", "Name it with --count");

    /// <summary>True of fatal_crashes, but not of crash_year or crash_id.</summary>
    private static bool MayCountCrashes(Column column) =>
        UsualNames.MentionsCrashes(column) && !UsualNames.Year.Contains(column.Key) && !UsualNames.IsIdentifier(column);

    /// <summary>Sites would come back each year. The first of a column's values is always the empty text.</summary>
    private static bool IsRowNumber(Column column, Column? year) =>
        year?.Values.Length > 2 && KeyColumns.NeverRepeats(column);

    /// <summary>Two codes in one number, which is the same only for the same two.</summary>
    private static long PairKey(int first, int second) => (long)first << 32 | (uint)second;

    private bool IsCalledCount(Column column)
    {
        var isNamed = options.Count is not null && ColumnNames.Key(options.Count) == column.Key;
        return isNamed || YearSpelling.Split(column.Name) is not null || UsualNames.CountLikeness(column.Key) > 0;
    }

    private bool HasOtherUse(Column column) =>
        column.Key == "exposure"
        || UsualNames.Expected.Contains(column.Key)
        || TimeColumn.IsUsualName(column.Key)
        || CovariateFormula.Uses($"{options.Covariates},{options.Exposure},{options.Expected}", column);

    private bool HasSitesEachYear(Column year)
    {
        var keys = new KeyColumns(table with { Log = null }, Periods.OfYears(year), "site");
        var site = options.Site is null ? UsualSite(year) : KeyColumns.Join(table.NamedAll(options.Site, "--site"));
        if (site is not null && site != year && !KeyColumns.NeverRepeats(site) && !keys.FallsShort(site))
        {
            return true;
        }

        return table.Columns.Any(column => column != year && keys.CouldName(column));
    }

    /// <summary>Of several, the one that tells the rows of a year apart without being a mere row number.</summary>
    private Column? UsualSite(Column? year)
    {
        var usual = table.Usual(UsualNames.Site);
        var best = usual.Length > 1 ? Array.Find(usual, column => IdentifiesSites(column, year)) : null;
        return best ?? usual.FirstOrDefault();
    }

    private Column? FirstColumnAsSite(Column[] spare, Column? year, KeyColumns keys)
    {
        var first = table.Columns[0];
        if (!spare.Contains(first) || !IdentifiesSites(first, year))
        {
            return null;
        }

        if (KeyColumns.CountsRows(first) && spare.Any(column => keys.IsText(column) && keys.CouldName(column)))
        {
            return null;
        }

        warnings.Add(
            $"{table.File}: took the first column, {Words.Quote(first.Name)}, as the site. "
                + "If that is wrong, give --site."
        );
        const string Evidence = "it is the first column, and tells the rows of a year apart";
        table.Log?.Add(Finding.Of(table, "site", [first], Evidence, new Answer("site", first.Name)));
        return first;
    }

    /// <summary>
    /// Two columns are taken unasked only where one does not just split each site, as a severity does.
    /// </summary>
    private static Column[]? SiteByValues(KeyColumns keys, Column[] spare, Column? known)
    {
        if (keys.FindOne(spare) is { } one)
        {
            return [one];
        }

        if (keys.FindPair(spare, known) is not [var first, var second] pair)
        {
            return null;
        }

        var possible = (long)(first.Values.Length - 1) * (second.Values.Length - 1);
        var isCrossed = 2 * first.Codes.Zip(second.Codes).Distinct().Count() > possible;
        return isCrossed || !pair.All(keys.IsText) ? throw keys.AskAbout(pair, "year") : pair;
    }

    private bool IdentifiesSites(Column column, Column? year)
    {
        var siteYears = column.Codes.Select((code, row) => PairKey(code, year?.Codes[row] ?? 0));
        return !IsRowNumber(column, year) && siteYears.Distinct().Count() == table.RowCount;
    }

    private Column? UsualCount()
    {
        var candidates = UsualNames.CountCandidates(table.Columns);
        if (candidates.Length > 1)
        {
            throw table.Error(
                $"the columns {TotalColumns.Names(candidates)} could each be the crash count. Choose one with --count."
            );
        }

        if (candidates is [var only])
        {
            return only;
        }

        return Array.FindAll(table.Columns, MayCountCrashes) switch
        {
            [] => null,
            [var mentioningCrashes] => mentioningCrashes,
            _ => throw MissingCount(),
        };
    }

    private void Record(string role, Column[] columns, string? given)
    {
        var answer = KeyColumns.AnswerOf(role, columns);
        if (given is null)
        {
            table.Log?.Add(Finding.Of(table, role, columns, UsualName, answer));
        }
        else
        {
            Contest.Named(table, role, columns, answer);
        }
    }

    private void WarnOfGuess(string role, Column[] columns) =>
        warnings.Add(KeyColumns.WarningOfGuess(table, role, columns));
}
