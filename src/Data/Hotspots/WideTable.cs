using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>
/// A table with a row per site and a column per year, such as y_2019, y_2020. It may have several such families.
/// </summary>
internal sealed class WideTable(Table table, YearlyFamily[] families)
{
    /// <summary>A year's total is within this factor of the year before's, unless it is of something else.</summary>
    private const double LargestChangeOfCounts = 2;

    public bool HasSeveralYears => families.Any(family => family.HasSeveralYears);

    /// <summary>Null if no column's name has a year in it.</summary>
    public static WideTable? Of(Table table)
    {
        var families = YearlyFamily.In(table);
        return families.Length > 0 ? new WideTable(table, families) : null;
    }

    public bool HasFamily(string? name) => families.Any(family => family.IsCalled(name));

    /// <summary>
    /// The same table with a row per site and year. Families other than the counts become yearly covariates.
    /// </summary>
    public SiteLayout Stack(Column[] siteParts, SiteOptions options, ICollection<string> warnings)
    {
        var site = KeyColumns.Join(siteParts);
        var counts = FindCounts(options.Count);
        Record(counts);
        var covariates = FindCovariates(counts, options.Expected, warnings);
        YearlyFamily[] kept = [counts, .. covariates];
        int[] years = [.. kept.SelectMany(family => family.Members).Select(member => member.Year).Distinct().Order()];
        CheckSize(years.Length, counts);

        var stackedCounts = StackFamily(counts, years, expected: null);
        var stackedCovariates = covariates.ConvertAll(family => StackFamily(family, years, options.Expected));
        var stackedSite = Repeat(site, years.Length);
        var stackedOthers = ConstantColumns(site, kept)
            .Except(DoubtfulYears(counts, options, warnings))
            .Select(column => Repeat(column, years.Length));
        var stacked = table with
        {
            Columns = [stackedSite, .. stackedOthers, stackedCounts, .. stackedCovariates],
            RowNumbers = Repeat(table.RowNumbers, years.Length),
        };
        return new SiteLayout(stacked, stackedSite, YearColumn(years), stackedCounts);
    }

    private static Column Repeat(Column column, int times) => column with { Codes = Repeat(column.Codes, times) };

    private static int[] Repeat(int[] values, int times) =>
        [.. values.SelectMany(value => Enumerable.Repeat(value, times))];

    /// <summary>
    /// Of the families that are named like counts, whole numbers come first, since fitted values and rates are often
    /// saved beside the counts; then the likeliest name.
    /// </summary>
    private YearlyFamily FindCounts(string? chosen)
    {
        var all = Words.List(families);
        if (chosen is not null)
        {
            return Array.Find(families, family => family.IsCalled(chosen))
                ?? throw table.Error(
                    $"--count {Words.Quote(chosen)} matches none of the yearly columns, which are {all}. "
                        + "Give the name of any one year's column."
                );
        }

        var tiers = families.GroupBy(family => (family.IsNamedLikeCounts, family.IsWhole(), family.SaysCrashes));
        var best = tiers.MaxBy(tier => tier.Key)?.ToArray();
        if (best is [var only] && (only.IsNamedLikeCounts || only.HasSeveralYears))
        {
            return only;
        }

        throw table.Error(
            $"it is not clear which yearly columns hold the crash counts: {all}. "
                + "Give the name of any one of the right ones with --count."
        );
    }

    /// <summary>The other families of several years, but for those that look like a second set of counts.</summary>
    private List<YearlyFamily> FindCovariates(YearlyFamily counts, string? expected, ICollection<string> warnings)
    {
        var covariates = new List<YearlyFamily>();
        foreach (var family in families.Where(family => family != counts))
        {
            if (family.IsNamedLikeCounts && !family.IsCalled(expected))
            {
                var columns = family.IsWhole() ? "columns" : "fractional columns";
                warnings.Add($"{table.File}: took the counts from {counts}, and ignored the {columns} {family}.");
            }
            else if (family.HasSeveralYears)
            {
                covariates.Add(family);
            }
        }

        return covariates;
    }

