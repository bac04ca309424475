using System.Text;
using CsCheck;
using MathNet.Numerics.Distributions;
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

        // Each site has 2019, 2020 and the year to forecast.
        Assert.Equal(["a", "b"], panel.Sites);
        Assert.Equal(2019, panel.FirstYear);
        Assert.Equal([1, 2, null, null, 4, null], panel.Counts);
    }

    [Theory]
    [InlineData(
        Header + "a,2020,1\nb,2020,-3\n",
        "s.csv, row 3, column crashes: \"-3\" is not a count: it is negative"
    )]
    [InlineData(
        Header + "a,2020,1\nb,2020,2.5\n",
        "s.csv, row 3, column crashes: \"2.5\" is not a count: it is not a whole number"
    )]
    [InlineData(Header + "a,2020,1\nb,2020,many\n", "s.csv, row 3, column crashes: \"many\" is not a count")]
    [InlineData(Header + "a,2020,1\nb,2020,999999\n", "row 3, column crashes: \"999999\" is over the limit")]
    [InlineData(
        Header + "a,2020,1\nb,2020,1\na,2020,2\n",
        "s.csv, row 4, column site: site \"a\" already has 2020 in row 2"
    )]
    [InlineData(Header + "a,2020,0\nb,2020,0\n", "s.csv, column crashes: every count in 2020 is zero")]
    [InlineData(Header + "a,2020,1\n,2020,1\n", "row 3, column site: the site is empty")]
    [InlineData(Header + "a,2020,1\nb,last,1\n", "row 3, column year: \"last\" is not a year")]
    [InlineData(
        Header + "a,2020,1\nb,2020,1\nc,2102,1\n",
        "row 4, column year: 2102 is 82 years from the nearest other year"
    )]
    [InlineData("site,y_2019,y_2020\na,1,2\nb,3,-1\n", "row 3, column y_2020: \"-1\" is not a count")]
    [InlineData(
        "site,year,crashes,accidents\na,2020,1,2\n",
        "crashes and accidents could each be the crash count. Choose one with --count"
    )]
    [InlineData("site,year,speed\na,2020,1\n", "no column is recognised as the crash count")]
    public void Bad_input_is_refused_with_file_row_and_cause(string text, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(text));

        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("log(volume)", "row 3, column volume: \"0\" has no logarithm. Use log1p(volume)")]
    [InlineData("speed", "row 4, column speed: \"fast\" is not a number")]
    [InlineData("volumes", "names the column \"volumes\", which isn't there")]
    [InlineData("sqrt(volume)", "sqrt is not one of log, log1p and factor")]
    [InlineData("crashes", "cannot be a covariate")]
    [InlineData("log(volume", "don't match")]
    public void A_bad_covariate_is_refused_with_its_cause(string covariates, string message)
    {
        const string Text = """
            site,year,crashes,volume,speed
            a,2020,1,5,30
            b,2020,2,0,50
            c,2020,2,7,fast

            """;
        var options = new SiteOptions { Covariates = covariates };

        var error = Assert.Throws<InputException>(() => Read(Text, options));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Ids_saved_as_decimals_and_full_width_digits_read_as_plain_ones()
    {
        var wholeIds = Read(Header + "10.0,2019,１２\n10,2020,2\n7.0,2020,4\n").Panel;
        var fractionalIds = Read(Header + "1.0,2020,2\n1.5,2020,4\n").Panel;

        Assert.Equal(["10", "7"], wholeIds.Sites);
        Assert.Equal([12, 2, null, null, 4, null], wholeIds.Counts);
        Assert.Equal(["1.0", "1.5"], fractionalIds.Sites);
    }

    [Fact]
    public void Missing_years_are_unknown_unless_the_user_says_zero()
    {
        const string Text = Header + "a,2019,1\na,2020,2\nb,2020,4\n";
        const string TakenAsUnknown = "no count for 1 site-year of 2019–2020, taken as unknown";

        var asUnknown = Read(Text);
        var asZero = Read(Text, new SiteOptions { MissingAsZero = true });

        Assert.Contains(Describe(asUnknown).Warnings, warning => warning.Contains(TakenAsUnknown));
        Assert.Equal([1, 2, null, 0, 4, null], asZero.Panel.Counts);
    }

    [Fact]
    public void A_missing_covariate_comes_from_the_sites_other_years_or_else_the_median()
    {
        const string Text = """
            site,year,crashes,v
            a,2019,1,
            a,2020,2,10
            b,2019,4,30
            b,2020,0,
            c,2019,3,
            c,2020,1,
            d,2019,1,20
            d,2020,9,20

            """;
        string[] expectedWarnings =
        [
            "s.csv, column v: filled 2 empty cells from another year of the same site.",
            "s.csv, column v: no value for 1 site (c), so the median was used.",
        ];

        var input = Read(Text, new SiteOptions { Covariates = "v" });

        // Four sites, each with two years and the one to forecast.
        var regressor = input.Design.Terms[0].Regressors[0];
        var values = Enumerable.Range(0, 12).Select(cell => regressor[cell]);
        Assert.Equal([10, 10, 10, 30, 30, 30, 20, 20, 20, 20, 20, 20], values);
        Assert.Equal(expectedWarnings, Describe(input).Warnings);
    }

    [Fact]
    public void Unasked_it_takes_real_covariates_and_none_that_give_the_answer_away()
    {
        var lines = Samples.Sites(300).TrimEnd().Split('\n');
        var text = new StringBuilder($"{lines[0]},serious,hurt,latitude\n");
        foreach (var (row, line) in lines[1..].Index())
        {
            // Only its name gives serious away, and only its values give hurt away.
            var crashes = int.Parse(line.Split(',')[2]);
            var serious = row % 2;
            var hurt = crashes / 2;
            var latitude = 50 + row / 1e4;
            text.Append($"{line},{serious},{hurt},{latitude}\n");
        }

        var input = Read(text.ToString());

        var choices = string.Join(' ', Describe(input).Choices);
        Assert.Matches(@"Chose the covariates .*log\(major_volume\)", choices);
        Assert.Contains(
            "hurt (describes the crashes), latitude (a position) and serious (describes the crashes)",
            choices
        );
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(0.2)]
    public void Unasked_it_bends_a_power_only_where_the_counts_do(double upperPower)
    {
        const double LowerPower = 1.5;

        // Short sites have few crashes, so the lower power is the less certain. Both tolerances are small beside the
        // change of 1.3 at the bend.
        const double LowerTolerance = 0.15;
        const double UpperTolerance = 0.08;

        var text = SitesWithPowerOfLength(LowerPower, upperPower);
        var expectedTerms = upperPower == LowerPower ? "log(length)" : "log(length), log(length) above 100";

        var slopes = Fit(Read(text)).Coefficients[1..];

        Assert.Equal(expectedTerms, string.Join(", ", slopes.Select(slope => slope.Term)));
        Assert.Equal(LowerPower, slopes[0].Estimate, LowerTolerance);
        Assert.Equal(upperPower, slopes.Sum(slope => slope.Estimate), UpperTolerance);
    }

    [Fact]
    public void A_year_that_looks_unfinished_gets_a_warning()
    {
        var text = new StringBuilder(Header);
        for (var site = 0; site < 30; site++)
        {
            var wholeYear = 10 + site;
            var partYear = site / 3;
            text.Append($"{site},2019,{wholeYear}\n{site},2020,{partYear}\n");
        }

        var input = Read(text.ToString());

        Assert.Contains(Describe(input).Warnings, warning => warning.Contains("If 2020 is incomplete"));
    }

    [Fact]
    public void A_fit_that_does_not_converge_points_to_the_count_furthest_from_it()
    {
        var input = Read(Header + "a,2020,1\nb,2020,900\nc,2020,2\n");
        var stuck = Fit(input) with { Converged = false, Expected = [2, 2, 2, 2, 2, 2] };

        var error = input.NotConverged(stuck);

        Assert.StartsWith("s.csv, row 3, column crashes: the APM's fit does not converge", error.Message);
    }

    [Fact]
    public void A_damaged_file_is_planned_or_refused_but_never_crashes()
    {
        const int LongestCut = 8;
        var clean = Samples.Sites(12, years: 3);
        string[] insertions = [",", ";", "\n", "\"", "-", "0", "99999", "1e9", ".", "\0", "é", "NA", "2024", ""];
        var anyStart = Gen.Int[0, clean.Length - LongestCut - 1];
        var anyCut = Gen.Int[0, LongestCut];
        var anyInsertion = Gen.Int[0, insertions.Length - 1].Select(index => insertions[index]);
        var anyEdit = Gen.Select(anyStart, anyCut, anyInsertion, (start, cut, text) => new Edit(start, cut, text));

        anyEdit.Array[1, 4].ForAll(edits => AssertPlannedOrRefused(Damage(clean, edits)), count: 600);
    }

    /// <summary>One year of 1,001 sites, whose mean count is a power of length that may change at the median.</summary>
    private static string SitesWithPowerOfLength(double lowerPower, double upperPower)
    {
        const double MedianLength = 100;
        var random = new Random(1);
        var text = new StringBuilder("site,year,crashes,length\n");
        for (var site = 0; site <= 1000; site++)
        {
            var length = Math.Round(MedianLength * Math.Exp((site - 500) / 200.0), 2);
            var power = length < MedianLength ? lowerPower : upperPower;
            var crashes = Poisson.Sample(random, 3 * Math.Pow(length / MedianLength, power));
            text.Append($"s{site},2020,{crashes},{length}\n");
        }

        return text.ToString();
    }

    /// <summary>Makes the edits from the end backwards, so that none moves the start of another.</summary>
    private static string Damage(string text, Edit[] edits)
    {
        foreach (var edit in edits.OrderByDescending(edit => edit.Start))
        {
            var cut = Math.Min(edit.Cut, text.Length - edit.Start);
            text = text.Remove(edit.Start, cut).Insert(edit.Start, edit.Insertion);
        }

        return text;
    }

    private static void AssertPlannedOrRefused(string text)
    {
        var error = Record.Exception(() => AssertPlanIsSound(text));

        var isRefusal = error is InputException && error.Message.StartsWith("s.csv", StringComparison.Ordinal);
        Assert.True(error is null || isRefusal, $"{error}");
    }

    private static void AssertPlanIsSound(string text)
    {
        var settings = new HotspotSettings { Model = HotspotMethod.Eb };
        var planner = new HotspotPlanner("s.csv", Encoding.UTF8.GetBytes(text), settings);

        var means = planner.Batches().SelectMany(batch => batch.Sites).SelectMany(site => site.Expected);

        Assert.All(means, mean => Assert.True(mean > 0 && double.IsFinite(mean)));
    }

    private static SiteInput Read(string text, SiteOptions? options = null) =>
        new("s.csv", Encoding.UTF8.GetBytes(text), options ?? new SiteOptions());

    private static ApmFit Fit(SiteInput input) => Apm.Fit(input.Panel, input.Design, input.Origin);

    private static (List<string> Choices, List<string> Warnings) Describe(SiteInput input) =>
        input.Describe(Fit(input));

    /// <summary>Replaces <paramref name="Cut"/> characters from <paramref name="Start"/> on.</summary>
    private sealed record Edit(int Start, int Cut, string Insertion);
}
