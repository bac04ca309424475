using MathNet.Numerics.Distributions;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Cli;

/// <summary>The hotspots command, mostly on simulated sites from 2020 to 2025.</summary>
public sealed class HotspotsCommandTests : IDisposable
{
    /// <summary>The sites in <see cref="Samples.Sites"/>, unless it is asked for another number.</summary>
    private const int SiteCount = 60;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_files_have_the_promised_columns_and_names()
    {
        const string Header =
            "rank,site,year,mean,lower,upper,p_exceed,ess,rhat,converged,"
            + "expected,excess,eb,last_count,p_trend,observed\n";
        HashSet<string> promisedNames = ["format_version", "model", "rhat_max", "ess_min", "warnings", "holdout"];

        var run = await RunAsync(Samples.Sites());

        var names = run.Summary.EnumerateObject().Select(member => member.Name).ToHashSet();
        var topSite = run.Rows("hotspots.csv")[0].Text("site");
        Assert.StartsWith(Header, run.Text("hotspots.csv"));
        Assert.Superset(promisedNames, names);
        Assert.Contains(topSite, run.Output);
        Assert.Contains("100%", run.Errors);
    }

    [Theory]
    [InlineData("exceedance", "p_exceed")]
    [InlineData("mean", "mean")]
    [InlineData("excess", "excess")]
    public async Task Each_year_is_ranked_by_what_was_asked(string by, string column)
    {
        var run = await RunAsync(Samples.Sites(), "--rank-by", by, "--horizon", "3");

        var years = run.Rows("hotspots.csv").GroupBy(row => row["year"]);
        Assert.All(years, year =>
        {
            Assert.Equal(Enumerable.Range(1, SiteCount), year.Select(row => (int)row["rank"]));
            Assert.Equal(year.Column(column).OrderDescending(), year.Column(column));
        });
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    public async Task Later_counts_never_change_a_forecast(string model)
    {
        var sites = Samples.Sites();
        var otherLaterCounts = sites.Edit(row =>
            row[1] is "2024" or "2025" ? [row[0], row[1], "77", .. row[3..]] : row
        );

        Assert.Equal(await ForecastsAsync(sites), await ForecastsAsync(otherLaterCounts));

        // The table's lines without their last column, which is the count that was observed.
        async Task<string[]> ForecastsAsync(string text)
        {
            var run = await RunAsync(text, "--model", model, "--until", "2023", "--horizon", "2");
            var lines = run.Text("hotspots.csv").TrimEnd().Split('\n');
            return [.. lines.Select(line => line[..line.LastIndexOf(',')])];
        }
    }

    [Fact]
    public async Task The_users_own_expected_counts_and_dispersion_give_the_closed_form()
    {
        const string Site = "site,year,crashes,spf\na,2019,7,2\na,2020,5,3\na,2021,,4\n";
        const double Dispersion = 1.5;
        const int PastCrashes = 7 + 5;
        const int PastExpected = 2 + 3;
        const int NextExpected = 4;
        const int Threshold = 8;
        string[] options = ["--expected", "spf", "--dispersion", $"{Dispersion}", "--threshold", $"{Threshold}"];

        var run = await RunAsync(Site, ["--model", "eb", .. options]);

        // The site's effect has a gamma posterior, so next year's count is negative binomial.
        const double Shape = Dispersion + PastCrashes;
        const double Rate = Dispersion + PastExpected;
        var exceedance = 1 - NegativeBinomial.CDF(Shape, Rate / (Rate + NextExpected), Threshold);

        // Only the table's rounding separates the two.
        var row = Assert.Single(run.Rows("hotspots.csv"));
        AssertClose(NextExpected * Shape / Rate, row["mean"], tolerance: 1e-6);
        AssertClose(exceedance, row["p_exceed"], tolerance: 1e-6);
    }

    [Fact]
    public async Task A_backtest_rolls_the_origin_and_a_later_run_removes_its_file()
    {
        var run = await RunAsync(Samples.Sites(), "--until", "2022", "--backtest");

        var rows = run.Rows("backtest.csv");
        var steps = rows.GroupBy(row => (Origin: (int)row["origin"], Year: (int)row["year"])).ToArray();
        Assert.Equal([(2022, 2023), (2023, 2024), (2024, 2025)], steps.Select(step => step.Key));
        Assert.All(steps, step => Assert.Equal(SiteCount, step.Count()));
        Assert.Equal(run.Rows("hotspots.csv").Column("mean"), rows[..SiteCount].Column("mean"));

        // The summary's score is that of the table, whose numbers are rounded.
        AssertClose(rows.MeanSquaredError(), run.Figure("backtest.model.mse"), tolerance: 1e-5);

        await RunAsync(Samples.Sites());

        Assert.False(File.Exists(scratch["out/backtest.csv"]));
    }

    [Fact]
    public async Task Short_chains_are_extended_and_those_still_unconverged_are_marked_everywhere()
    {
        var sites = Samples.Sites(count: 10);

        var extended = await RunAsync(sites, "--model", "paper", "--draws", "60");

        Assert.All(extended.Rows("hotspots.csv"), row => Assert.True(row["ess"] >= 400));
        Assert.All(extended.Rows("hotspots.csv"), row => Assert.Equal("true", row.Text("converged")));

        var hopeless = await RunAsync(sites, "--model", "paper", "--draws", "12", "--chains", "2");

        Assert.All(hopeless.Rows("hotspots.csv"), row => Assert.Equal("false", row.Text("converged")));
        Assert.Equal(10, hopeless.Figure("unconverged"));
        Assert.Contains("10 sites did not converge", hopeless.Output);
        Assert.Contains("10 sites did not converge", hopeless.Text("report.html"));
    }

    [Fact]
    public async Task The_seed_changes_the_draws_and_nothing_else_does()
    {
        Assert.Equal(await TableAsync(folder: "a", seed: "5"), await TableAsync(folder: "b", seed: "5"));
        Assert.NotEqual(await TableAsync(folder: "a", seed: "5"), await TableAsync(folder: "a", seed: "6"));

        async Task<string> TableAsync(string folder, string seed)
        {
            var sites = scratch.Write("s.csv", Samples.Sites(count: 10));
            var run = await Command.RunAsync(scratch[folder], "hotspots", sites, "--model", "paper", "--seed", seed);
            return run.Text("hotspots.csv");
        }
    }

    [Fact]
    public async Task Options_override_the_study_json_beside_the_file()
    {
        // The capitals and the trailing comma are forgiven.
        const string Settings = """
            {
              "hotspots": {
                "threshold": 3,
                "model": "EB",
                "until": 2024,
                "covariates": ["log(major_volume)", "control"],
              }
            }
            """;
        scratch.Write("study.json", Settings);

        var run = await RunAsync(Samples.Sites(), "--threshold", "4");

        Assert.Equal(4, run.Figure("threshold"));
        Assert.Equal(2024, run.Figure("origin"));
        Assert.Equal("eb", run.Summary.GetProperty("model").GetString());
        Assert.Equal(2, run.Summary.GetProperty("apm").GetProperty("covariates").GetArrayLength());
    }

    private Task<Command> RunAsync(string text, params string[] options) =>
        Command.RunAsync(scratch["out"], ["hotspots", scratch.Write("s.csv", text), .. options]);
}
