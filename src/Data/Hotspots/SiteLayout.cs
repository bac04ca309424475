using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>A table with a row per site and year, and which of its columns are those and the count.</summary>
internal sealed record SiteLayout(Table Table, Column Site, Column Year, Column Count)
{
    /// <summary>The file had a column per year, so each of its rows has become several.</summary>
    public bool IsFromWideTable => Count.Sources is not null;

    public static SiteLayout Read(string file, byte[] bytes, SiteOptions options, ICollection<string> warnings)
    {
        var table = TableReader.Read(file, bytes, options.Table, name => IsKnownName(name, options), warnings);
        return Find(table, options, warnings).WithTidyIds(warnings);
    }

    /// <summary>Whether a cell with this text is a sign of the header row.</summary>
    private static bool IsKnownName(string name, SiteOptions options)
    {
        var key = ColumnNames.Key(name);
        string?[] namedByUser = [options.Site, options.Year, options.Count];
        return UsualNames.Site.Contains(key)
            || UsualNames.Year.Contains(key)
            || UsualNames.CountLikeness(key) > 0
            || YearSpelling.Split(name) is not null
            || namedByUser.Any(given => given is not null && ColumnNames.Key(given) == key);
    }

    private static SiteLayout Find(Table table, SiteOptions options, ICollection<string> warnings)
    {
        var year = options.Year is null
            ? table.Usual(UsualNames.Year).FirstOrDefault()
            : table.Named(options.Year, "--year");

        var wide = WideTable.Of(table);
        if (wide is not null && HasCountsInYearlyColumns(table, wide, year, options))
        {
            var site = FindSite(table, year: null, options, warnings);
            return wide.Stack(site, options, warnings);
        }

        var count = FindCount(table, options);
        year ??= ColumnOfOneYear(table, options);
        return new SiteLayout(table, FindSite(table, year, options, warnings), year, count);
    }

    private static bool HasCountsInYearlyColumns(Table table, WideTable wide, Column? year, SiteOptions options)
    {
        if (options.Year is not null)
        {
            return false;
        }

        if (year is null)
        {
            return true;
        }

        // A wide table may have a column such as "Date" that says when a site opened.
        var hasUsualCount = UsualNames.CountCandidates(table.Columns).Length > 0;
        return !hasUsualCount && wide.HasSeveralYears && table.Find(options.Count ?? "") is null;
    }

    /// <summary>For a table that names no year: every row is from the year that <c>--until</c> gives.</summary>
    private static Column ColumnOfOneYear(Table table, SiteOptions options)
    {
        if (options.Until is null)
        {
            throw table.Missing(
                "year",
                "Name it with --year, or, if all the counts are from one year, give that year with --until"
            );
        }

        var year = options.Until.LastWholeYearUntil();
        return new Column("year", Codes: [.. Enumerable.Repeat(1, table.RowCount)], Values: ["", $"{year}"]);
    }

    /// <summary>
    /// Of several likely columns, takes the one that tells the rows of a year apart without being a mere row number.
    /// </summary>
    /// <param name="year">Null for a wide table.</param>
    private static Column FindSite(Table table, Column? year, SiteOptions options, ICollection<string> warnings)
    {
        if (options.Site is not null)
        {
            return table.Named(options.Site, "--site");
        }

        var usual = table.Usual(UsualNames.Site);
        if (usual.Length == 1)
        {
            return usual[0];
        }

        if (usual.Length > 1)
        {
            return Array.Find(usual, column => IdentifiesSites(table, column, year)) ?? usual[0];
        }

        var first = table.Columns[0];
        var isCalledCount = YearSpelling.Split(first.Name) is not null || UsualNames.CountLikeness(first.Key) > 0;
        if (first == year || isCalledCount || !IdentifiesSites(table, first, year))
        {
            throw table.Missing("site", "Name it with --site");
        }

        warnings.Add(
            $"{table.File}: took the first column, {Words.Quote(first.Name)}, as the site. "
                + "If that is wrong, give --site."
        );
        return first;
    }

    private static bool IdentifiesSites(Table table, Column column, Column? year)
    {
        // The first of a column's values is always the empty text.
        var hasSeveralYears = year?.Values.Length > 2;
        var neverRepeats = column.Values.Length > table.RowCount;
        if (hasSeveralYears && neverRepeats)
        {
            // Sites would come back each year, so this is a row number.
            return false;
        }

        var siteYears = column.Codes.Select((code, row) => PairKey(code, year?.Codes[row] ?? 0));
        return siteYears.Distinct().Count() == table.RowCount;
    }

    /// <summary>Two codes in one number, which is the same only for the same two.</summary>
    private static long PairKey(int first, int second) => (long)first << 32 | (uint)second;

    private static Column FindCount(Table table, SiteOptions options)
    {
        if (options.Count is not null)
        {
            return table.Named(options.Count, "--count");
        }

        var candidates = UsualNames.CountCandidates(table.Columns);
        if (candidates.Length == 1)
        {
            return candidates[0];
        }

        if (candidates.Length > 1)
        {
            var names = Words.List(candidates.Select(column => column.Name));
            throw table.Error($"the columns {names} could each be the crash count. Choose one with --count.");
        }

        var mentioningCrashes = Array.FindAll(table.Columns, MayCountCrashes);
        if (mentioningCrashes.Length != 1)
        {
            throw table.Missing("crash count", "Name it with --count");
        }

        return mentioningCrashes[0];
    }

    /// <summary>True of fatal_crashes, but not of crash_year or crash_id.</summary>
    private static bool MayCountCrashes(Column column) =>
        UsualNames.MentionsCrashes(column) && !UsualNames.Year.Contains(column.Key) && !UsualNames.IsIdentifier(column);

    /// <summary>Gives each site one spelling, where the file has 10 and 10.0, or North and NORTH.</summary>
    private SiteLayout WithTidyIds(ICollection<string> warnings)
    {
        var ids = NameSpellings.Unify(Table.File, Site.AsIds(), Year, warnings);
        if (Site == Year || Site == Count)
        {
            // One column in two roles has to stay one column, so that the caller can refuse it.
            return this;
        }

        var columns = Array.ConvertAll(Table.Columns, column => column == Site ? ids : column);
        return this with { Site = ids, Table = Table with { Columns = columns } };
    }
}
