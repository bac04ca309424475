using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>Tells a table of sites' yearly counts from crash records that give only the year.</summary>
internal static class SiteYears
{
    /// <summary>The share of all sites and years that such a table has a row for.</summary>
    private const double LeastComplete = 0.8;

    /// <summary>With fewer, any small code may happen to appear once a year.</summary>
    private const int FewestSites = 5;

    /// <summary>The first rows may all be of one year, and then only a name shows that they are sites.</summary>
    private static readonly string[] SiteNames = ["site", "siteid", "sitename"];

    public static bool AreRowsOf(Table table, Column year)
    {
        var years = year.Values.Length - 1;
        bool IsSite(Column column)
        {
            var sites = column.Values.Length - 1;
            var isPanel = years > 1 && sites >= FewestSites && table.RowCount >= LeastComplete * sites * years;
            var mayBeSite = isPanel || SiteNames.Contains(column.Key);
            return mayBeSite && column.Codes.Zip(year.Codes).Distinct().Count() == table.RowCount;
        }

        return table.Columns.Any(IsSite);
    }
}
