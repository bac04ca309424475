using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>
/// Turns a table's further columns into the design of the APM: the user's own expected counts, or covariates and
/// perhaps an exposure.
/// </summary>
internal sealed class DesignBuilder(
    SiteGrid grid,
    NumberReader numbers,
    SiteOptions options,
    ICollection<string> choices,
    ICollection<string> warnings
)
{
    private readonly SiteLayout layout = grid.Layout;
    private readonly Table table = grid.Layout.Table;
    private readonly SitePanel panel = grid.Panel;

    /// <summary>Where the offset is zero, this also makes the grid's count unknown.</summary>
    /// <returns>The design, and the covariate behind each of its terms.</returns>
    public (ApmDesign Design, List<CovariateTerm> Covariates) Build()
    {
        var (expected, exposure) = FindOffsetColumns();
        var offsetColumn = expected ?? exposure;
        var offset = offsetColumn is null ? null : ReadOffset(offsetColumn);

        var fitted = panel.CountedCells(grid.Origin);
        CountChecks.Run(grid, fitted, needsCrashes: expected is null || options.Dispersion is null, warnings);

        if (expected is not null)
        {
            choices.Add($"Used the expected counts in the column {expected.Name}, and fitted no APM.");
            WarnOfCarriedForecast(expected);
            return (new ApmDesign(Terms: [], offset, OffsetOnly: true, options.Dispersion), []);
        }

        if (exposure is not null)
        {
            choices.Add($"Crashes are taken as proportional to the exposure in the column {exposure.Name}.");
        }

        var formula = options.Covariates;
        var covariates = formula is null ? PickCovariates(fitted, exposure) : ReadCovariates(formula, fitted);
        Term[] terms = [.. covariates.Select(used => used.Term)];
        return (new ApmDesign(terms, offset, Dispersion: options.Dispersion, Prune: formula is null), covariates);
    }

    /// <summary>Usual names are looked for only if the user has said nothing about the model's columns.</summary>
    private (Column? Expected, Column? Exposure) FindOffsetColumns()
    {
        if (options is { Covariates: null, Exposure: null, Expected: null })
        {
            var usual = Array.Find(table.Columns, IsCalledExpected);
            return (Expected: usual, Exposure: usual is null ? table.Find("exposure") : null);
        }

        var expected = options.Expected is null ? null : table.Named(options.Expected, "--expected");
        var exposure = options.Exposure is null ? null : table.Named(options.Exposure, "--exposure");
        return (expected, exposure);
    }

    private bool IsCalledExpected(Column column) => UsualNames.Expected.Contains(column.Key) && column != layout.Count;

    /// <summary>
    /// A year with no exposure says nothing about a site, so it leaves the fit; it cannot have had a crash.
    /// </summary>
    private Regressor ReadOffset(Column column)
    {
        var fitted = panel.CountedCells(grid.Origin);
        var covariate = new Covariate(grid, fitted, column, numbers);
        covariate.RequireReadable();
        var offset = covariate.ToOffset();

        var closedCells = Array.FindAll(fitted, cell => covariate[cell] == 0);
        foreach (var cell in closedCells)
        {
            if (panel.Counts[cell] != 0)
            {
                var problem =
                    $"it is 0, which allows no crashes, but the site had {panel.Counts[cell]} in {panel.YearOf(cell)}. "
                    + $"Correct it, or use --covariates \"log1p({column.Name})\" instead.";
                throw covariate.Error(cell, problem);
            }

            panel.Counts[cell] = null;
        }

        if (closedCells.Length > 0)
        {
            var closed = Words.Count(closedCells.Length, "site-year");
            warnings.Add($"{table.File}, column {column.Name}: left out {closed} where it is 0.");
        }

        foreach (var warning in covariate.Warnings(term: null))
        {
            warnings.Add(warning);
        }

        return offset;
    }

    private void WarnOfCarriedForecast(Column expected)
    {
        var forecastYears = Enumerable.Range(grid.Origin + 1, options.Horizon);
        var sites = Enumerable.Range(0, panel.Sites.Length);
        var carried = sites.Count(site => forecastYears.Any(year => LacksValue(site, year)));
        if (carried > 0)
        {
            warnings.Add(
                $"{table.File}, column {expected.Name}: no value for the forecast years at "
                    + $"{Words.Count(carried, "site")}, so the latest one was carried forward. "
                    + "To give your own, add rows for those years with the count empty."
            );
        }

        bool LacksValue(int site, int year)
        {
            var row = grid.Rows[panel.Cell(site, year)];
            return row == SiteGrid.NoRow || NumberSpelling.IsMissing(expected[row]);
        }
    }

    private List<CovariateTerm> PickCovariates(int[] fitted, Column? exposure)
    {
        var spare = table.Columns.Except([layout.Site, layout.Year, layout.Count, exposure]).OfType<Column>();
        var picker = new CovariatePicker(grid, fitted, numbers);
        var totals = SiteTotals.Among([.. spare], layout);
        TotalColumns.Record(table, totals, "made from the counts, and so no covariates");
        picker.Skipped.AddRange(totals.Select(total => $"{total.Name} (a total, mean or part of the counts)"));

        var picked = picker.Pick(spare.Except(totals));
        if (picker.Skipped.Count > 0)
        {
            choices.Add($"Did not consider as covariates: {Words.List(picker.Skipped)}.");
        }

        return picked;
    }

    private List<CovariateTerm> ReadCovariates(string formula, int[] fitted)
    {
        var limit = Math.Min(Limits.Regressors, Limits.DesignCells / fitted.Length);
        var covariates = new List<CovariateTerm>();
        var regressors = 0;
        foreach (var (column, transform) in CovariateFormula.Parse(formula, table, layout.Count, layout.Year))
        {
            var covariate = new Covariate(grid, fitted, column, numbers, asText: transform == Transform.Factor);
            covariate.RequireReadable();
            var term = covariate.ToTerm(transform);
            covariates.Add(new CovariateTerm(covariate, term));

            regressors += term.Regressors.Length;
            if (regressors > limit)
            {
                throw table.Error(
                    $"--covariates needs more than the limit of {limit} coefficients for "
                        + $"{Words.Count(fitted.Length, "count")}. Use fewer terms or levels."
                );
            }
        }

        return covariates;
    }
}
