using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Data.Flow;
using RoadRisk.Data.Hotspots;
using RoadRisk.Data.Zones;
using static RoadRisk.Tests.Data.Tables.Counts;

namespace RoadRisk.Tests.Data.Tables;

public class CountCasesTests
{
    [Theory]
    [InlineData("ods-and-xls/govuk.ods")]
    [InlineData("ods-and-xls/old.xls")]
    [InlineData("merged-and-two-headers/merged_site.xlsx")]
    [InlineData("merged-and-two-headers/twohdr_two_families.xlsx")]
    [InlineData("merged-and-two-headers/twohdr_year_sev.xlsx")]
    [InlineData("marked-year-column/govuk_notes.xlsx")]
    [InlineData("marked-year-column/yr_P_wide.csv")]
    [InlineData("marked-year-column/yr_p_wide.csv")]
    [InlineData("marked-year-column/yr_prov_wide.csv")]
    [InlineData("marked-year-column/yr_star_wide.csv")]
    [InlineData("suppressed-cells/fy_short.csv")]
    [InlineData("suppressed-cells/fy_to.csv")]
    [InlineData("total-column-as-covariate/avg_col.csv")]
    [InlineData("total-column-as-covariate/range_col.csv")]
    [InlineData("total-column-as-covariate/total_range_col.csv")]
    public void A_publishers_table_of_sites_reads_as_the_plain_one(string path)
    {
        var bytes = Case(path);

        AssertSame(ReadSites(Case("ods-and-xls/ref.csv")), ReadSites(bytes));
        Assert.True(SiteInput.IsRecognised("s", bytes, new SiteOptions()));
    }

    [Fact]
    public void A_grid_of_zones_by_month_is_not_also_taken_for_sites() =>
        Assert.False(
            SiteInput.IsRecognised("z", Case("merged-and-two-headers/z_year_by_month.csv"), new SiteOptions())
        );

    [Theory]
    [InlineData("merged-and-two-headers/z_merged_year.xlsx")]
    [InlineData("merged-and-two-headers/z_year_by_month.csv")]
    [InlineData("marked-year-column/z_prov_timecols.csv")]
    public void A_publishers_table_of_months_has_every_month(string path)
    {
        var grid = ReadZones(Case(path)).Grid;

        Assert.Equal(["Ciutat Vella", "Eixample", "Gràcia"], grid.Names);
        Assert.Equal("2017-01 to 2019-12", grid.Axis.Span(0, grid.Origin));
        Assert.Equal([39, 246, 44], grid.Values.Select(zone => zone[0]));
        Assert.Equal([37, 216, 31], grid.Values.Select(zone => zone[grid.Origin]));
    }

    [Fact]
    public void Two_columns_name_the_series_unasked_or_as_the_refusal_says()
    {
        var bytes = Case("monthly-two-keys/months.csv");

        var unasked = ReadZones(bytes);
        var error = Assert.Throws<InputException>(() =>
            ReadZones(bytes, ZoneOptions.Usual with { Series = "MONATSZAHL" })
        );
        var told = ReadZones(bytes, ZoneOptions.Usual with { Series = "MONATSZAHL,AUSPRAEGUNG", Count = "WERT" });

        Assert.Equal([127, 207, 907], unasked.Grid.Values.Select(zone => zone[0]).Order());
        Assert.Equal(11, unasked.Grid.Origin);
        Assert.Contains("--zone MONATSZAHL,AUSPRAEGUNG", error.Message);
        AssertSame(unasked, told);
    }

    [Fact]
    public void A_cell_that_is_not_available_is_unknown_and_a_hidden_small_count_is_explained()
    {
        var sites = ReadSites(Case("suppressed-cells/supp_x.csv"));
        var zones = ReadZones(Case("suppressed-cells/z_supp_wide.csv"));
        var error = Assert.Throws<InputException>(() => ReadSites(Case("suppressed-cells/supp_lt5.csv")));

        Assert.Contains(sites.Warnings, warning => warning.Contains("taken as unknown"));
        Assert.Null(zones.Grid.Values[1][5]);
        Assert.Contains("would drop only the low counts", error.Message);
    }

    [Fact]
    public void One_mistyped_year_is_named_and_moves_no_origin()
    {
        var sites = ReadSites(Case("date-typo-moves-origin/h_typo2021.csv"));
        var zones = ReadZones(Case("date-typo-moves-origin/z_typo2029.csv"));
        var days = Days("date-typo-moves-origin/d_typo2061.csv");

        Assert.Equal(2012, sites.Origin);
        Assert.Equal("2019-12", zones.Grid.Axis.Label(zones.Grid.Origin));
        Assert.Equal("2017-08-04", days.Grid.Axis.Label(days.Grid.Origin));
        Assert.Contains(sites.Warnings, warning => warning.Contains("\"2021\" in row 81"));
        Assert.Contains(zones.Warnings, warning => warning.Contains("\"2029-03\" in row 81"));
        Assert.Contains(days.Warnings, warning => warning.Contains("\"2061-10-08\" in row 101"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("Total,4060,,,6932,,")]
    public void A_row_number_is_no_detector(string lastRow)
    {
        byte[] bytes = [.. Case("flow-row-id/counts.csv"), .. Encoding.UTF8.GetBytes(lastRow)];
        var file = ("f.csv", bytes);

        var readings = FlowInput.Read([file], FlowTable.Usual, stored: null, choices: [], warnings: []).Single();

        var (name, values) = Assert.Single(readings.Values);
        Assert.Equal("990001", name);
        Assert.Equal(58, values.Count(value => value is not null));
    }

    [Fact]
    public void Only_the_limit_that_was_passed_is_named()
    {
        var error = Assert.Throws<InputException>(() => Days("seriess/L_d201.csv"));

        Assert.Equal("d.csv: it has 201 series, over the limit of 200 series. Split the file.", error.Message);
    }

    private static DailyInput Days(string path) =>
        new(("d.csv", Case(path)), weatherFile: null, new DailyOptions(DailyOptions.Usual, Horizon: 14));
}
