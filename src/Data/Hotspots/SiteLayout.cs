using RoadRisk.Data.Tables;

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
        var columns = new SiteColumns(table, options, warnings);
        var namedYear = columns.YearByName();
        var wide = WideTable.Of(table);
        var year = namedYear ?? (wide is { HasSeveralYears: true } ? null : columns.YearByValues());
        if (wide is not null && HasCountsInYearlyColumns(table, wide, year, options))
        {
            return wide.Stack(columns.Site(year: null), options, warnings);
        }

        if (namedYear is not null)
        {
            columns.RecordYear(namedYear);
        }

        var count = columns.CountByName();
        if (count is null && year is null)
        {
            throw columns.MissingCount();
        }

        year ??= ColumnOfOneYear(table, options);
        var parts = columns.Site(year);
        count ??= columns.CountByValues(parts, year);

        var site = KeyColumns.Join(parts);
        var withSite = parts.Length == 1 ? table : table with { Columns = [site, .. table.Columns] };
        return new SiteLayout(withSite, site, year, count);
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
        var namesOtherCount = table.Find(options.Count ?? "") is not null && !wide.HasFamily(options.Count);
        return !hasUsualCount && wide.HasSeveralYears && !namesOtherCount;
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
