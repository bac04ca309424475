using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>Looks for counts that are valid one by one, but would mislead together.</summary>
internal static class CountChecks
{
    /// <summary>A last year with less than this share of the year before's crashes may be unfinished.</summary>
    private const double PartYearShare = 0.7;

    /// <summary>The fall must also pass this many Poisson standard deviations, since small totals swing.</summary>
    private const double PartYearSds = 4;

    /// <param name="fitted">The cells that have a count, up to the origin.</param>
    /// <param name="needsCrashes">Something is to be estimated from the counts, so they cannot all be zero.</param>
    public static void Run(SiteGrid grid, int[] fitted, bool needsCrashes, ICollection<string> warnings)
    {
        if (fitted.Length == 0 || (needsCrashes && fitted.All(cell => grid.Panel.Counts[cell] == 0)))
        {
            throw new InputException(
                $"{grid.Layout.Table.File}, column {grid.Layout.Count.Name}: every count in {FittedYears(grid)} "
                    + "is zero, so nothing tells one site from another. "
                    + "Check that --count names the crashes, or add years or less severe crashes."
            );
        }

        WarnOfUnknownCounts(grid, fitted, warnings);
        WarnOfUncountedSites(grid, fitted, warnings);
        WarnOfPartYear(grid, warnings);
    }

    private static string FittedYears(SiteGrid grid) => Words.Years(grid.Panel.FirstYear, grid.Origin);

    /// <summary>An export that lists only the years with crashes has gaps where it means zeros.</summary>
    private static void WarnOfUnknownCounts(SiteGrid grid, int[] fitted, ICollection<string> warnings)
    {
        var panel = grid.Panel;
        var years = grid.Origin - panel.FirstYear + 1;
        var unknown = panel.Sites.Length * years - fitted.Length;
        if (unknown <= 0)
        {
            return;
        }

        var hasZeros = fitted.Any(cell => panel.Counts[cell] == 0);
        var hint = hasZeros ? "" : " No count is zero, which suggests that they do.";
        warnings.Add(
            $"{grid.Layout.Table.File}: no count for {Words.Count(unknown, "site-year")} of {FittedYears(grid)}, "
                + $"taken as unknown. If they mean no crashes, give --missing-as-zero.{hint}"
        );
    }

    private static void WarnOfUncountedSites(SiteGrid grid, int[] fitted, ICollection<string> warnings)
    {
        var counted = fitted.Select(grid.Panel.SiteOf).ToHashSet();
        var uncounted = grid.Panel.Sites.Where((_, site) => !counted.Contains(site)).ToArray();
        if (uncounted.Length > 0)
        {
            var sites = $"{Words.Count(uncounted.Length, "site")} ({Words.List(uncounted, atMost: 5)})";
            warnings.Add(
                $"{grid.Layout.Table.File}: no count at all in {FittedYears(grid)} for {sites}, "
                    + "forecast from the covariates alone."
            );
        }
    }

    /// <summary>
    /// A year that is still being recorded looks like a sudden fall, which the forecast would continue.
    /// </summary>
    private static void WarnOfPartYear(SiteGrid grid, ICollection<string> warnings)
    {
        var panel = grid.Panel;
        var lastYear = grid.Origin;
        var yearBefore = lastYear - 1;
        if (yearBefore < panel.FirstYear)
        {
            return;
        }

        // Only the sites with a count in both years are compared.
        double totalBefore = 0;
        double totalLast = 0;
        for (var site = 0; site < panel.Sites.Length; site++)
        {
            var before = panel.Counts[panel.Cell(site, yearBefore)];
            var last = panel.Counts[panel.Cell(site, lastYear)];
            if (before is not null && last is not null)
            {
                totalBefore += before.Value;
                totalLast += last.Value;
            }
        }

        var isSteep = totalLast < PartYearShare * totalBefore;
        var isBeyondChance = totalBefore - totalLast > PartYearSds * Math.Sqrt(totalBefore + totalLast);
        if (isSteep && isBeyondChance)
        {
            warnings.Add(
                $"{grid.Layout.Table.File}: {lastYear} has {totalLast:N0} crashes where {yearBefore} had "
                    + $"{totalBefore:N0}. If {lastYear} is incomplete the forecasts will be too low; "
                    + $"leave it out with --until {yearBefore}."
            );
        }
    }
}
