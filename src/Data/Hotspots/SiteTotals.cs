using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Hotspots;

/// <summary>Finds the columns that are made from the counts, and so would give a forecast its own answer.</summary>
internal sealed class SiteTotals
{
    /// <summary>Far more sites than it takes to rule out chance.</summary>
    private const int SampleSites = 200;

    /// <summary>A few totals may be stale or mistyped, and the column is a total still.</summary>
    private const double LeastShareMatching = 0.9;

    /// <summary>
    /// Each site's count is evidence only if it is this large, since a flag may match counts of 0 and 1.
    /// </summary>
    private const int SmallestTellingSum = 2;

    private const int FewestTellingSites = 5;

    /// <summary>A constant, or a column of a few codes, may sit near the mean of small counts.</summary>
    private const int FewestDistinctValues = 4;

    private readonly int years;

    /// <summary>Each sampled site's last row, and its counts by year, with NaN where they are unknown.</summary>
    private readonly List<(int Row, double[] Counts)> sites = [];

    private SiteTotals(SiteLayout layout)
    {
        var periods = Periods.OfYears(layout.Year);
        years = periods.Count;

        var counts = Array.ConvertAll(layout.Count.Values, TotalColumns.Number);
        var rows = Enumerable
            .Range(0, layout.Table.RowCount)
            .Where(row => periods[row] != Periods.None)
            .Where(row => !double.IsNaN(CountAt(row)));
        var withCrashes = rows.Where(row => CountAt(row) > 0).Select(row => layout.Site.Codes[row]);
        var sampled = withCrashes.Distinct().Take(SampleSites).ToHashSet();
        foreach (
            var site in rows.Where(row => sampled.Contains(layout.Site.Codes[row]))
                .GroupBy(row => layout.Site.Codes[row])
        )
        {
            var byYear = Enumerable.Repeat(double.NaN, years).ToArray();
            foreach (var row in site)
            {
                byYear[periods[row]] = CountAt(row);
            }

            sites.Add((site.MaxBy(row => periods[row]), byYear));
        }

        double CountAt(int row) => counts[layout.Count.Codes[row]];
    }

    /// <summary>
    /// Those that are each site's sum or mean over some run of years, and those that are in one sum with the count.
    /// </summary>
    public static Column[] Among(Column[] columns, SiteLayout layout)
    {
        if (columns.Length == 0)
        {
            return [];
        }

        var overYears = columns.Where(new SiteTotals(layout).IsOverYears);
        return [.. overYears.Union(TotalColumns.TiedTo(layout.Count, columns))];
    }

    private bool IsOverYears(Column column)
    {
        double[] values = [.. sites.Select(site => TotalColumns.Number(column[site.Row]))];
        if (years > Limits.Years || values.Where(double.IsFinite).Distinct().Count() < FewestDistinctValues)
        {
            return false;
        }

        for (var first = 0; first < years; first++)
        {
            for (var end = first + 2; end <= years; end++)
            {
                if (Matches(values, first..end))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private bool Matches(double[] values, Range span)
    {
        var telling = 0;
        var sums = 0;
        var means = 0;
        foreach (var (value, site) in values.Zip(sites))
        {
            var known = Array.FindAll(site.Counts[span], double.IsFinite);
            var sum = known.Sum();
            if (sum >= SmallestTellingSum && double.IsFinite(value))
            {
                telling++;
                sums += Sums.AreEqual(value, sum) ? 1 : 0;
                means += Sums.IsRounded(value, sum / known.Length) ? 1 : 0;
            }
        }

        return telling >= FewestTellingSites && Math.Max(sums, means) >= LeastShareMatching * telling;
    }
}
