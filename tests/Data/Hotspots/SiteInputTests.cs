using System.Text;
using CsCheck;
using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Hotspots;

namespace RoadRisk.Tests.Data.Hotspots;

public class SiteInputTests
{
    private const string Header = "site,year,crashes\n";

    [Theory]
    [InlineData("site,year,crashes\na,2019,1\na,2020,2\nb,2020,4\n")]
    [InlineData("Accidents,YEAR,Site ID\n4,2020,b\nNA,2019,b\n2.0,2020,a\n1,2019,a\n")]
    [InlineData("Standort;Jahr;Unfälle\na;2019;1\na;2020;2,0\nb;2020;4\nSumme;2020;6\n")]
    [InlineData("site,2019,2020,Total\na,1,2,3\nb,,4,4\nTotal,1,6,7\n")]
    [InlineData("junction,Crashes (2020),Crashes (2019),rate_2019,rate_2020\nb,4,-,0.5,0.25\na,2,1,0.1,0.7\n")]
    [InlineData("site,year,crashes\na,2019,1\nA,2020,2\nb,2020,4\na,2021,\n")]
    public void Long_and_wide_tables_give_one_panel(string text)
    {
        var panel = Read(text).Panel;
        Assert.Equal(["a", "b"], panel.Sites);
        Assert.Equal(2019, panel.FirstYear);
        Assert.Equal([1, 2, null, null, 4, null], panel.Counts);
    }

    [Theory]
    [InlineData(Header + "a,2020,1\nb,2020,-3\n", "s.csv, row 3, column crashes: \"-3\" is not a count: it is negative")]
    [InlineData(Header + "a,2020,1\nb,2020,2.5\n", "s.csv, row 3, column crashes: \"2.5\" is not a count: it is not a whole number")]
    [InlineData(Header + "a,2020,1\nb,2020,many\n", "s.csv, row 3, column crashes: \"many\" is not a count")]
    [InlineData(Header + "a,2020,1\nb,2020,999999\n", "row 3, column crashes: \"999999\" is over the limit")]
    [InlineData(Header + "a,2020,1\nb,2020,1\na,2020,2\n", "s.csv, row 4, column site: site \"a\" already has 2020 in row 2")]
    [InlineData(Header + "a,2020,0\nb,2020,0\n", "s.csv, column crashes: every count in 2020 is zero")]
    [InlineData(Header + "a,2020,1\n,2020,1\n", "row 3, column site: the site is empty")]
    [InlineData(Header + "a,2020,1\nb,last,1\n", "row 3, column year: \"last\" is not a year")]
    [InlineData(Header + "a,2020,1\nb,2020,1\nc,2102,1\n", "row 4, column year: 2102 is 82 years from the nearest other year")]
    [InlineData("site,y_2019,y_2020\na,1,2\nb,3,-1\n", "row 3, column y_2020: \"-1\" is not a count")]
    [InlineData("site,year,crashes,accidents\na,2020,1,2\n", "crashes and accidents could each be the crash count. Choose one with --count")]
    [InlineData("site,year,speed\na,2020,1\n", "no column is recognised as the crash count")]
    public void Bad_input_is_refused_with_file_row_and_cause(string text, string message) => Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    [Theory]
    [InlineData("log(volume)", "row 3, column volume: \"0\" has no logarithm. Use log1p(volume)")]
    [InlineData("speed", "row 4, column speed: \"fast\" is not a number")]
    [InlineData("volumes", "names the column \"volumes\", which isn't there")]
    [InlineData("sqrt(volume)", "sqrt is not one of log, log1p and factor")]
    [InlineData("crashes", "cannot be a covariate")]
    [InlineData("log(volume", "don't match")]
    public void A_bad_covariate_is_refused_with_its_cause(string covariates, string message) => Assert.Contains(message, Assert.Throws<InputException>(() =>
        Read("site,year,crashes,volume,speed\na,2020,1,5,30\nb,2020,2,0,50\nc,2020,2,7,fast\n", new() { Covariates = covariates })).Message);

    [Fact]
    public void Ids_saved_as_decimals_and_full_width_digits_read_as_plain_ones()
    {
        var panel = Read(Header + "10.0,2019,１２\n10,2020,2\n7.0,2020,4\n").Panel;
        Assert.Equal(["10", "7"], panel.Sites);
        Assert.Equal([12, 2, null, null, 4, null], panel.Counts);
        Assert.Equal(["1.0", "1.5"], Read(Header + "1.0,2020,2\n1.5,2020,4\n").Panel.Sites);
    }

    [Fact]
    public void Missing_years_are_unknown_unless_the_user_says_zero()
    {
        const string Text = Header + "a,2019,1\na,2020,2\nb,2020,4\n";
        Assert.Contains(Describe(Read(Text)).Warnings, warning => warning.Contains("no count for 1 site-year of 2019–2020, taken as unknown"));
        Assert.Equal([1, 2, null, 0, 4, null], Read(Text, new() { MissingAsZero = true }).Panel.Counts);
    }

