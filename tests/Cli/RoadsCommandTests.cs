using System.Text;
using System.Text.Json;
using RoadRisk.Cli.Hosting;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

/// <summary>The roads command, with the real trainer, on a simulated town in 2024 and 2025.</summary>
public sealed class RoadsCommandTests(Azurite azurite) : IDisposable
{
    private const int RoadCount = 264;
    private const int DaysAhead = 14;

    private static readonly SimulatedStreets Town = new(seed: 1, side: 12);

    /// <summary>Columns: id, date, severity, lon, lat.</summary>
    private static readonly string Records = Encoding.UTF8.GetString(SampleTables.Crashes(Town, years: 2, perDay: 2));

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task With_a_short_history_the_network_beats_empirical_Bayes_and_its_report_draws()
    {
        var weather = scratch.Write("w.csv", SampleTables.Weather(Town, years: 2));
        string[] period = ["--since", "2024-06", "--until", "2024-12-31", "--backtest"];

        var run = await RunAsync("out", [.. period, "--model", "gnn", "--epochs", "4", "--weather", weather]);

        var rows = run.Rows("roads.csv");
        var features = JsonElement.Parse(run.Text("roads.geojson")).GetProperty("features");
        Assert.StartsWith("road,time,mean,lower,upper,p_crash,pi,mu,phi,rho\n", run.Text("roads.csv"));
        Assert.Equal(RoadCount * DaysAhead, rows.Length);
        Assert.Equal(RoadCount, features.GetArrayLength());
        Assert.All(rows, AssertChanceFollowsFromParameters);
        Assert.True(run.Figure("backtest.gnn.log_loss") < run.Figure("backtest.eb.log_loss"));

        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], Browser.PhoneWidth);
        await browser.AssertSoundReportAsync(charts: 6);
        Assert.Equal(DaysAhead + 1, await browser.CountAsync("#map-step option"));
    }

    [Fact]
    public async Task Later_crashes_change_no_forecast_and_both_engines_give_the_same_table()
    {
        string[] options = ["--until", "2024-12-31", "--model", "gnn", "--epochs", "1"];
        var plain = await RunAsync("out", options);
        var fewer = scratch.Write("fewer.csv", Records.DropRows(row => row[1].IsIn("2025") && row[0].EndsWith('2')));
        var storage = await azurite.NewAccountAsync();

        var other = await Command.RunAsync(scratch["other"], [.. Roads(fewer), .. options, "--storage", storage]);

        Assert.Equal("gnn", Service.Text(other.Summary, "used"));
        Assert.Equal(plain.Text("roads.csv"), other.Text("roads.csv"));
    }

    [Fact]
    public async Task Every_comparison_model_is_scored()
    {
        string[] networks = ["paper", "gnn", "stgcn", "stgat", "gaussian", "nb", "zinb", "tweedie"];
        string[] baselines = ["eb", "past_count", "always_zero"];

        var run = await RunAsync("out", ["--model", "paper", "--compare", "--epochs", "1"]);

        var scored = run.Summary.GetProperty("holdout").EnumerateObject().Select(model => model.Name);
        Assert.Equal(["model", .. networks, .. baselines], scored);

        // Almost no road has a crash on a given day, so the absolute error flatters a forecast of none.
        Assert.True(run.Figure("holdout.always_zero.mae") < run.Figure("holdout.eb.mae"));
        Assert.True(run.Figure("holdout.always_zero.log_loss") > run.Figure("holdout.eb.log_loss"));
    }

    [Fact]
    public async Task A_killed_job_resumes_from_its_checkpoint_with_the_same_weights()
    {
        var whole = await RunAsync("out", ["--model", "gnn", "--epochs", "4"]);
        var runFolder = Directory.GetDirectories(scratch["out/.roadrisk/runs/c"]).Single();
        var trainerFolder = Path.Combine(runFolder, "roads/trainer");
        Directory.Delete(trainerFolder, recursive: true);
        var job = new Dictionary<string, string>
        {
            ["ROADRISK_FOLDER"] = scratch["out/.roadrisk"],
            ["ROADRISK_RUN"] = $"c/{Path.GetFileName(runFolder)}",
        };

        using (var killed = StartTrainer(job))
        {
            await killed.LineAsync("epoch 1,");
        }

        using var resumed = StartTrainer(job);

        await resumed.LineAsync("resuming after epoch");
        Assert.Equal(0, await resumed.ExitAsync());
        Assert.Equal(whole.Text("weights.json"), File.ReadAllText(Path.Combine(trainerFolder, "weights.json")));
    }

    [Theory]
    [InlineData("ROADRISK_DEVICE", "cuda", "CUDA was asked for, but is not available")]
    [InlineData("ROADRISK_TRAINER", "nowhere", "The trainer is not installed")]
    public async Task If_training_fails_empirical_Bayes_is_published_and_the_next_run_tries_again(
        string variable,
        string value,
        string reason
    )
    {
        var empiricalBayes = await RunAsync("eb", ["--model", "eb"]);
        string[] arguments = [Child.RoadRiskDll, .. Roads(WriteRecords()), "--epochs", "1", "--out", scratch["out"]];

        using var failing = new Child("dotnet", arguments, environment: new() { [variable] = value });

        Assert.Contains(reason, await failing.LineAsync("Training failed, so this is the empirical Bayes forecast."));
        Assert.Equal(0, await failing.ExitAsync());
        Assert.Equal(empiricalBayes.Text("roads.csv"), File.ReadAllText(scratch["out/roads.csv"]));

        var next = await RunAsync("out", ["--epochs", "1"]);

        Assert.False(next.Summary.GetProperty("training_failed").GetBoolean());
    }

    [Fact]
    public async Task Newer_crashes_are_forecast_from_the_saved_weights()
    {
        const string Settings = """
            {"roads": {"model": "gnn", "epochs": 1}, "zones": {"draws": 400}, "hotspots": {"model": "eb"}}
            """;
        scratch.Write("uploads/town/study.json", Settings);
        scratch.Write("uploads/town/c.csv", Records.KeepRows(row => row[1].IsBefore("2025-12")));
        scratch.Write("uploads/town/n.geojson", SampleTables.Network(Town));
        using var service = await Service.StartAsync(scratch.Root);
        var first = await PublishedSummaryAsync(service, originMonth: "2025-11");

        await service.UploadAsync("town", "c.csv", Records);

        var second = await PublishedSummaryAsync(service, originMonth: "2025-12");
        Assert.Contains("without training again", Service.Text(second, "choices"));
        Assert.Equal(Service.Text(first, "weights"), Service.Text(second, "weights"));
    }

    [Fact]
    public async Task What_it_cannot_use_is_refused_with_the_cause()
    {
        var records = WriteRecords();

        var noNetwork = await Command.TryAsync(scratch["out"], "roads", records);
        noNetwork.AssertRefused("--network");

        var tooShort = await Command.TryAsync(
            scratch["out"],
            [.. Roads(records), "--since", "2025-11", "--model", "gnn"]
        );
        tooShort.AssertRefused("Training needs 180 days");

        var weights = scratch.Write("weights.json", "{}");
        var emptyWeights = await Command.TryAsync(scratch["out"], [.. Roads(records), "--fit", weights]);
        emptyWeights.AssertRefused("weights.json is not a fit");
    }

    /// <summary>
    /// A zero-inflated Tweedie variable is zero with chance π, and otherwise when its Poisson count of events is. The
    /// tolerance allows for the rounding of the table's numbers.
    /// </summary>
    private static void AssertChanceFollowsFromParameters(Row row)
    {
        var exponent = 2 - row["rho"];
        var poissonRate = Math.Pow(row["mu"], exponent) / row["phi"] / exponent;
        var chance = (1 - row["pi"]) * (1 - Math.Exp(-poissonRate));
        Statistics.AssertClose(chance, row["p_crash"], tolerance: 1e-4 * row["p_crash"]);
    }

    private static Child StartTrainer(Dictionary<string, string> environment) =>
        new(TrainerProcesses.Find() ?? "", arguments: [], environment);

    private static async Task<JsonElement> PublishedSummaryAsync(Service service, string originMonth)
    {
        return JsonElement.Parse(await Wait.ForAsync(SummaryIfPublishedAsync, originMonth));

        async Task<string?> SummaryIfPublishedAsync()
        {
            var summary = await service.PeekAsync("/api/studies/town/runs/latest/files/summary.json?analysis=roads");
            return summary.Contains($"\"origin\": \"{originMonth}") ? summary : null;
        }
    }

    private string WriteRecords() => scratch.Write("c.csv", Records);

    /// <summary>The start of the command line for a file of crashes on the town's network.</summary>
    private string[] Roads(string records) =>
        ["roads", records, "--network", scratch.Write("n.geojson", SampleTables.Network(Town))];

    private Task<Command> RunAsync(string folder, string[] options) =>
        Command.RunAsync(scratch[folder], [.. Roads(WriteRecords()), .. options]);
}
