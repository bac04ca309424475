using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Hotspots;

namespace RoadRisk.Data.Hotspots;

/// <summary>A user's table of sites, read and checked, in the form that the hotspot model takes.</summary>
internal sealed class SiteInput
{
    /// <summary>In a yearly table, at least this share of the rows are the first of their site and year.</summary>
    private const double LeastUniqueness = 0.6;

    /// <summary>A time column with more distinct values than this for each year is finer than yearly.</summary>
    private const int MostTimesPerYear = 2;

    /// <summary>A time column with no more distinct values, the empty text included, is too short to judge.</summary>
    private const int TooFewTimesToJudge = 3;

    /// <summary>Best first.</summary>
    private static readonly string[] NameColumns = ["name", "sitename", "description", "location", "roadname"];

    private readonly SiteGrid grid;
    private readonly List<CovariateTerm> covariates;
    private readonly List<string> choices = [];
    private readonly List<string> warnings = [];

    /// <exception cref="InputException">The file cannot be used as it is.</exception>
    public SiteInput(string file, byte[] bytes, SiteOptions options)
    {
        var layout = SiteLayout.Read(file, bytes, options, warnings);
        RequireThreeColumns(layout);

        var numbers = new NumberReader(layout.Table, options.Table.Decimal, warnings);
        grid = SiteGrid.Of(layout, numbers, options, warnings);
        choices.Add(DescribeColumns(layout));

        (Design, covariates) = new DesignBuilder(grid, numbers, options, choices, warnings).Build();
    }

    public SitePanel Panel => grid.Panel;

    /// <summary>The last year that is fitted.</summary>
    public int Origin => grid.Origin;

    /// <summary>The last year with any count, fitted or not.</summary>
    public int LastCountedYear => grid.LastCountedYear;

    public ApmDesign Design { get; }

    /// <summary>What reading alone decided. <see cref="Describe"/> adds what the APM has to say.</summary>
    public IReadOnlyList<string> Choices => choices;

    public IReadOnlyList<string> Warnings => warnings;

    private Table Table => grid.Layout.Table;

    /// <summary>
    /// Whether the file has columns for sites, years and counts, and about a row for each site and year.
    /// </summary>
    public static bool IsRecognised(string file, byte[] bytes, SiteOptions options)
    {
        var headOnly = options with { Table = options.Table with { HeadOnly = true } };
        return Recognition.Passes(() => IsYearly(SiteLayout.Read(file, bytes, headOnly, warnings: [])));
    }

    /// <summary>Each site's name, where the table has one beside its id.</summary>
    public string[]? Names()
    {
        var names = Array.Find(Table.Usual(NameColumns), column => column != grid.Layout.Site);
        if (names is null)
        {
            return null;
        }

        return [.. LastRowOfEachSite().Select(row => row == SiteGrid.NoRow ? "" : names[row])];
    }

    /// <summary>Each site's position, where the table has them in degrees.</summary>
    public Place?[]? Places()
    {
        // A column called y may be the count.
        var position = PositionColumns.Find(Table).FirstOrDefault(pair => pair.North != grid.Layout.Count);
        if (position is null)
        {
            return null;
        }

        var longitudes = PositionColumns.Numbers(Table, position.East, chosen: null);
        var latitudes = PositionColumns.Numbers(Table, position.North, chosen: null);
        Place?[] places = [.. LastRowOfEachSite().Select(PlaceIn)];
        return Array.Exists(places, place => place is not null) ? places : null;

        Place? PlaceIn(int row)
        {
            if (row == SiteGrid.NoRow)
            {
                return null;
            }

            // Zero is a common way to write an unknown position.
            var longitude = longitudes[position.East.Codes[row]];
            var latitude = latitudes[position.North.Codes[row]];
            return latitude == 0 ? null : Crs.Wgs84.ToPlace(longitude, latitude);
        }
    }

    /// <summary>
    /// What was decided for the user, and what they should know about their file, given the APM that was fitted to it.
    /// </summary>
    public (List<string> Choices, List<string> Warnings) Describe(ApmFit apm)
    {
        var inModel = covariates.Where(used => apm.Terms.Contains(used.Term.Name));
        var gapWarnings = inModel.SelectMany(used => used.Covariate.Warnings(used.Term)).Distinct();
        List<string> allChoices = [.. choices];
        List<string> allWarnings = [.. warnings, .. gapWarnings];

        if (Design.Prune)
        {
            allChoices.Add(DescribePickedCovariates(apm));
        }
        else
        {
            allWarnings.AddRange(WarningsOfLeftOutTerms(apm));
        }

        if (apm.Unbounded.Length > 0)
        {
            allWarnings.Add(WarningOfUnboundedTerms(apm));
        }

        return (allChoices, allWarnings);
    }