    [Fact]
    public void A_missing_covariate_comes_from_the_sites_other_years_or_else_the_median()
    {
        var input = Read("site,year,crashes,v\na,2019,1,\na,2020,2,10\nb,2019,4,30\nb,2020,0,\nc,2019,3,\nc,2020,1,\nd,2019,1,20\nd,2020,9,20\n", new() { Covariates = "v" });
        Assert.Equal([10, 10, 10, 30, 30, 30, 20, 20, 20, 20, 20, 20], Enumerable.Range(0, 12).Select(cell => input.Design.Terms[0].Regressors[0][cell]));
        Assert.Equal(["s.csv, column v: filled 2 empty cells from another year of the same site.", "s.csv, column v: no value for 1 site (c), so the median was used."], Describe(input).Warnings);
    }

    [Fact]
    public void Unasked_it_takes_real_covariates_and_none_that_give_the_answer_away()
    {
        var lines = Samples.Sites(300).TrimEnd().Split('\n');
        var text = $"{lines[0]},serious,hurt,latitude\n" + string.Concat(lines[1..].Select((line, row) => $"{line},{row % 2},{int.Parse(line.Split(',')[2]) / 2},{50 + row / 1e4}\n"));
        var choices = string.Join(' ', Describe(Read(text)).Choices);
        Assert.Matches(@"Chose the covariates .*log\(major_volume\)", choices);
        Assert.Contains("hurt (describes the crashes), latitude (a position) and serious (describes the crashes)", choices);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(0.2)]
    public void Unasked_it_bends_a_power_only_where_the_counts_do(double upperPower)
    {
        var random = new Random(1);
        double Mean(double length) => 3 * Math.Pow(length / 100, length < 100 ? 1.5 : upperPower);
        var lengths = Enumerable.Range(-500, 1001).Select(site => Math.Round(100 * Math.Exp(site / 200.0), 2));
        var input = Read("site,year,crashes,length\n" + string.Concat(lengths.Select((length, site) => $"s{site},2020,{MathNet.Numerics.Distributions.Poisson.Sample(random, Mean(length))},{length}\n")));
        var slopes = Apm.Fit(input.Panel, input.Design, input.Origin).Coefficients[1..];
        Assert.Equal(upperPower == 1.5 ? "log(length)" : "log(length), log(length) above 100", string.Join(", ", slopes.Select(slope => slope.Term)));
        Assert.Equal(1.5, slopes[0].Estimate, 0.15);
        Assert.Equal(upperPower, slopes.Sum(slope => slope.Estimate), 0.08);
    }

    [Fact]
    public void A_year_that_looks_unfinished_gets_a_warning() => Assert.Contains(
        Describe(Read(Header + string.Concat(Enumerable.Range(0, 30).Select(site => $"{site},2019,{10 + site}\n{site},2020,{site / 3}\n")))).Warnings,
        warning => warning.Contains("If 2020 is incomplete"));

    [Fact]
    public void A_fit_that_does_not_converge_points_to_the_count_furthest_from_it()
    {
        var input = Read(Header + "a,2020,1\nb,2020,900\nc,2020,2\n");
        var stuck = Apm.Fit(input.Panel, input.Design, input.Origin) with { Converged = false, Expected = [2, 2, 2, 2, 2, 2] };
        Assert.StartsWith("s.csv, row 3, column crashes: the APM's fit does not converge", input.NotConverged(stuck).Message);
    }

    [Fact]
    public void A_damaged_file_is_planned_or_refused_but_never_crashes()
    {
        var clean = Samples.Sites(12, years: 3);
        string[] insertions = [",", ";", "\n", "\"", "-", "0", "99999", "1e9", ".", "\0", "é", "NA", "2024", ""];
        Gen.Select(Gen.Int[0, clean.Length - 9], Gen.Int[0, 8], Gen.Int[0, insertions.Length - 1].Select(index => insertions[index])).Array[1, 4].ForAll(edits =>
        {
            var text = edits.OrderByDescending(edit => edit.Item1).Aggregate(clean, (all, edit) => all.Remove(edit.Item1, Math.Min(edit.Item2, all.Length - edit.Item1)).Insert(edit.Item1, edit.Item3));
            var error = Record.Exception(() => Assert.All(
                new HotspotPlanner("s.csv", Encoding.UTF8.GetBytes(text), new HotspotSettings { Model = HotspotMethod.Eb }).Batches().SelectMany(batch => batch.Sites).SelectMany(site => site.Expected),
                mean => Assert.True(mean > 0 && double.IsFinite(mean))));
            Assert.True(error is null || (error is InputException && error.Message.StartsWith("s.csv", StringComparison.Ordinal)), $"{error}");
        }, count: 600);
    }

    private static SiteInput Read(string text, SiteOptions? options = null) => new("s.csv", Encoding.UTF8.GetBytes(text), options ?? new SiteOptions());

    private static (List<string> Choices, List<string> Warnings) Describe(SiteInput input) => input.Describe(Apm.Fit(input.Panel, input.Design, input.Origin));
}
