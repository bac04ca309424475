using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>A user's table of sites, read and checked, in the form that the hotspot model takes.</summary>
internal sealed class SiteInput
{
    private readonly SiteGrid grid;
    private readonly NumberReader numbers;
    private readonly List<string> warnings = [], choices = [];
    private List<(Covariate Covariate, Term Term)> covariates = [];

    /// <exception cref="InputException">The file cannot be used as it is.</exception>
    public SiteInput(string file, byte[] bytes, SiteOptions options)
    {
        var layout = SiteLayout.Read(file, bytes, options, warnings);
        if (layout.Site == layout.Year || layout.Site == layout.Count || layout.Year == layout.Count)
        {
            throw layout.Table.Error("the site, the year and the count must be three different columns. Check --site, --year and --count.");
        }

        numbers = new NumberReader(layout.Table, options.Table.Decimal, warnings);
        grid = SiteGrid.Of(layout, numbers, options, warnings);
        choices.Add(layout.Count.Sources is null
            ? $"Sites are in the column {Words.Quote(layout.Site.Name)}, years in {Words.Quote(layout.Year.Name)}, and crashes in {Words.Quote(layout.Count.Name)}."
            : $"Sites are in the column {Words.Quote(layout.Site.Name)}, and crashes in {layout.Count.Name}.");
        Design = BuildDesign(options);
    }

    public SitePanel Panel => grid.Panel;

    /// <summary>The last year that is fitted.</summary>
    public int Origin => grid.Origin;

    /// <summary>The last year with any count, fitted or not.</summary>
    public int LastCountedYear => grid.LastCountedYear;

    public ApmDesign Design { get; }

    /// <summary>Whether the file has columns for sites, years and counts, and about a row for each site and year.</summary>
    public static bool IsRecognised(string file, byte[] bytes, SiteOptions options) => InputException.IsAvoidedBy(() =>
    {
        var layout = SiteLayout.Read(file, bytes, options with { Table = options.Table with { HeadOnly = true } }, []);
        var years = Array.ConvertAll(layout.Year.Values, YearSpelling.Of);
        if (layout.Site.Codes.Zip(layout.Year.Codes, (site, year) => (site, years[year])).Distinct().Count() < 0.6 * layout.Table.RowCount || TimeColumn.Find(layout.Table, null, "") is { Column.Values.Length: > 3 } time && time.Spellings.Length > 2 * years.Distinct().Count())
        {
            throw layout.Table.Error("it is not yearly.");
        }
    });

    /// <summary>Each site's name, where the table has one beside its id.</summary>
    public string[]? Names() => grid.Layout.Table.Usual(["name", "sitename", "description", "location", "roadname"]).FirstOrDefault(column => column != grid.Layout.Site) is { } names
        ? [.. LastRows().Select(row => row < 0 ? "" : names[row])]
        : null;

    /// <summary>Each site's position, where the table has them in degrees.</summary>
    public Place?[]? Places()
    {
        var table = grid.Layout.Table;
        if (PositionColumns.Find(table).FirstOrDefault(pair => pair.North != grid.Layout.Count) is not var (east, north))
        {
            return null;
        }

        var (xs, ys) = (PositionColumns.Numbers(table, east, null), PositionColumns.Numbers(table, north, null));
        Place?[] places = [.. LastRows().Select(row => row < 0 || ys[north.Codes[row]] == 0 ? null : Crs.Wgs84.ToPlace(xs[east.Codes[row]], ys[north.Codes[row]]))];
        return Array.Exists(places, place => place is not null) ? places : null;
    }

    /// <summary>What was decided for the user, and what they should know about their file, given the APM that was fitted to it.</summary>
    public (List<string> Choices, List<string> Warnings) Describe(ApmFit apm)
    {
        var table = grid.Layout.Table;
        var (allChoices, allWarnings) = (choices.ToList(), warnings.ToList());
        allWarnings.AddRange(covariates.Where(used => apm.Terms.Contains(used.Term.Name)).SelectMany(used => used.Covariate.Warnings(used.Term)).Distinct());
        if (Design.Prune)
        {
            string[] dropped = [.. apm.Pruned.Select(term => $"{term} (adds too little)"), .. apm.Aliases.Select(alias => $"{alias.Regressor} (repeats {Words.List(alias.Others.DefaultIfEmpty("a constant"))})")];
            allChoices.Add((apm.Terms.Length > 0 ? $"Chose the covariates {Words.List(apm.Terms, 40)}." : "Found no covariate to use, so every site starts from the same expected count.")
                + (dropped.Length > 0 ? $" Tried and dropped {Words.List(dropped)}." : "") + " Name your own with --covariates.");
        }
        else
        {
            allWarnings.AddRange(covariates.Where(used => used.Term.Regressors.Length == 0).Select(used => $"{table.File}: left {used.Term.Name} out of the APM, because it never varies."));
            allWarnings.AddRange(apm.Aliases.Select(alias => $"{table.File}: left {alias.Regressor} out of the APM, because it "
                + (alias.Others.Length == 0 ? "never varies." : $"is collinear with {Words.List(alias.Others)}. The forecasts lose nothing by that.")));
        }

        if (apm.Unbounded.Length > 0)
        {
            allWarnings.Add($"{table.File}: the APM has no finite estimate for {Words.List(apm.Unbounded)}, because some kind of site has no crashes at all{RowOfUnboundedKind(apm)}. "
                + "A weak prior keeps those sites' forecasts small but above zero. Merge rare levels to avoid this.");
        }

        return (allChoices, allWarnings);
    }

