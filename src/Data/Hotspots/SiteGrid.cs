using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>A table's rows, checked and laid on the grid of sites by years.</summary>
/// <param name="Rows">For each cell of the panel, its row of the table, or −1.</param>
/// <param name="Origin">The last year that is fitted.</param>
/// <param name="LastCountedYear">The last year with any count, fitted or not.</param>
internal sealed record SiteGrid(SiteLayout Layout, SitePanel Panel, int[] Rows, int Origin, int LastCountedYear)
{
    /// <summary>A longer run of years with no row is taken for a mistyped year.</summary>
    private const int LongestGap = 15;

    public static SiteGrid Of(SiteLayout layout, NumberReader numbers, SiteOptions options, ICollection<string> warnings)
    {
        var table = layout.Table;
        var rows = ReadRows(layout, numbers, options, warnings);
        int[] counted = [.. rows.Where(row => row.Count is not null).Select(row => row.Year).Distinct().Order()];
        var origin = ChooseOrigin(table, counted, options, warnings);
        CheckYears(layout, rows);

        string[] sites = [.. rows.Select(row => layout.Site.Codes[row.Index]).Distinct().Select(code => layout.Site.Values[code]).Order(StringComparer.Ordinal)];
        var years = counted[^1] + options.Horizon - counted[0] + 1;
        if (sites.Length > Limits.Sites || years > Limits.Years || (long)sites.Length * years > Limits.SiteYears)
        {
            throw table.Error($"{Words.Count(sites.Length, "site")} by {Words.Count(years, "year")}, with those to forecast, is over the limit of {Limits.Sites:N0} sites, {Limits.Years} years and {Limits.SiteYears:N0} site-years. Split it by region, or use --since.");
        }

        var panel = new SitePanel(sites, counted[0], years, new int?[sites.Length * years]);
        var grid = new SiteGrid(layout, panel, new int[panel.Counts.Length], origin, counted[^1]);
        grid.Place(rows, warnings);
        for (var cell = 0; options.MissingAsZero && cell < panel.Counts.Length; cell++)
        {
            panel.Counts[cell] ??= counted.Contains(panel.YearOf(cell)) ? 0 : null;
        }

        return grid;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Row> ReadRows(SiteLayout layout, NumberReader numbers, SiteOptions options, ICollection<string> warnings)
    {
        var (table, site, year, count) = layout;
        var (years, counts) = (Array.ConvertAll(year.Values, YearSpelling.Of), numbers.Values(count));
        var (totalSites, totalYears) = (UsualNames.TotalsIn(site), UsualNames.TotalsIn(year));
        var since = options.Since?.FirstWholeYearSince() ?? 0;
        var (rows, leftOut) = (new List<Row>(table.RowCount), new LeftOutRows(table.File));
        for (var row = 0; row < table.RowCount; row++)
        {
            var (value, missing) = (counts[count.Codes[row]], double.IsNaN(counts[count.Codes[row]]) && NumberSpelling.IsMissing(count[row]));
            if (totalSites[site.Codes[row]] || totalYears[year.Codes[row]])
            {
                leftOut.Add(table.RowNumbers[row], "of totals");
            }
            else if (missing && (site[row].Length == 0 || years[year.Codes[row]] is null))
            {
                leftOut.Add(table.RowNumbers[row], "with no count, and no site or year");
            }
            else if (site[row].Length is 0 or > Limits.SiteCharacters)
            {
                throw table.Error(row, site, site[row].Length == 0
                    ? "the site is empty. Fill it in on every row, or remove the row if it is a total."
                    : $"the site's name is over the limit of {Limits.SiteCharacters} characters. Choose another column with --site.");
            }
            else if (years[year.Codes[row]] is not { } when)
            {
                throw table.Error(row, year, $"{Words.Quote(year[row])} is not a year. Write it with four digits, such as 2019.");
            }
            else if (when < since)
            {
                // A wide table's rows all stay, and lose only their early columns.
                if (count.Sources is null)
                {
                    leftOut.Add(table.RowNumbers[row], $"from before {since}, as --since asks");
                }
            }
            else
            {
                rows.Add(new Row(row, when, missing ? null : value is >= 0 and <= Limits.Count && double.IsInteger(value) ? (int)value : throw BadCount(layout, row, value)));
            }
        }

        leftOut.Report(warnings);
        return rows;
    }

    private static InputException BadCount(SiteLayout layout, int row, double value) => layout.Table.Error(row, layout.Count, Words.Quote(layout.Count[row]) + value switch
    {
        < 0 => " is not a count: it is negative. Leave the cell empty if the year is unknown.",
        > Limits.Count => $" is over the limit of {Limits.Count:N0} crashes at one site in a year. If it is a code for unknown, leave the cell empty.",
        > 0 => " is not a count: it is not a whole number. Give crashes per year, not rates or averages; --exposure takes traffic or length into account.",
        _ => " is not a count. Leave the cell empty if the year is unknown.",
    });

    private static int ChooseOrigin(Table table, int[] counted, SiteOptions options, ICollection<string> warnings)
    {
        var until = options.Until?.LastWholeYearUntil();
        if (counted.Length == 0 || counted[0] > until)
        {
            throw table.Error(
                counted.Length > 0 ? $"the counts start in {counted[0]}, so no whole year is left to fit by --until {options.Until?.Text}."
                : options.Since is { } since ? $"there are no counts since {since.Text}. Give an earlier --since."
                : "there are no counts in it.");
        }

        if (until > counted[^1])
        {
            warnings.Add($"{table.File}: the counts end in {counted[^1]}, before --until {options.Until?.Text}, so the forecast starts from there.");
        }
        else if (options.Until is { End.DayOfYear: > 1 } part)
        {
            warnings.Add($"--until {part.Text} falls within a year, so the fit ends with the last whole one, {until}.");
        }

        return Math.Min(until ?? int.MaxValue, counted[^1]);
    }

    private static void CheckYears(SiteLayout layout, List<Row> rows)
    {
        var years = rows.Where(row => row.Count is not null).GroupBy(row => row.Year).OrderBy(year => year.Key).ToArray();
        foreach (var (earlier, later) in years.Zip(years.Skip(1)).Where(pair => pair.Second.Key - pair.First.Key > LongestGap))
        {
            var (stray, nearest) = later.Count() < earlier.Count() ? (later, earlier) : (earlier, later);
            throw layout.Table.Error(stray.First().Index, layout.Count.Sources is null ? layout.Year : layout.Count,
                $"{stray.Key} is {later.Key - earlier.Key} years from the nearest other year, {nearest.Key}. Correct it, or leave old years out with --since.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(List<Row> rows, ICollection<string> warnings)
    {
        var (table, site) = (Layout.Table, Layout.Site);
        var positions = Array.ConvertAll(site.Values, name => Array.BinarySearch(Panel.Sites, name, StringComparer.Ordinal));
        var leftOut = new LeftOutRows(table.File);
        Array.Fill(Rows, -1);
        foreach (var row in rows)
        {
            if (row.Year < Panel.FirstYear || row.Year >= Panel.FirstYear + Panel.Years)
            {
                if (Layout.Count.Sources is null)
                {
                    leftOut.Add(table.RowNumbers[row.Index], "with no count, from outside the fitted and forecast years");
                }

                continue;
            }

            var cell = Panel.Cell(positions[site.Codes[row.Index]], row.Year);
            if (Rows[cell] >= 0)
            {
                throw table.Error(row.Index, site,
                    $"site {Words.Quote(site[row.Index])} already has {row.Year} in row {table.RowNumbers[Rows[cell]]}. Remove the repeat, or add the two up if they are parts of one year.");
            }

            (Rows[cell], Panel.Counts[cell]) = (row.Index, row.Count);
        }

        leftOut.Report(warnings);
    }

    private readonly record struct Row(int Index, int Year, int? Count);
}
