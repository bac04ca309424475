using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>A table with a row per site and year, and which of its columns are those and the count.</summary>
internal sealed record SiteLayout(Table Table, Column Site, Column Year, Column Count)
{
    public static SiteLayout Read(string file, byte[] bytes, SiteOptions options, ICollection<string> warnings) =>
        Find(TableReader.Read(file, bytes, options.Table, name => IsKnownName(name, options), warnings), options, warnings).WithTidyIds(warnings);

    private SiteLayout WithTidyIds(ICollection<string> warnings)
    {
        var ids = NameSpellings.Unify(Table.File, Site.AsIds(), Year, warnings);
        return Site == Year || Site == Count ? this : this with { Site = ids, Table = Table with { Columns = Array.ConvertAll(Table.Columns, column => column == Site ? ids : column) } };
    }

    private static bool IsKnownName(string name, SiteOptions options)
    {
        var key = ColumnNames.Key(name);
        return UsualNames.Site.Contains(key) || UsualNames.Year.Contains(key) || UsualNames.CountLikeness(key) > 0 || YearSpelling.Split(name) is not null
            || new[] { options.Site, options.Year, options.Count }.Any(given => given is not null && ColumnNames.Key(given) == key);
    }

    private static SiteLayout Find(Table table, SiteOptions options, ICollection<string> warnings)
    {
        var year = options.Year is not null ? table.Named(options.Year, "--year") : table.Usual(UsualNames.Year).FirstOrDefault();

        // A wide table may have a column such as "Date" that says when a site opened.
        var wide = WideTable.Of(table);
        if (wide is not null && options.Year is null && (year is null || (UsualNames.CountCandidates(table.Columns).Length == 0 && wide.HasSeveralYears && table.Find(options.Count ?? "") is null)))
        {
            return wide.Stack(FindSite(table, null, options, warnings), options, warnings);
        }

        var count = FindCount(table, options);
        if (year is null)
        {
            var only = options.Until?.LastWholeYearUntil()
                ?? throw table.Missing("year", "Name it with --year, or, if all the counts are from one year, give that year with --until");
            year = new Column("year", [.. table.RowNumbers.Select(_ => 1)], ["", $"{only}"]);
        }

        return new SiteLayout(table, FindSite(table, year, options, warnings), year, count);
    }

    /// <summary>Of several likely columns, takes the one that tells the rows of a year apart without being a mere row number.</summary>
    private static Column FindSite(Table table, Column? year, SiteOptions options, ICollection<string> warnings)
    {
        if (options.Site is not null)
        {
            return table.Named(options.Site, "--site");
        }

        bool Identifies(Column site) => site.Codes.Select((code, row) => (long)code << 32 | (uint)(year?.Codes[row] ?? 0)).Distinct().Count() == table.RowCount;
        bool IsRowNumber(Column site) => year?.Values.Length > 2 && site.Values.Length > table.RowCount;
        var named = table.Usual(UsualNames.Site);
        if (named.Length > 0)
        {
            return named.Length == 1 ? named[0] : Array.Find(named, site => Identifies(site) && !IsRowNumber(site)) ?? named[0];
        }

        var first = table.Columns[0];
        if (first == year || YearSpelling.Split(first.Name) is not null || UsualNames.CountLikeness(first.Key) > 0 || IsRowNumber(first) || !Identifies(first))
        {
            throw table.Missing("site", "Name it with --site");
        }

        warnings.Add($"{table.File}: took the first column, {Words.Quote(first.Name)}, as the site. If that is wrong, give --site.");
        return first;
    }

    private static Column FindCount(Table table, SiteOptions options) => options.Count is not null ? table.Named(options.Count, "--count") : UsualNames.CountCandidates(table.Columns) switch
    {
        [var only] => only,
        [] when Array.FindAll(table.Columns, column => UsualNames.MentionsCrashes(column) && !UsualNames.Year.Contains(column.Key) && !UsualNames.IsIdentifier(column)) is [var mentioned] => mentioned,
        [] => throw table.Missing("crash count", "Name it with --count"),
        var several => throw table.Error($"the columns {Words.List(several.Select(column => column.Name))} could each be the crash count. Choose one with --count."),
    };
}