    /// <summary>Points to the count that the APM explains worst, which is the usual cause.</summary>
    public InputException NotConverged(ApmFit apm)
    {
        var worst = Panel.CountedCells(Origin).Where(cell => grid.Rows[cell] >= 0)
            .MaxBy(cell => Math.Abs(Math.Log((Panel.Counts[cell].GetValueOrDefault() + 1) / (apm.Expected[cell] + 1))));
        return grid.Layout.Table.Error(grid.Rows[worst], grid.Layout.Count,
            $"the APM's fit does not converge, and this count of {Panel.Counts[worst]} is the furthest from it. Check the row for a wrong value, or give fewer --covariates, with log or log1p on those that span a wide range.");
    }

    private IEnumerable<int> LastRows() => grid.Rows.Chunk(Panel.Years).Select(rows => rows.LastOrDefault(row => row >= 0, -1));

    private string RowOfUnboundedKind(ApmFit apm)
    {
        var cell = Panel.CountedCells(Origin).Where(cell => Panel.Counts[cell] == 0 && grid.Rows[cell] >= 0).OrderBy(cell => apm.Expected[cell]).FirstOrDefault(-1);
        return cell < 0 ? "" : $" (see row {grid.Layout.Table.RowNumbers[grid.Rows[cell]]})";
    }

    private ApmDesign BuildDesign(SiteOptions options)
    {
        var table = grid.Layout.Table;
        var unasked = options is { Covariates: null, Exposure: null, Expected: null };
        var expected = options.Expected is not null ? table.Named(options.Expected, "--expected")
            : unasked ? Array.Find(table.Columns, column => UsualNames.Expected.Contains(column.Key) && column != grid.Layout.Count) : null;
        var exposure = options.Exposure is not null ? table.Named(options.Exposure, "--exposure") : unasked && expected is null ? table.Find("exposure") : null;

        var offset = (expected ?? exposure) is { } source ? ReadOffset(source) : null;
        var fitted = Panel.CountedCells(Origin);
        CountChecks.Run(grid, fitted, needsCrashes: expected is null || options.Dispersion is null, warnings);
        if (expected is not null)
        {
            choices.Add($"Used the expected counts in the column {expected.Name}, and fitted no APM.");
            WarnOfCarriedForecast(expected, options.Horizon);
            return new ApmDesign([], offset, OffsetOnly: true, options.Dispersion);
        }

        if (exposure is not null)
        {
            choices.Add($"Crashes are taken as proportional to the exposure in the column {exposure.Name}.");
        }

        covariates = options.Covariates is null ? Pick(fitted, exposure) : Named(options.Covariates, fitted);
        return new ApmDesign([.. covariates.Select(used => used.Term)], offset, Dispersion: options.Dispersion, Prune: options.Covariates is null);
    }

    private List<(Covariate, Term)> Pick(int[] fitted, Column? exposure)
    {
        var layout = grid.Layout;
        var picker = new CovariatePicker(grid, fitted, numbers);
        var picked = picker.Pick(layout.Table.Columns.Except([layout.Site, layout.Year, layout.Count, exposure]).OfType<Column>());
        if (picker.Skipped.Count > 0)
        {
            choices.Add($"Did not consider as covariates: {Words.List(picker.Skipped)}.");
        }

        return picked;
    }

    private List<(Covariate, Term)> Named(string formula, int[] fitted)
    {
        var (named, regressors) = (new List<(Covariate, Term)>(), 0);
        foreach (var (column, transform) in CovariateFormula.Parse(formula, grid.Layout.Table, grid.Layout.Count, grid.Layout.Year))
        {
            var covariate = new Covariate(grid, fitted, column, numbers, asText: transform == Transform.Factor).Strictly();
            var term = covariate.ToTerm(transform);
            named.Add((covariate, term));
            if ((regressors += term.Regressors.Length) > Limits.Regressors || (long)regressors * fitted.Length > Limits.DesignCells)
            {
                throw grid.Layout.Table.Error($"--covariates needs more than the limit of {Math.Min(Limits.Regressors, Limits.DesignCells / fitted.Length)} coefficients for {Words.Count(fitted.Length, "count")}. Use fewer terms or levels.");
            }
        }

        return named;
    }

    /// <summary>A year with no exposure says nothing about a site, so it leaves the fit; it cannot have had a crash.</summary>
    private Regressor ReadOffset(Column column)
    {
        var fitted = Panel.CountedCells(Origin);
        var covariate = new Covariate(grid, fitted, column, numbers).Strictly();
        var offset = covariate.ToOffset();
        int[] closed = [.. fitted.Where(cell => covariate[cell] == 0)];
        foreach (var cell in closed)
        {
            Panel.Counts[cell] = Panel.Counts[cell] == 0 ? null : throw covariate.Error(cell,
                $"it is 0, which allows no crashes, but the site had {Panel.Counts[cell]} in {Panel.YearOf(cell)}. Correct it, or use --covariates \"log1p({column.Name})\" instead.");
        }

        if (closed.Length > 0)
        {
            warnings.Add($"{grid.Layout.Table.File}, column {column.Name}: left out {Words.Count(closed.Length, "site-year")} where it is 0.");
        }

        warnings.AddRange(covariate.Warnings(null));
        return offset;
    }

    private void WarnOfCarriedForecast(Column expected, int horizon)
    {
        var carried = Enumerable.Range(0, Panel.Sites.Length).Count(site =>
            Enumerable.Range(Origin + 1, horizon).Any(year => grid.Rows[Panel.Cell(site, year)] is var row && (row < 0 || NumberSpelling.IsMissing(expected[row]))));
        if (carried > 0)
        {
            warnings.Add($"{grid.Layout.Table.File}, column {expected.Name}: no value for the forecast years at {Words.Count(carried, "site")}, so the latest one was carried forward. To give your own, add rows for those years with the count empty.");
        }
    }
}