    /// <summary>Points to the count that the APM explains worst, which is the usual cause.</summary>
    public InputException NotConverged(ApmFit apm)
    {
        var worst = FittedCellsWithRow().MaxBy(Misfit);
        var problem =
            $"the APM's fit does not converge, and this count of {Panel.Counts[worst]} is the furthest from it. "
            + "Check the row for a wrong value, or give fewer --covariates, "
            + "with log or log1p on those that span a wide range.";
        return Table.Error(grid.Rows[worst], grid.Layout.Count, problem);

        double Misfit(int cell)
        {
            var ratio = (Panel.Counts[cell].GetValueOrDefault() + 1) / (apm.Expected[cell] + 1);
            return Math.Abs(Math.Log(ratio));
        }
    }

    private static void RequireThreeColumns(SiteLayout layout)
    {
        if (layout.Site == layout.Year || layout.Site == layout.Count || layout.Year == layout.Count)
        {
            throw layout.Table.Error(
                "the site, the year and the count must be three different columns. Check --site, --year and --count."
            );
        }
    }

    /// <summary>
    /// A row for each place and year, with a column for each month, is for zones unless it says "site".
    /// </summary>
    private static bool IsGridOfZones(SiteLayout layout)
    {
        var months = layout.Table.Columns.Count(column => MonthNames.Of(column.Key) is not null);
        return months >= MonthGrid.MonthsInYear && !UsualNames.Site.Contains(layout.Site.Key);
    }

    private static bool IsYearly(SiteLayout layout)
    {
        if (MonthGrid.NamesMonths(layout.Site) || IsGridOfZones(layout))
        {
            return false;
        }

        var years = Array.ConvertAll(layout.Year.Values, YearSpelling.Of);
        var siteYears = layout.Site.Codes.Zip(layout.Year.Codes, (site, year) => (site, years[year]));
        if (siteYears.Distinct().Count() < LeastUniqueness * layout.Table.RowCount)
        {
            return false;
        }

        var time = TimeColumn.Find(layout.Table, named: null, option: "");
        if (time is null || time.Column.Values.Length <= TooFewTimesToJudge)
        {
            return true;
        }

        return time.Spellings.Length <= MostTimesPerYear * years.Distinct().Count();
    }

    private static string DescribeColumns(SiteLayout layout)
    {
        var sites = $"Sites are in the column {Words.Quote(layout.Site.Name)}";
        return layout.IsFromWideTable
            ? $"{sites}, and crashes in {layout.Count.Name}."
            : $"{sites}, years in {Words.Quote(layout.Year.Name)}, and crashes in {Words.Quote(layout.Count.Name)}.";
    }

    private static string DescribePickedCovariates(ApmFit apm)
    {
        var chosen =
            apm.Terms.Length > 0
                ? $"Chose the covariates {Words.List(apm.Terms, atMost: 40)}."
                : "Found no covariate to use, so every site starts from the same expected count.";

        var dropped = apm.Pruned.Select(term => $"{term} (adds too little)").ToList();
        foreach (var alias in apm.Aliases)
        {
            var repeated = alias.Others.Length == 0 ? "a constant" : Words.List(alias.Others);
            dropped.Add($"{alias.Regressor} (repeats {repeated})");
        }

        var tried = dropped.Count > 0 ? $" Tried and dropped {Words.List(dropped)}." : "";
        return $"{chosen}{tried} Name your own with --covariates.";
    }

    /// <summary>The covariates that the user named, and that the APM could not use.</summary>
    private IEnumerable<string> WarningsOfLeftOutTerms(ApmFit apm)
    {
        foreach (var used in covariates.Where(used => used.Term.Regressors.Length == 0))
        {
            yield return $"{Table.File}: left {used.Term.Name} out of the APM, because it never varies.";
        }

        foreach (var alias in apm.Aliases)
        {
            var reason =
                alias.Others.Length == 0
                    ? "never varies."
                    : $"is collinear with {Words.List(alias.Others)}. The forecasts lose nothing by that.";
            yield return $"{Table.File}: left {alias.Regressor} out of the APM, because it {reason}";
        }
    }

    private string WarningOfUnboundedTerms(ApmFit apm)
    {
        // The crash-free cell with the smallest expected count is likeliest to be of the kind that has no crashes.
        var crashFree = FittedCellsWithRow().Where(cell => Panel.Counts[cell] == 0);
        var row = crashFree
            .OrderBy(cell => apm.Expected[cell])
            .Select(cell => grid.Rows[cell])
            .FirstOrDefault(SiteGrid.NoRow);
        var example = row == SiteGrid.NoRow ? "" : $" (see row {Table.RowNumbers[row]})";

        return $"{Table.File}: the APM has no finite estimate for {Words.List(apm.Unbounded)}, "
            + $"because some kind of site has no crashes at all{example}. "
            + "A weak prior keeps those sites' forecasts small but above zero. Merge rare levels to avoid this.";
    }

    /// <summary>A zero that <c>--missing-as-zero</c> supplied may have no row to point to.</summary>
    private IEnumerable<int> FittedCellsWithRow() =>
        Panel.CountedCells(Origin).Where(cell => grid.Rows[cell] != SiteGrid.NoRow);

    private IEnumerable<int> LastRowOfEachSite()
    {
        var rowsBySite = grid.Rows.Chunk(Panel.Years);
        return rowsBySite.Select(rows => rows.LastOrDefault(row => row != SiteGrid.NoRow, SiteGrid.NoRow));
    }
}
