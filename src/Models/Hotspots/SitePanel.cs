namespace RoadRisk.Models.Hotspots;

/// <summary>
/// Crash counts on a grid of sites by consecutive years. The grid runs on into the years to forecast.
/// </summary>
/// <param name="Sites">In ordinal order, so that no sum depends on the order of the user's rows.</param>
/// <param name="Counts">A value per cell, null where it is unknown. A site's years are adjacent.</param>
internal sealed record SitePanel(string[] Sites, int FirstYear, int Years, int?[] Counts)
{
    public int Cell(int site, int year) => site * Years + year - FirstYear;

    public int SiteOf(int cell) => cell / Years;

    public int YearOf(int cell) => FirstYear + cell % Years;

    /// <summary>The cells that have a count, in years up to and including <paramref name="origin"/>.</summary>
    public int[] CountedCells(int origin)
    {
        var cells = new List<int>();
        for (var cell = 0; cell < Counts.Length; cell++)
        {
            if (Counts[cell] is not null && YearOf(cell) <= origin)
            {
                cells.Add(cell);
            }
        }

        return [.. cells];
    }

    /// <summary>All that a forecast from <paramref name="origin"/> may know of a site.</summary>
    /// <param name="expected">The APM's mean for each cell.</param>
    public SiteHistory History(int site, double[] expected, int origin, int horizon)
    {
        var start = Cell(site, FirstYear);
        var endOfPast = Cell(site, origin) + 1;
        var endOfForecast = endOfPast + horizon;
        return new SiteHistory(Sites[site], Counts[start..endOfPast], expected[start..endOfForecast]);
    }
}
