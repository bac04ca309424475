using System.Text.Json;
using System.Text.RegularExpressions;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

internal static class RoadBench
{
    private static string[] Barcelona => ["roads", Needs.Shared("data/barcelona/crashes.csv"), "--network", Needs.Shared("data/barcelona/network.geojson"), "--until", "2018-12-31", "--backtest"];

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var output = scratch["out"];
        string Scores(string model) => $"hit rate {Measured.Figure(output, $"backtest.{model}.hit_rate"):F4}, log loss {Measured.Figure(output, $"backtest.{model}.log_loss"):F6}";
        foreach (var options in Enumerable.Range(1, 3).Select(seed => $"--since 2018-01-01 --model gnn --seed {seed}").Append("--model auto"))
        {
            var run = await Measured.RoadRiskAsync(output, 1, [.. Barcelona, .. options.Split(' ')]);
            Console.WriteLine($"{options}: {Scores("model")} (gnn: {Scores("gnn")}) (eb: {Scores("eb")}); {run}");
        }

        Console.WriteLine((await Measured.OfAsync("/usr/bin/python3", Needs.Shared("peers/roads.py"), Barcelona[1], Barcelona[3], "2019-01-01")).Output.Trim());
        var alone = await TrainAgainAsync(output);
        Console.WriteLine($"The trainer alone: {alone}; MB after each epoch: {string.Join(' ', Logged(alone, "memory_mb"))}");

        foreach (var side in (int[])[87, 273])
        {
            var town = new SimulatedStreets(1, side);
            await Measured.RoadRiskAsync(output, 1,
                "roads", scratch.Write("c.csv", SampleTables.Crashes(town, 1, side * side / 300.0)), "--network", scratch.Write("n.geojson", SampleTables.Network(town)), "--model", "eb", "--epochs", "3");
            var run = await TrainAgainAsync(output);
            Console.WriteLine($"{Measured.Figure(output, "roads"):N0} simulated roads: {Logged(run, "step_s").Min():F3} s a step; {run}");
        }
    }

    /// <summary>The paper's Table 4.</summary>
    public static async Task CompareAsync()
    {
        using var scratch = new Scratch();
        Console.WriteLine(await Measured.RoadRiskAsync(scratch["out"], 1, [.. Barcelona, "--since", "2018-01-01", "--model", "paper", "--compare"]));
        foreach (var model in JsonElement.Parse(File.ReadAllText(scratch["out/summary.json"])).GetProperty("backtest").EnumerateObject().Skip(1))
        {
            Console.WriteLine($"{model.Name} {string.Join(' ', model.Value.EnumerateObject().Where(score => score.Value.ValueKind == JsonValueKind.Number).Select(score => $"{score.Name}={score.Value.GetDouble():G4}"))}");
        }
    }

    private static IEnumerable<double> Logged(Measured run, string name) => Regex.Matches(run.Output, $"{name}=([0-9.]+)").Select(match => double.Parse(match.Groups[1].Value));

    /// <summary>Runs the trainer from the start on the job that a command left in its store.</summary>
    private static Task<Measured> TrainAgainAsync(string output)
    {
        var run = new DirectoryInfo(Path.Combine(output, ".roadrisk/runs")).GetDirectories().Single().GetDirectories().Single();
        Directory.CreateDirectory(Path.Combine(run.FullName, "roads/trainer")).Delete(recursive: true);
        return Measured.OfAsync("env", $"ROADRISK_FOLDER={output}/.roadrisk", $"ROADRISK_RUN={run.Parent?.Name}/{run.Name}", Needs.Tool("trainer/roadrisk-trainer"));
    }
}
