using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Hotspots;

/// <summary>Looks for counts that are valid one by one, but would mislead together.</summary>
internal static class CountChecks
{
    public static void Run(SiteGrid grid, int[] fitted, bool needsCrashes, ICollection<string> warnings)
    {
        var (table, panel) = (grid.Layout.Table, grid.Panel);
        var span = Words.Years(panel.FirstYear, grid.Origin);
        if (fitted.Length == 0 || (needsCrashes && fitted.All(cell => panel.Counts[cell] == 0)))
        {
            throw new InputException(
                $"{table.File}, column {grid.Layout.Count.Name}: every count in {span} is zero, so nothing tells one site from another. Check that --count names the crashes, or add years or less severe crashes.");
        }

        var unknown = panel.Sites.Length * (grid.Origin - panel.FirstYear + 1) - fitted.Length;
        if (unknown > 0)
        {
            var hint = fitted.Any(cell => panel.Counts[cell] == 0) ? "" : " No count is zero, which suggests that they do.";
            warnings.Add($"{table.File}: no count for {Words.Count(unknown, "site-year")} of {span}, taken as unknown. If they mean no crashes, give --missing-as-zero.{hint}");
        }

        var counted = fitted.Select(panel.SiteOf).ToHashSet();
        if (counted.Count < panel.Sites.Length)
        {
            var others = panel.Sites.Where((_, site) => !counted.Contains(site));
            warnings.Add($"{table.File}: no count at all in {span} for {Words.Count(panel.Sites.Length - counted.Count, "site")} ({Words.List(others, 5)}), forecast from the covariates alone.");
        }

        WarnOfPartYear(grid, table, warnings);
    }

    /// <summary>A year that is still being recorded looks like a sudden fall, which the forecast would continue.</summary>
    private static void WarnOfPartYear(SiteGrid grid, Table table, ICollection<string> warnings)
    {
        var (panel, origin) = (grid.Panel, grid.Origin);
        double before = 0, last = 0;
        for (var site = 0; origin > panel.FirstYear && site < panel.Sites.Length; site++)
        {
            if (panel.Counts[panel.Cell(site, origin - 1)] is { } earlier && panel.Counts[panel.Cell(site, origin)] is { } later)
            {
                (before, last) = (before + earlier, last + later);
            }
        }

        if (last < 0.7 * before && before - last > 4 * Math.Sqrt(before + last))
        {
            warnings.Add($"{table.File}: {origin} has {last:N0} crashes where {origin - 1} had {before:N0}. If {origin} is incomplete the forecasts will be too low; leave it out with --until {origin - 1}.");
        }
    }
}
