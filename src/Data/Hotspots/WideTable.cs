using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>A table with a row per site and a column per year, such as y_2019, y_2020. It may have several such families.</summary>
internal sealed class WideTable(Table table, WideTable.Family[] families)
{
    /// <summary>What is left of "2019", "Year 2019", "FY2019" and R's "X2019".</summary>
    private static readonly string[] BareStems = ["", "x", "year", "yr", "fy", "jahr"];

    public bool HasSeveralYears => families.Any(family => family.Columns.Length > 1);

    /// <summary>Null if no column's name has a year in it.</summary>
    public static WideTable? Of(Table table)
    {
        Family[] families =
        [
            .. table.Columns
                .SelectMany(column => YearSpelling.Split(column.Name) is var (year, stem) ? [(Year: year, Stem: stem, Column: column)] : Array.Empty<(int Year, string Stem, Column Column)>())
                .GroupBy(entry => ColumnNames.Key(entry.Stem))
                .Select(group => new Family(group.Key, group.First().Stem, [.. group.OrderBy(entry => entry.Year).Select(entry => (entry.Year, entry.Column))])),
        ];
        return families.Length > 0 ? new WideTable(table, families) : null;
    }

    /// <summary>The same table with a row per site and year. Families other than the counts become yearly covariates.</summary>
    public SiteLayout Stack(Column site, SiteOptions options, ICollection<string> warnings)
    {
        var counts = FindCounts(options.Count);
        var kept = new List<Family> { counts };
        foreach (var family in families.Where(family => family != counts))
        {
            if (family.Likeness() > 0 && !family.IsCalled(options.Expected))
            {
                warnings.Add($"{table.File}: took the counts from {counts}, and ignored the {(family.IsWhole() ? "" : "fractional ")}columns {family}.");
            }
            else if (family.Columns.Length > 1)
            {
                kept.Add(family);
            }
        }

        int[] years = [.. kept.SelectMany(family => family.Columns).Select(entry => entry.Year).Distinct().Order()];
        if ((long)years.Length * table.RowCount > Limits.SiteYears || (long)years.Length * table.RowCount * (table.Columns.Length - counts.Columns.Length) > Limits.Cells)
        {
            throw table.Error($"{Words.Count(table.RowCount, "site")} by {Words.Count(years.Length, "year")} is over the limit of {Limits.SiteYears:N0} site-years and {Limits.Cells:N0} cells. Split it by region.");
        }

        int[] Repeat(int[] values) => [.. values.SelectMany(value => Enumerable.Repeat(value, years.Length))];
        var yearly = families.Where(family => kept.Contains(family) || family.Likeness() > 0).SelectMany(family => family.Columns).Select(entry => entry.Column).ToHashSet();
        Column[] stacked = [.. kept.Select(family => Stack(family, years, family == counts ? null : options.Expected))];
        Column[] constant = [.. table.Columns.Where(column => column != site && !yearly.Contains(column)).Prepend(site).Select(column => column with { Codes = Repeat(column.Codes) })];
        var year = new Column("year", [.. Enumerable.Range(0, table.RowCount * years.Length).Select(row => 1 + row % years.Length)], ["", .. years.Select(value => $"{value}")]);
        return new SiteLayout(table with { Columns = [.. constant, .. stacked], RowNumbers = Repeat(table.RowNumbers) }, constant[0], year, stacked[0]);
    }

    /// <summary>Whole numbers first, since fitted values and rates are often saved beside the counts; then the likeliest name.</summary>
    private Family FindCounts(string? chosen)
    {
        var all = Words.List(families);
        if (chosen is not null)
        {
            return Array.Find(families, family => family.IsCalled(chosen))
                ?? throw table.Error($"--count {Words.Quote(chosen)} matches none of the yearly columns, which are {all}. Give the name of any one year's column.");
        }

        var best = families.GroupBy(family => (family.Likeness() > 0, family.IsWhole(), family.Likeness() == 2)).MaxBy(tier => tier.Key)?.ToArray();
        return best is [var only] && (only.Likeness() > 0 || only.Columns.Length > 1)
            ? only
            : throw table.Error($"it is not clear which yearly columns hold the crash counts: {all}. Give the name of any one of the right ones with --count.");
    }

    private Column Stack(Family family, int[] years, string? expected)
    {
        if (family.Columns.GroupBy(entry => entry.Year).FirstOrDefault(year => year.Count() > 1) is { } repeated)
        {
            throw table.Error($"the columns {Words.List(repeated.Select(entry => entry.Column.Name))} are for the same year. Keep one, or add them up.");
        }

        var sources = Array.ConvertAll(years, year => family.Columns.Where(entry => entry.Year == year).Select(entry => entry.Column).FirstOrDefault());
        var builder = new ColumnBuilder();
        for (var row = 0; row < table.RowCount; row++)
        {
            foreach (var source in sources)
            {
                builder.Add(source?[row] ?? "");
            }
        }

        var name = expected is not null && family.IsCalled(expected) ? expected : BareStems.Contains(family.Key) || family.Likeness() > 0 ? $"{family}" : family.Stem;
        return builder.Build(name) with { Sources = Array.ConvertAll(sources, source => source?.Name ?? name) };
    }

    internal sealed record Family(string Key, string Stem, (int Year, Column Column)[] Columns)
    {
        public int Likeness() => BareStems.Contains(Key) ? 1 : UsualNames.CountLikeness(Key);

        /// <summary>By its stem, or by the name of any one of its columns.</summary>
        public bool IsCalled(string? name) =>
            name is not null && ColumnNames.Key(name) is var key && (key == Key || Columns.Any(entry => entry.Column.Key == key));

        /// <summary>Judged by most of the first rows that aren't zero, so that one mistyped count is reported and not mistaken for a rate.</summary>
        public bool IsWhole() => Columns
            .SelectMany(entry => entry.Column.Codes.Take(200).Select(code => NumberSpelling.Of(entry.Column.Values[code])))
            .Where(number => number.IsNumber && number.With(DecimalMark.Point) != 0)
            .Sum(number => double.IsInteger(number.With(DecimalMark.Point)) ? 1 : -1) >= 0;

        public override string ToString() => Columns.Length == 1 ? Columns[0].Column.Name : $"{Columns[0].Column.Name} to {Columns[^1].Column.Name}";
    }
}
