using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>A table's rows, checked and laid on the grid of sites by years.</summary>
/// <param name="Rows">For each cell of the panel, its row of the table, or <see cref="NoRow"/>.</param>
/// <param name="Origin">The last year that is fitted.</param>
/// <param name="LastCountedYear">The last year with any count, fitted or not.</param>
internal sealed record SiteGrid(SiteLayout Layout, SitePanel Panel, int[] Rows, int Origin, int LastCountedYear)
{
    public const int NoRow = -1;

    /// <summary>A longer run of years with no row is taken for a mistyped year.</summary>
    private const int LongestGap = 15;

    /// <summary>A year or two may honestly be missing, so a few rows must be this far off to be strays.</summary>
    private const int YearsToStray = 5;

    public static SiteGrid Of(
        SiteLayout layout,
        NumberReader numbers,
        SiteOptions options,
        ICollection<string> warnings
    )
    {
        var since = options.Since?.FirstWholeYearSince() ?? 0;
        var rows = new SiteRowReader(layout).Read(numbers.Values(layout.Count), since, warnings);
        RemoveStrays(layout, rows, warnings);

        var countedRows = rows.Where(row => row.Count is not null);
        int[] countedYears = [.. countedRows.Select(row => row.Year).Distinct().Order()];
        var origin = ChooseOrigin(layout.Table, countedYears, options, warnings);
        CheckForStrayYear(layout, countedRows);

        var lastCountedYear = countedYears[^1];
        var panel = EmptyPanel(layout, rows, firstYear: countedYears[0], lastYear: lastCountedYear + options.Horizon);
        var grid = new SiteGrid(layout, panel, Rows: new int[panel.Counts.Length], origin, lastCountedYear);
        grid.Place(rows, warnings);
        if (options.MissingAsZero)
        {
            grid.FillWithZeros(countedYears);
        }

        return grid;
    }

    private static void RemoveStrays(SiteLayout layout, List<SiteRow> rows, ICollection<string> warnings)
    {
        var counted = rows.Where(row => row.Count is not null).Select(row => new TimedRow(row.Index, row.Year));
        var strays = new StrayTimes(layout.Table, layout.Site, layout.Year, YearsToStray, isCoarse: true);
        var (first, last) = strays.Span(counted, warnings);
        rows.RemoveAll(row => row.Count is not null && (row.Year < first || row.Year > last));
    }

    private static int ChooseOrigin(Table table, int[] countedYears, SiteOptions options, ICollection<string> warnings)
    {
        if (countedYears.Length == 0)
        {
            var problem = options.Since is { } since
                ? $"there are no counts since {since.Text}. Give an earlier --since."
                : "there are no counts in it.";
            throw table.Error(problem);
        }

        var first = countedYears[0];
        var last = countedYears[^1];
        if (options.Until is not { } until)
        {
            return last;
        }

        var origin = until.LastWholeYearUntil();
        if (origin < first)
        {
            throw table.Error($"the counts start in {first}, so no whole year is left to fit by --until {until.Text}.");
        }

        if (origin > last)
        {
            warnings.Add(
                $"{table.File}: the counts end in {last}, before --until {until.Text}, "
                    + "so the forecast starts from there."
            );
        }
        else if (until.End.DayOfYear > 1)
        {
            warnings.Add(
                $"--until {until.Text} falls within a year, so the fit ends with the last whole one, {origin}."
            );
        }

        return Backtester.Until(origin, last).Origin;
    }

    /// <summary>Of the two years either side of a long gap, the one with fewer rows gets the blame.</summary>
    private static void CheckForStrayYear(SiteLayout layout, IEnumerable<SiteRow> countedRows)
    {
        var years = countedRows.GroupBy(row => row.Year).OrderBy(year => year.Key).ToArray();
        foreach (var (earlier, later) in years.Zip(years.Skip(1)))
        {
            var gap = later.Key - earlier.Key;
            if (gap <= LongestGap)
            {
                continue;
            }

            var laterIsStray = later.Count() < earlier.Count();
            var stray = laterIsStray ? later : earlier;
            var nearest = laterIsStray ? earlier : later;

            // In a wide file the year is written in the header of its counts.
            var column = layout.IsFromWideTable ? layout.Count : layout.Year;
            var otherFix = laterIsStray ? "remove it" : $"leave the old years out with --since {later.Key}";
            var problem =
                $"{stray.Key} is {gap} years from the nearest other year, {nearest.Key}. Correct it, or {otherFix}.";
            throw layout.Table.Error(stray.First().Index, column, problem);
        }
    }

    private static SitePanel EmptyPanel(SiteLayout layout, List<SiteRow> rows, int firstYear, int lastYear)
    {
        var codes = rows.Select(row => layout.Site.Codes[row.Index]).Distinct();
        string[] sites = [.. codes.Select(code => layout.Site.Values[code]).Order(StringComparer.Ordinal)];
        var years = lastYear - firstYear + 1;
        if (sites.Length > Limits.Sites || years > Limits.Years || (long)sites.Length * years > Limits.SiteYears)
        {
            throw layout.Table.Error(
                $"{Words.Count(sites.Length, "site")} by {Words.Count(years, "year")}, with those to forecast, "
                    + $"is over the limit of {Limits.Sites:N0} sites, {Limits.Years} years and "
                    + $"{Limits.SiteYears:N0} site-years. Split it by region, or use --since."
            );
        }

        return new SitePanel(sites, firstYear, years, Counts: new int?[sites.Length * years]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(List<SiteRow> rows, ICollection<string> warnings)
    {
        const string Outside = "with no count, from outside the fitted and forecast years";

        var siteOfCode = Array.ConvertAll(Layout.Site.Values, name =>
            Array.BinarySearch(Panel.Sites, name, StringComparer.Ordinal)
        );
        var leftOut = new LeftOutRows(Layout.Table.File);
        Array.Fill(Rows, NoRow);
        foreach (var row in rows)
        {
            if (row.Year < Panel.FirstYear || row.Year >= Panel.FirstYear + Panel.Years)
            {
                if (!Layout.IsFromWideTable)
                {
                    leftOut.Add(Layout.Table.RowNumbers[row.Index], Outside);
                }

                continue;
            }

            var site = siteOfCode[Layout.Site.Codes[row.Index]];
            var cell = Panel.Cell(site, row.Year);
            if (Rows[cell] != NoRow)
            {
                throw RepeatedYear(row, earlierRow: Rows[cell]);
            }

            Rows[cell] = row.Index;
            Panel.Counts[cell] = row.Count;
        }

        leftOut.Report(warnings);
    }

    private InputException RepeatedYear(SiteRow row, int earlierRow)
    {
        var site = Words.Quote(Layout.Site[row.Index]);
        var problem =
            $"site {site} already has {row.Year} in row {Layout.Table.RowNumbers[earlierRow]}. "
            + "Remove the repeat, or add the two up if they are parts of one year. "
            + "If it takes two columns to name a site, give both, as in --site A,B.";
        return Layout.Table.Error(row.Index, Layout.Site, problem);
    }

    /// <summary>A year in which no site has a count stays unknown, as the years to forecast must.</summary>
    private void FillWithZeros(int[] countedYears)
    {
        for (var cell = 0; cell < Panel.Counts.Length; cell++)
        {
            if (Panel.Counts[cell] is null && countedYears.Contains(Panel.YearOf(cell)))
            {
                Panel.Counts[cell] = 0;
            }
        }
    }
}
