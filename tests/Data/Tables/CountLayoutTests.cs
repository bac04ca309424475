using System.IO.Compression;
using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Data.Flow;
using RoadRisk.Data.Hotspots;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Data.Zones;
using static RoadRisk.Tests.Data.Tables.Counts;

namespace RoadRisk.Tests.Data.Tables;

public class CountLayoutTests
{
    private const string Years = "site,2015,2016,2017,2018,2019";

    private static readonly int[][] Yearly = Draw(places: 30, periods: 5);
    private static readonly int[][] Monthly = Draw(places: 4, periods: 24);

    private static IEnumerable<string> WideRows => Yearly.Select((line, site) => $"s{site},{string.Join(',', line)}");

    private static IEnumerable<string> LongRows =>
        Rows(Yearly, (site, year, count) => $"s{site},{2015 + year},{count}");

    private static IEnumerable<string> MonthRows =>
        Rows(Monthly, (zone, month, count) => $"z{zone},{Month(month)},{count}");

    private static SiteInput PlainSites => ReadSites(Csv(Years, WideRows));

    private static ZoneInput PlainZones => ReadZones(Csv("zone,month,crashes", MonthRows));

    [Theory]
    [InlineData("site,2015,2016,2017,2018 (r),2019¹")]
    [InlineData("site,2015,2016,2017,2018 1),2019 vorläufig")]
    [InlineData("site,Crashes 2015,Crashes 2016,Crashes 2017,Crashes 2018†,Crashes 2019 (preliminary)")]
    [InlineData("site,15/16,16/17,17/18,18/19,19/20 [p]")]
    [InlineData("site,2015 - 2016,2016 - 2017,2017 - 2018,2018 - 2019,2019 - 2020")]
    public void Marked_and_financial_years_are_years(string header) =>
        AssertSame(PlainSites, ReadSites(Csv(header, WideRows)));

    [Fact]
    public void Part_of_a_later_year_is_neither_a_year_nor_a_covariate()
    {
        var input = ReadSites(
            Csv($"{Years},2020 (to June)", WideRows.Select((row, site) => $"{row},{Yearly[site][0] / 2}"))
        );

        AssertSame(PlainSites, input);
        Assert.Contains(input.Warnings, warning => warning.Contains("ignored 2020 (to June)"));
    }

    [Fact]
    public void Subtotals_a_total_and_a_mean_are_no_sites_whatever_they_are_called()
    {
        var means = Added(Yearly).Select(total => $"{total / 30.0:0.0}");
        string[] rows =
        [
            $"Shire,{string.Join(',', Added(Yearly))}",
            $"North,{string.Join(',', Added(Yearly[..12]))}",
            .. WideRows,
            $"South,{string.Join(',', Added(Yearly[12..]))}",
            $"Typical,{string.Join(',', means)}",
        ];

        AssertSame(PlainSites, ReadSites(Csv(Years, rows)));
    }

    [Fact]
    public void A_row_for_all_years_is_no_year()
    {
        var totals = Yearly.Select((line, site) => $"s{site},2015-2019,{line.Sum()}");

        AssertSame(PlainSites, ReadSites(Csv("site,year,crashes", LongRows.Concat(totals))));
    }

    [Fact]
    public void A_total_is_no_zone_in_rows_or_in_columns()
    {
        var subtotal = Added(Monthly[0], Monthly[2]);
        var totals = subtotal.Select((count, month) => $"Coast,{Month(month)},{count}");
        var wide = Added(Monthly).Select((total, month) => $"{Month(month)},{total},{Across(Monthly, month)}");

        AssertSame(PlainZones, ReadZones(Csv("zone,month,crashes", MonthRows.Concat(totals))));
        AssertSame(PlainZones, ReadZones(Csv("month,City,z0,z1,z2,z3", wide)));
    }

    [Theory]
    [InlineData(3, 3, 0.5)]
    [InlineData(8, 2, 2)]
    [InlineData(12, 5, 0.3)]
    [InlineData(500, 3, 0.5)]
    [InlineData(500, 1, 5)]
    public void Small_counts_that_add_up_by_chance_are_no_totals(int sites, int years, double leastMean)
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var lines = Array.ConvertAll(Draw(sites, years, leastMean, seed), line =>
                Array.ConvertAll(line, count => (double)count)
            );
            int[] order = [.. Enumerable.Range(0, sites)];

