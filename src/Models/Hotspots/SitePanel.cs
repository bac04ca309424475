namespace RoadRisk.Models.Hotspots;

/// <summary>Crash counts on a grid of sites by consecutive years. The grid runs on into the years to forecast.</summary>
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

    /// <summary>All that a forecast from <paramref name="origin"/> may know of a site. <paramref name="expected"/> has a value per cell.</summary>
    public SiteHistory History(int site, double[] expected, int origin, int horizon) => new(
        Sites[site], Counts[Cell(site, FirstYear)..(Cell(site, origin) + 1)], expected[Cell(site, FirstYear)..(Cell(site, origin + horizon) + 1)]);
}

/// <param name="Counts">Consecutive years that end at the origin, where time is 0. Null where unknown.</param>
/// <param name="Expected">The APM's mean, above zero, for those years and for each year to forecast.</param>
internal sealed record SiteHistory(string Id, int?[] Counts, double[] Expected)
{
    public int Origin() => Counts.Length - 1;

    public int Horizon() => Expected.Length - Counts.Length;
}

/// <summary>One column of the APM's design. Values are held once and referred to by code, since most repeat.</summary>
/// <param name="Codes">For each cell of the panel, an index into <paramref name="Values"/>.</param>
internal sealed record Regressor(string Name, int[] Codes, double[] Values)
{
    public double this[int cell] => Values[Codes[cell]];
}

/// <summary>A covariate as the user names it: one regressor, or one for each level of a factor after the first.</summary>
/// <param name="BendOf">The term whose slope this one changes, above some value.</param>
internal sealed record Term(string Name, Regressor[] Regressors, string? BendOf = null);
