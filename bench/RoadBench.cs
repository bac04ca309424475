using System.Text.Json;
using System.Text.RegularExpressions;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

/// <summary>Forecasts for Barcelona's roads, beside the Python peer's, and the cost of training.</summary>
internal static class RoadBench
{
    private static string Crashes => Needs.Shared("data/barcelona/crashes.csv");

    private static string Network => Needs.Shared("data/barcelona/network.geojson");

    private static string[] Barcelona =>
        ["roads", Crashes, "--network", Network, "--until", "2018-12-31", "--backtest"];

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var output = new OutputFolder(scratch["out"]);

        for (var seed = 1; seed <= 3; seed++)
        {
            await BacktestAsync(output, $"--since 2018-01-01 --model gnn --seed {seed}");
        }

        await BacktestAsync(output, "--model auto");

        var script = Needs.Shared("peers/roads.py");
        var peer = await Measured.OfAsync("/usr/bin/python3", script, Crashes, Network, "2019-01-01");
        Console.WriteLine(peer.Output.Trim());

        var alone = await TrainAgainAsync(output);
        var memory = string.Join(' ', Logged(alone, "memory_mb"));
        Console.WriteLine($"The trainer alone: {alone}; MB after each epoch: {memory}");

        // These grids have about as many roads as Barcelona, and ten times as many.
        await TimeTrainingStepAsync(scratch, output, side: 87);
        await TimeTrainingStepAsync(scratch, output, side: 273);
    }

    /// <summary>The paper's Table 4.</summary>
    public static async Task CompareAsync()
    {
        using var scratch = new Scratch();
        var output = new OutputFolder(scratch["out"]);

        var run = await output.MeasureAsync([.. Barcelona, "--since", "2018-01-01", "--model", "paper", "--compare"]);
        Console.WriteLine(run);

        // The first entry, "model", repeats the scores of the method that was published.
        foreach (var model in output.Summary.GetProperty("backtest").EnumerateObject().Skip(1))
        {
            var numbers = model.Value.EnumerateObject().Where(score => score.Value.ValueKind == JsonValueKind.Number);
            var scores = string.Join(' ', numbers.Select(score => $"{score.Name}={score.Value.GetDouble():G4}"));
            Console.WriteLine($"{model.Name} {scores}");
        }
    }

    private static async Task BacktestAsync(OutputFolder output, string options)
    {
        var run = await output.MeasureAsync([.. Barcelona, .. options.Split(' ')]);
        Console.WriteLine($"{options}: {Scores("model")} (gnn: {Scores("gnn")}) (eb: {Scores("eb")}); {run}");

        string Scores(string model)
        {
            var hitRate = output.Figure($"backtest.{model}.hit_rate");
            var logLoss = output.Figure($"backtest.{model}.log_loss");
            return $"hit rate {hitRate:F4}, log loss {logLoss:F6}";
        }
    }

    private static async Task TimeTrainingStepAsync(Scratch scratch, OutputFolder output, int side)
    {
        var town = new SimulatedStreets(seed: 1, side);
        var crashes = scratch.Write("c.csv", SampleTables.Crashes(town, years: 1, perDay: side * side / 300.0));
        var network = scratch.Write("n.geojson", SampleTables.Network(town));

        // Empirical Bayes trains nothing, but leaves a job in the store.
        await output.MeasureAsync("roads", crashes, "--network", network, "--model", "eb", "--epochs", "3");
        var run = await TrainAgainAsync(output);

        var fastestStep = Logged(run, "step_s").Min();
        Console.WriteLine($"{output.Figure("roads"):N0} simulated roads: {fastestStep:F3} s a step; {run}");
    }

    /// <summary>Every number that the trainer logged as name=value.</summary>
    private static IEnumerable<double> Logged(Measured run, string name)
    {
        var matches = Regex.Matches(run.Output, $"{name}=([0-9.]+)");
        return matches.Select(match => double.Parse(match.Groups[1].Value));
    }

    /// <summary>Runs the trainer from the start on the job that a command left in its store.</summary>
    private static Task<Measured> TrainAgainAsync(OutputFolder output)
    {
        var study = new DirectoryInfo(output[".roadrisk/runs"]).GetDirectories().Single();
        var run = study.GetDirectories().Single();
        OutputFolder.Remove(Path.Combine(run.FullName, "roads/trainer"));

        return Measured.OfAsync(
            "env",
            $"ROADRISK_FOLDER={output.Root}/.roadrisk",
            $"ROADRISK_RUN={study.Name}/{run.Name}",
            Needs.Tool("trainer/roadrisk-trainer")
        );
    }
}