    private void Record(YearlyFamily counts)
    {
        var columns = Array.ConvertAll(counts.Members, member => member.Column);
        var answer = new Answer("count", columns[0].Name);
        table.Log?.Add(Finding.Of(table, "count", columns, "a column for each year", answer));
    }

    /// <summary>
    /// Columns that look like the counts of a later year under a label that is not known, as "2013 (to June)" does.
    /// They may be no whole year, and as covariates they would give that year's forecast its answer.
    /// </summary>
    private Column[] DoubtfulYears(YearlyFamily counts, SiteOptions options, ICollection<string> warnings)
    {
        var last = counts.Members[^1];
        var others = families.Where(family => !family.IsNamedLikeCounts && family.Members[0].Year > last.Year);
        var lone = others
            .Where(family => !family.HasSeveralYears && family.IsWhole())
            .Select(family => family.Members[0].Column);
        var named = $"{options.Covariates},{options.Exposure},{options.Expected}";
        Column[] doubtful =
        [
            .. lone.Where(column => !CovariateFormula.Uses(named, column) && IsLike(column, last.Column)),
        ];
        if (doubtful.Length > 0)
        {
            warnings.Add(
                $"{table.File}: ignored {TotalColumns.Names(doubtful)}, which may be counts for part of a year. "
                    + $"If it is a whole year, name it as {Marks.Strip(last.Column.Name)} is named."
            );
        }

        return doubtful;
    }

    private static bool IsLike(Column column, Column counts) => Total(column) <= LargestChangeOfCounts * Total(counts);

    private static double Total(Column column)
    {
        var values = Array.ConvertAll(column.Values, TotalColumns.Number);
        return column.Codes.Select(code => values[code]).Where(double.IsFinite).Sum();
    }

    private void CheckSize(int years, YearlyFamily counts)
    {
        var siteYears = (long)years * table.RowCount;
        var cells = siteYears * (table.Columns.Length - counts.Members.Length);
        if (siteYears > Limits.SiteYears || cells > Limits.Cells)
        {
            throw table.Error(
                $"{Words.Count(table.RowCount, "site")} by {Words.Count(years, "year")} is over the limit of "
                    + $"{Limits.SiteYears:N0} site-years and {Limits.Cells:N0} cells. Split it by region."
            );
        }
    }

    /// <summary>The further columns that hold one value for all of a site's years.</summary>
    private IEnumerable<Column> ConstantColumns(Column site, YearlyFamily[] kept)
    {
        var yearly = families
            .Where(family => kept.Contains(family) || family.IsNamedLikeCounts)
            .SelectMany(family => family.Members)
            .Select(member => member.Column)
            .ToHashSet();
        return table.Columns.Where(column => column != site && !yearly.Contains(column));
    }

    /// <summary>The years in turn, once for each site.</summary>
    private Column YearColumn(int[] years)
    {
        string[] values = ["", .. years.Select(year => $"{year}")];
        int[] codes = [.. Enumerable.Range(0, table.RowCount * years.Length).Select(row => 1 + row % years.Length)];
        return new Column("year", codes, values);
    }

    /// <param name="expected">What <c>--expected</c> names, if that may be this family.</param>
    private Column StackFamily(YearlyFamily family, int[] years, string? expected)
    {
        var repeated = family.Members.GroupBy(member => member.Year).FirstOrDefault(year => year.Count() > 1);
        if (repeated is not null)
        {
            var names = Words.List(repeated.Select(member => member.Column.Name));
            throw table.Error(
                $"the columns {names} are for the same year. Keep one, or put what each counts in its name."
            );
        }

        var sources = Array.ConvertAll(years, family.ColumnOf);
        var builder = new ColumnBuilder();
        for (var row = 0; row < table.RowCount; row++)
        {
            foreach (var source in sources)
            {
                builder.Add(source?[row] ?? "");
            }
        }

        var name = StackedName(family, expected);
        var sourceNames = Array.ConvertAll(sources, source => source?.Name ?? name);
        return builder.Build(name) with { Sources = sourceNames };
    }

    private static string StackedName(YearlyFamily family, string? expected)
    {
        // The column has to be found again under the name that the user gave.
        if (family.IsCalled(expected))
        {
            return expected;
        }

        return family.IsNamedLikeCounts ? family.ToString() : family.Stem;
    }
}
