using MathNet.Numerics.Distributions;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Cli;

public sealed class HotspotsCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_files_have_the_promised_columns_and_names()
    {
        var run = await RunAsync(Samples.Sites());
        Assert.StartsWith("rank,site,year,mean,lower,upper,p_exceed,ess,rhat,converged,expected,excess,eb,last_count,p_trend,observed\n", run.Text("hotspots.csv"));
        Assert.Superset(new HashSet<string> { "format_version", "model", "rhat_max", "ess_min", "warnings", "holdout" }, run.Summary.EnumerateObject().Select(member => member.Name).ToHashSet());
        Assert.Contains(run.Rows("hotspots.csv")[0].Text("site"), run.Output);
        Assert.Contains("100%", run.Errors);
    }

    [Theory]
    [InlineData("exceedance", "p_exceed")]
    [InlineData("mean", "mean")]
    [InlineData("excess", "excess")]
    public async Task Each_year_is_ranked_by_what_was_asked(string by, string column) =>
        Assert.All((await RunAsync(Samples.Sites(), "--rank-by", by, "--horizon", "3")).Rows("hotspots.csv").GroupBy(row => row["year"]), year =>
        {
            Assert.Equal(Enumerable.Range(1, 60), year.Select(row => (int)row["rank"]));
            Assert.Equal(year.Select(row => row[column]).OrderDescending(), year.Select(row => row[column]));
        });

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    public async Task Later_counts_never_change_a_forecast(string model)
    {
        var changed = string.Join('\n', Samples.Sites().Split('\n').Select(line => line.Split(',') is [var site, "2024" or "2025", _, .. var rest] cells ? string.Join(',', [site, cells[1], "77", .. rest]) : line));
        async Task<string[]> ForecastsAsync(string text) =>
            [.. (await RunAsync(text, "--model", model, "--until", "2023", "--horizon", "2")).Text("hotspots.csv").TrimEnd().Split('\n').Select(line => line[..line.LastIndexOf(',')])];
        Assert.Equal(await ForecastsAsync(Samples.Sites()), await ForecastsAsync(changed));
    }

    [Fact]
    public async Task The_users_own_expected_counts_and_dispersion_give_the_closed_form()
    {
        var row = Assert.Single((await RunAsync("site,year,crashes,spf\na,2019,7,2\na,2020,5,3\na,2021,,4\n", "--model", "eb", "--expected", "spf", "--dispersion", "1.5", "--threshold", "8")).Rows("hotspots.csv"));
        var (shape, rate) = (1.5 + 12, 1.5 + 5);
        AssertClose(4 * shape / rate, row["mean"], 1e-6);
        AssertClose(1 - NegativeBinomial.CDF(shape, rate / (rate + 4), 8), row["p_exceed"], 1e-6);
    }

    [Fact]
    public async Task A_backtest_rolls_the_origin_and_a_later_run_removes_its_file()
    {
        var run = await RunAsync(Samples.Sites(), "--until", "2022", "--backtest");
        var rows = run.Rows("backtest.csv");
        Assert.Equal([(2022, 2023, 60), (2023, 2024, 60), (2024, 2025, 60)], rows.CountBy(row => (row["origin"], row["year"])).Select(group => ((int)group.Key.Item1, (int)group.Key.Item2, group.Value)));
        Assert.Equal(run.Rows("hotspots.csv").Select(row => row["mean"]), rows[..60].Select(row => row["mean"]));
        AssertClose(rows.Average(row => Math.Pow(row["mean"] - row["observed"], 2)), run.Figure("backtest.model.mse"), 1e-5);

        await RunAsync(Samples.Sites());
        Assert.False(File.Exists(scratch["out/backtest.csv"]));
    }

    [Fact]
    public async Task Short_chains_are_extended_and_those_still_unconverged_are_marked_everywhere()
    {
        var extended = await RunAsync(Samples.Sites(10), "--model", "paper", "--draws", "60");
        Assert.All(extended.Rows("hotspots.csv"), row => Assert.True(row["ess"] >= 400 && row.Text("converged") == "true"));

        var hopeless = await RunAsync(Samples.Sites(10), "--model", "paper", "--draws", "12", "--chains", "2");
        Assert.All(hopeless.Rows("hotspots.csv"), row => Assert.Equal("false", row.Text("converged")));
        Assert.Equal(10, hopeless.Figure("unconverged"));
        Assert.All([hopeless.Output, hopeless.Text("report.html")], text => Assert.Contains("10 sites did not converge", text));
    }

    [Fact]
    public async Task The_seed_changes_the_draws_and_nothing_else_does()
    {
        async Task<string> TableAsync(string folder, string seed) =>
            (await Command.RunAsync(scratch[folder], "hotspots", scratch.Write("s.csv", Samples.Sites(10)), "--model", "paper", "--seed", seed)).Text("hotspots.csv");
        Assert.Equal(await TableAsync("a", "5"), await TableAsync("b", "5"));
        Assert.NotEqual(await TableAsync("a", "5"), await TableAsync("a", "6"));
    }

    [Fact]
    public async Task Options_override_the_study_json_beside_the_file()
    {
        scratch.Write("study.json", """{ "hotspots": { "threshold": 3, "model": "EB", "until": 2024, "covariates": ["log(major_volume)", "control"], } }""");
        var run = await RunAsync(Samples.Sites(), "--threshold", "4");
        Assert.Equal((4, 2024, "eb", 2), (run.Figure("threshold"), run.Figure("origin"), run.Summary.GetProperty("model").GetString(), run.Summary.GetProperty("apm").GetProperty("covariates").GetArrayLength()));
    }

    [Theory]
    [InlineData("--model best", "--model cannot be \"best\". It must be one of auto, paper and eb")]
    [InlineData("--threshold -1", "--threshold cannot be -1")]
    [InlineData("--threshold 2.5", "It must be a whole number")]
    [InlineData("--threshold 99999999999", "threshold cannot be")]
    [InlineData("--horizon 0", "It must be from 1 to 10")]
    [InlineData("--until soon", "--until \"soon\" is not a time")]
    [InlineData("--until 1990", "the counts start in 2020")]
    [InlineData("--since 2024 --until 2022", "is after --until")]
    [InlineData("--backtest", "--backtest needs later years")]
    [InlineData("--frobnicate", "--frobnicate")]
    [InlineData("--storage nonsense", "not a storage account's connection string")]
    public async Task Bad_usage_exits_2_with_the_cause(string options, string message) =>
        (await Command.TryAsync(scratch["out"], ["hotspots", scratch.Write("s.csv", Samples.Sites()), .. options.Split(' ')])).AssertRefused(message);

    [Fact]
    public async Task Bad_input_is_refused_each_time_and_leaves_the_earlier_result()
    {
        var good = (await RunAsync(Samples.Sites())).Text("hotspots.csv");
        scratch.Write("s.csv", "site,year,crashes\na,2020,-3\n");
        (await Command.TryAsync(scratch["out"], "hotspots", scratch["s.csv"])).AssertRefused("s.csv, row 2, column crashes");
        (await Command.TryAsync(scratch["out"], "hotspots", scratch["s.csv"])).AssertRefused("s.csv, row 2, column crashes");
        (await Command.TryAsync(scratch["out"], "hotspots", scratch["absent.csv"])).AssertRefused("There is no file");
        Assert.Equal(good, File.ReadAllText(scratch["out/hotspots.csv"]));
    }

    [Fact]
    public async Task A_result_never_replaces_the_input()
    {
        (await Command.TryAsync(scratch.Root, "hotspots", scratch.Write("hotspots.csv", Samples.Sites()))).AssertRefused("would replace your input");
        Assert.Equal(Samples.Sites(), File.ReadAllText(scratch["hotspots.csv"]));
    }

    [Fact]
    public async Task Names_cannot_send_control_codes_to_the_terminal()
    {
        var run = await RunAsync("site,year,crashes\n\u001b[2J[red]x,2020,9\nb,2020,1\n");
        Assert.Contains("[2J[red]x", run.Output);
        Assert.DoesNotContain('\u001b', run.Output + run.Errors);
    }

    private Task<Command> RunAsync(string text, params string[] options) => Command.RunAsync(scratch["out"], ["hotspots", scratch.Write("s.csv", text), .. options]);
}
