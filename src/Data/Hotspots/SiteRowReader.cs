using System.Runtime.CompilerServices;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>A row of a table of sites that has passed its checks.</summary>
/// <param name="Index">Its place in the table.</param>
/// <param name="Count">Null where it is unknown.</param>
internal readonly record struct SiteRow(int Index, int Year, int? Count);

/// <summary>Checks a table's rows one by one, and keeps those that belong on the grid.</summary>
internal sealed class SiteRowReader(SiteLayout layout)
{
    /// <param name="counts">One for each distinct value of the layout's count column; NaN if it is no number.</param>
    /// <param name="since">The first year that is wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<SiteRow> Read(double[] counts, int since, ICollection<string> warnings)
    {
        var table = layout.Table;
        var years = Array.ConvertAll(layout.Year.Values, YearSpelling.Of);
        var siteIsTotal = UsualNames.TotalsIn(layout.Site);
        var yearIsTotal = UsualNames.TotalsIn(layout.Year);

        var totals = new TotalRows(table, layout.Site, Periods.OfYears(layout.Year), layout.Count, counts);
        var siteIsSum = totals.AmongPlaces(warnings);
        var yearIsSum = totals.AmongPeriods();
        CountCells.WarnOfConfidential(table, layout.Count, warnings);

        var kept = new List<SiteRow>(table.RowCount);
        var leftOut = new LeftOutRows(table.File);
        for (var row = 0; row < table.RowCount; row++)
        {
            var site = layout.Site[row];
            var year = years[layout.Year.Codes[row]];
            var count = counts[layout.Count.Codes[row]];
            var isMissing = double.IsNaN(count) && CountCells.IsUnknown(layout.Count[row]);
            var siteCode = layout.Site.Codes[row];
            var yearCode = layout.Year.Codes[row];

            if (siteIsTotal[siteCode] || siteIsSum[siteCode] || yearIsTotal[yearCode] || yearIsSum[yearCode])
            {
                leftOut.Add(table.RowNumbers[row], "of totals");
            }
            else if (isMissing && (site.Length == 0 || year is null))
            {
                leftOut.Add(table.RowNumbers[row], "with no count, and no site or year");
            }
            else if (site.Length is 0 or > Limits.SiteCharacters)
            {
                throw BadSite(row);
            }
            else if (year is null)
            {
                throw BadYear(row);
            }
            else if (year >= since)
            {
                kept.Add(new SiteRow(row, year.Value, isMissing ? null : Checked(row, count)));
            }
            else if (!layout.IsFromWideTable)
            {
                // A wide table's rows all stay, and lose only their early columns.
                leftOut.Add(table.RowNumbers[row], $"from before {since}, as --since asks");
            }
        }

        leftOut.Report(warnings);
        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Checked(int row, double count)
    {
        if (count is >= 0 and <= Limits.Count && double.IsInteger(count))
        {
            return (int)count;
        }

        if (CountCells.Explain(layout.Count[row]) is { } explanation)
        {
            throw layout.Table.Error(row, layout.Count, explanation);
        }

        var fault = count switch
        {
            < 0 => "is not a count: it is negative. Leave the cell empty if the year is unknown.",
            > Limits.Count => $"is over the limit of {Limits.Count:N0} crashes at one site in a year. "
                + "If it is a code for unknown, leave the cell empty.",
            > 0 => "is not a count: it is not a whole number. "
                + "Give crashes per year, not rates or averages; --exposure takes traffic or length into account.",
            _ => "is not a count. Leave the cell empty if the year is unknown.",
        };
        throw layout.Table.Error(row, layout.Count, $"{Words.Quote(layout.Count[row])} {fault}");
    }

    private InputException BadSite(int row)
    {
        var isEmpty = layout.Site[row].Length == 0;
        var problem = isEmpty
            ? "the site is empty. Fill it in on every row, or remove the row if it is a total."
            : $"the site's name is over the limit of {Limits.SiteCharacters} characters. "
                + "Choose another column with --site.";
        return layout.Table.Error(row, layout.Site, problem);
    }

    private InputException BadYear(int row)
    {
        var problem = $"{Words.Quote(layout.Year[row])} is not a year. Write it with four digits, such as 2019.";
        return layout.Table.Error(row, layout.Year, problem);
    }
}
