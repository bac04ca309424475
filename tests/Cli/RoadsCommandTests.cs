using System.Text;
using System.Text.Json;
using RoadRisk.Cli.Hosting;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

public sealed class RoadsCommandTests(Azurite azurite) : IDisposable
{
    private static readonly SimulatedStreets Town = new(1, 12);
    private static readonly string Records = Encoding.UTF8.GetString(SampleTables.Crashes(Town, 2, 2));

    private readonly Scratch scratch = new();

    private string[] Files => [scratch.Write("c.csv", Records), "--network", scratch.Write("n.geojson", SampleTables.Network(Town))];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task With_a_short_history_the_network_beats_empirical_Bayes_and_its_report_draws()
    {
        var run = await Command.RunAsync(scratch["out"], ["roads", .. Files, "--since", "2024-06", "--until", "2024-12-31", "--backtest", "--model", "gnn", "--epochs", "4", "--weather", scratch.Write("w.csv", SampleTables.Weather(Town, 2))]);

        var rows = run.Rows("roads.csv");
        Assert.StartsWith("road,time,mean,lower,upper,p_crash,pi,mu,phi,rho\n", run.Text("roads.csv"));
        Assert.Equal((264 * 14, 264), (rows.Length, JsonElement.Parse(run.Text("roads.geojson")).GetProperty("features").GetArrayLength()));
        Assert.All(rows, row => Statistics.AssertClose((1 - row["pi"]) * (1 - Math.Exp(-Math.Pow(row["mu"], 2 - row["rho"]) / row["phi"] / (2 - row["rho"]))), row["p_crash"], 1e-4 * row["p_crash"]));
        Assert.True(run.Figure("backtest.gnn.log_loss") < run.Figure("backtest.eb.log_loss"));
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width: 375);
        await browser.AssertSoundReportAsync(charts: 6);
        Assert.Equal(15, (await browser.TextsAsync("#map-step option")).Length);
    }

    [Fact]
    public async Task Later_crashes_change_no_forecast_and_both_engines_give_the_same_table()
    {
        var expected = (await Command.RunAsync(scratch["out"], ["roads", .. Files, "--until", "2024-12-31", "--model", "gnn", "--epochs", "1"])).Text("roads.csv");
        var fewer = scratch.Write("fewer.csv", Records.Edit(row => row[1].StartsWith("2025", StringComparison.Ordinal) && row[0].EndsWith('2') ? null : row));

        var other = await Command.RunAsync(scratch["other"], ["roads", fewer, .. Files[1..], "--until", "2024-12-31", "--model", "gnn", "--epochs", "1", "--storage", await azurite.NewAccountAsync()]);

        Assert.Equal(("gnn", expected), (Service.Text(other.Summary, "used"), other.Text("roads.csv")));
    }

    [Fact]
    public async Task Every_comparison_model_is_scored()
    {
        var run = await Command.RunAsync(scratch["out"], ["roads", .. Files, "--model", "paper", "--compare", "--epochs", "1"]);

        Assert.Equal(
            ["model", "paper", "gnn", "stgcn", "stgat", "gaussian", "nb", "zinb", "tweedie", "eb", "past_count", "always_zero"], run.Summary.GetProperty("holdout").EnumerateObject().Select(model => model.Name));
        Assert.True(run.Figure("holdout.always_zero.mae") < run.Figure("holdout.eb.mae") && run.Figure("holdout.always_zero.log_loss") > run.Figure("holdout.eb.log_loss"));
    }

    [Fact]
    public async Task A_killed_job_resumes_from_its_checkpoint_with_the_same_weights()
    {
        var whole = await Command.RunAsync(scratch["out"], ["roads", .. Files, "--model", "gnn", "--epochs", "4"]);
        var run = new DirectoryInfo(Directory.GetDirectories(scratch["out/.roadrisk/runs/c"]).Single());
        Directory.Delete(Path.Combine(run.FullName, "roads/trainer"), recursive: true);
        Child Start() => new(TrainerProcesses.Find() ?? "", [], new() { ["ROADRISK_FOLDER"] = scratch["out/.roadrisk"], ["ROADRISK_RUN"] = $"c/{run.Name}" });

        using (var killed = Start())
        {
            await killed.LineAsync("epoch 1,");
        }

        using var resumed = Start();
        await resumed.LineAsync("resuming after epoch");
        Assert.Equal(0, await resumed.ExitAsync());
        Assert.Equal(whole.Text("weights.json"), File.ReadAllText(Path.Combine(run.FullName, "roads/trainer/weights.json")));
    }

    [Theory]
    [InlineData("ROADRISK_DEVICE", "cuda", "CUDA was asked for, but is not available")]
    [InlineData("ROADRISK_TRAINER", "nowhere", "The trainer is not installed")]
    public async Task If_training_fails_empirical_Bayes_is_published_and_the_next_run_tries_again(string variable, string value, string reason)
    {
        var eb = (await Command.RunAsync(scratch["eb"], ["roads", .. Files, "--model", "eb"])).Text("roads.csv");
        using var child = new Child("dotnet", [Child.RoadRiskDll, "roads", .. Files, "--epochs", "1", "--out", scratch["out"]], new() { [variable] = value });

        Assert.Contains(reason, await child.LineAsync("Training failed, so this is the empirical Bayes forecast."));
        Assert.Equal((0, eb), (await child.ExitAsync(), File.ReadAllText(scratch["out/roads.csv"])));
        Assert.False((await Command.RunAsync(scratch["out"], ["roads", .. Files, "--epochs", "1"])).Summary.GetProperty("training_failed").GetBoolean());
    }

    [Fact]
    public async Task Newer_crashes_are_forecast_from_the_saved_weights()
    {
        scratch.Write("uploads/town/study.json", """{"roads": {"model": "gnn", "epochs": 1}, "zones": {"draws": 400}, "hotspots": {"model": "eb"}}""");
        scratch.Write("uploads/town/c.csv", Records.Edit(row => string.CompareOrdinal(row[1], "2025-12") < 0 ? row : null));
        scratch.Write("uploads/town/n.geojson", SampleTables.Network(Town));
        using var service = await Service.StartAsync(scratch.Root);
        async Task<JsonElement> SummaryAsync(string month) => JsonElement.Parse(await Wait.ForAsync(
            async () => await (await service.SendAsync("GET", "/api/studies/town/runs/latest/files/summary.json?analysis=roads")).Content.ReadAsStringAsync() is var text && text.Contains($"\"origin\": \"{month}") ? text : null, month));
        var first = await SummaryAsync("2025-11");

        await service.UploadAsync("town", "c.csv", Records);

        var second = await SummaryAsync("2025-12");
        Assert.Contains("without training again", Service.Text(second, "choices"));
        Assert.Equal(Service.Text(first, "weights"), Service.Text(second, "weights"));
    }

    [Fact]
    public async Task What_it_cannot_use_is_refused_with_the_cause()
    {
        (await Command.TryAsync(scratch["out"], "roads", Files[0])).AssertRefused("--network");
        (await Command.TryAsync(scratch["out"], ["roads", .. Files, "--since", "2025-11", "--model", "gnn"])).AssertRefused("Training needs 180 days");
        (await Command.TryAsync(scratch["out"], ["roads", .. Files, "--fit", scratch.Write("weights.json", "{}")])).AssertRefused("weights.json is not a fit");
    }

    [Fact]
    public async Task Empirical_Bayes_on_Barcelona_scores_as_the_reference_does()
    {
        var run = await Command.RunAsync(scratch["out"],
            "roads", Needs.Shared("data/barcelona/crashes.csv"), "--network", Needs.Shared("data/barcelona/network.geojson"), "--since", "2018-01-01", "--until", "2018-12-31", "--backtest", "--model", "eb");

        // A few crashes lie equally near two roads, and ties in rank are broken by another shuffle.
        Statistics.AssertClose(0.690, run.Figure("backtest.eb.hit_rate"), 0.005);
        Statistics.AssertClose(0.01127, run.Figure("backtest.eb.log_loss"), 3e-5);
    }
}