            Assert.Empty(new Sums(lines).Find(order));
        }
    }

    [Fact]
    public void The_parts_of_a_days_count_are_no_covariates()
    {
        var parts = Draw(places: 3, periods: 60);
        var sums = Added(parts[0], parts[1]);
        var first = new DateOnly(2020, 1, 1);
        var rows = sums.Select((sum, day) => $"{first.AddDays(day):O},{sum},{Across(parts, day)}");

        var input = new DailyInput(
            ("d.csv", Csv("date,crashes,a,b,c", rows)),
            weatherFile: null,
            new DailyOptions(DailyOptions.Usual, Horizon: 1)
        );

        Assert.Equal(["c"], input.TermsOf(series: 0, input.Grid.Origin).Select(term => term.Name));
    }

    [Fact]
    public void A_year_mistyped_as_the_next_is_a_stray_but_an_honest_gap_and_future_rows_stay()
    {
        var mistyped = LongRows.Select(row => row.Replace("s3,2019", "s3,2020"));
        var withGap = LongRows.Select(row => row.Replace(",2019,", ",2022,")).Append("s1,2023,");

        var gapped = ReadSites(Csv("site,year,crashes", withGap));

        Assert.Equal(2019, ReadSites(Csv("site,year,crashes", mistyped)).Origin);
        Assert.Equal(2022, gapped.Origin);
        Assert.DoesNotContain(gapped.Warnings, warning => warning.Contains("left out"));
    }

    [Fact]
    public void Meaningless_names_are_read_by_their_values_and_the_answers_give_the_same()
    {
        var rows = Rows(Yearly, (site, year, count) => $"{site * 5 + year + 1},{count},{2015 + year},s{site}");
        var bytes = Csv("qa,qb,qc,qd", rows);
        var log = new ReadingLog();

        var input = ReadSites(
            bytes,
            new SiteOptions
            {
                Table = new TableOptions { Log = log },
                Covariates = "none",
            }
        );

        var answers = log
            .Findings.SelectMany(finding => finding.Answers)
            .ToDictionary(answer => answer.Key, answer => answer.Value);
        var told = new SiteOptions
        {
            Site = answers["site"],
            Year = answers["year"],
            Count = answers["count"],
            Covariates = "none",
        };
        AssertSame(PlainSites, input);
        AssertSame(PlainSites, ReadSites(bytes, told));
    }

    [Fact]
    public void Weather_under_meaningless_names_is_no_series_of_crashes()
    {
        var days = File.ReadLines(Needs.Shared("data/nyc/days.csv")).Skip(1);
        var file = ("d.csv", Csv("qa,qb,qc,qd,qe,qf,qg", days));

        var input = new DailyInput(file, weatherFile: null, new DailyOptions(DailyOptions.Usual, Horizon: 1));

        Assert.Equal(["qb"], input.Grid.Names);
    }

    [Fact]
    public void Two_columns_that_both_vary_as_counts_need_a_choice()
    {
        var rows = Rows(Yearly, (site, year, count) => $"s{site},{2015 + year},{count},{2 * count + year}");

        var error = Assert.Throws<InputException>(() => ReadSites(Csv("qa,qb,qc,qd", rows)));

        Assert.Contains("--count qc, or --count qd", error.Message);
    }

    [Fact]
    public void A_site_split_by_another_column_is_asked_about()
    {
        var rows = Rows(Yearly, (site, year, count) => $"s{site / 2},{"NS"[site % 2]},{2015 + year},{count}");
        var bytes = Csv("site,way,year,crashes", rows);

        var error = Assert.Throws<InputException>(() => ReadSites(bytes));

        Assert.Contains("--site site,way", error.Message);
        Assert.Equal(30, ReadSites(bytes, new SiteOptions { Site = "site,way" }).Panel.Sites.Length);
    }

    [Fact]
    public void Months_may_run_down_the_side_or_across_a_financial_year()
    {
        var down = Enumerable
            .Range(0, 12)
            .Select(month => $"{new DateOnly(2017, month + 1, 1):MMM},{month},{month + 12}");
        var across = Csv("Year,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Jan,Feb,Mar", ["2017/18,0,1,2,3,4,5,6,7,8,9,10,11"]);

        var calendar = ReadZones(Csv("Month,2017,2018", down)).Grid;
        var financial = ReadZones(across).Grid;

        Assert.Equal(Enumerable.Range(0, 24).Select(value => (double?)value), calendar.Values[0][..24]);
        Assert.Equal("2017-04 to 2018-03", financial.Axis.Span(0, financial.Origin));
        Assert.False(SiteInput.IsRecognised("m", Csv("Month,2017,2018", down), new SiteOptions()));
    }

    [Fact]
    public void A_column_is_not_hidden_by_a_covariate_whose_name_contains_its_own()
    {
        var column = new Column("rain", Codes: [], Values: [""]);

        Assert.False(CovariateFormula.Uses("log(training)", column));
        Assert.True(CovariateFormula.Uses("holiday + log1p(Rain)", column));
    }

    [Theory]
    [InlineData("windows-1250", "Łódź Wrocław Białystok Gdańsk Poznań Częstochowa")]
    [InlineData("windows-1251", "Москва Новосибирск Самара Казань Челябинск")]
    [InlineData("ibm850", "München Köln Düsseldorf Nürnberg Lübeck")]
    [InlineData("windows-1252", "Gràcia Sarrià L’Hospitalet Köln Århus Tromsø São Nº5 m²")]
    public void A_legacy_code_page_is_told_from_its_letters(string codePage, string names)
    {
        var text = string.Concat(names.Split(' ').Select(name => $"{name},1\n").Prepend("site,n\n"));
        var bytes = TextEncodings.Find(codePage)?.GetBytes(text) ?? [];
        var warnings = new List<string>();

        Assert.Equal(text, Encoding.UTF8.GetString(TextEncodings.ToUtf8("t", bytes, chosen: null, warnings)));
        Assert.Contains(codePage, Assert.Single(warnings));
    }

    [Fact]
    public void A_header_of_meaningless_names_is_not_displaced_by_data_or_by_a_preamble()
    {
        var bytes = Csv("Exported,today", ["qa,qb,qc", "Road,N,5", "Road,Y,7"]);

        var table = TableReader.Read("t", bytes, new TableOptions(), name => name is "Road" or "N", warnings: []);

        Assert.Equal(["qa", "qb", "qc"], table.Columns.Select(column => column.Name));
        Assert.Equal(2, table.RowCount);
    }

    [Fact]
    public void An_OpenDocument_sheet_has_its_repeats_merges_and_stored_values_but_not_its_comments()
    {
        const string Content = """
            <o:document-content xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
                xmlns="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
                xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><table t:name="S">
              <table-row><table-cell><p>site</p></table-cell><table-cell><p>a</p></table-cell>
                <table-cell><p>b</p></table-cell><table-cell t:number-columns-repeated="16000"/></table-row>
              <table-row><table-cell t:number-rows-spanned="2"><o:annotation><p>why</p></o:annotation><p>x</p>
                </table-cell><table-cell o:value="1200" t:number-columns-repeated="2"><p>1.200</p></table-cell>
              </table-row>
              <table-row><covered-table-cell/><table-cell o:date-value="2020-03-01"><p>1 Mar</p></table-cell>
              </table-row>
              <table-row t:number-rows-repeated="1048000"><table-cell t:number-columns-repeated="16000"/></table-row>
            </table></o:document-content>
            """;
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            zip.CreateEntry("mimetype");
            using var entry = zip.CreateEntry("content.xml").Open();
            entry.Write(Encoding.UTF8.GetBytes(Content));
        }

        var table = TableReader.Read("t.ods", bytes.ToArray(), new TableOptions(), _ => false, warnings: []);

        Assert.Equal(["x|x", "1200|2020-03-01", "1200|"], table.Columns.Select(column => $"{column[0]}|{column[1]}"));
    }

    [Theory]
    [InlineData("halle/sites.csv", "sites")]
    [InlineData("halle/sites_wide.csv", "sites")]
    [InlineData("barcelona/district_months.csv", "zones")]
    [InlineData("barcelona/districts.csv", "")]
    [InlineData("australia/state_months.csv", "zones")]
    [InlineData("nyc/days.csv", "daily")]
    [InlineData("melbourne/flows.csv", "flow")]
    [InlineData("melbourne/links.csv", "")]
    [InlineData("washington/roads.csv", "")]
    [InlineData("washington/miles.csv", "sites")]
    [InlineData("washington/crashes.csv", "")]
    [InlineData("barcelona/crashes.csv", "")]
    [InlineData("exports/fars_2015.csv", "")]
    [InlineData("exports/nyc_portal.csv", "")]
    [InlineData("exports/unfallatlas_berlin_2018.csv", "")]
    [InlineData("exports/scats_boroondara_2006.csv", "flow")]
    public void A_study_takes_each_real_table_only_for_what_it_is(string path, string expected)
    {
        var bytes = File.ReadAllBytes(Needs.Shared($"data/{path}"));

        var verdicts = new Dictionary<string, bool>
        {
            ["sites"] = SiteInput.IsRecognised(path, bytes, new SiteOptions()),
            ["zones"] = ZoneInput.IsRecognised(path, bytes, new ZoneOptions(ZoneOptions.Usual, Horizon: 1)),
            ["daily"] = DailyInput.IsRecognised(path, bytes, new DailyOptions(DailyOptions.Usual, Horizon: 1)),
            ["flow"] = FlowTable.IsRecognised(path, bytes, FlowTable.Usual),
        };

        Assert.Equal(
            expected,
            string.Join(' ', verdicts.Where(verdict => verdict.Value).Select(verdict => verdict.Key))
        );
    }
}
