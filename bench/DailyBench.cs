using System.Text.Json;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

/// <summary>Daily forecasts of New York's collisions beside R's, and the cost of longer histories.</summary>
internal static class DailyBench
{
    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var output = new OutputFolder(scratch["out"]);

        await CompareWithAutoArimaAsync(scratch, output);
        await BacktestFrom2020Async(output);
        await TimeLongerHistoriesAsync(scratch, output);
    }

    private static async Task CompareWithAutoArimaAsync(Scratch scratch, OutputFolder output)
    {
        var days = Needs.Shared("data/nyc/days.csv");

        // The peer does not print its BIC, so it is run from a script that does.
        var peerScript = Needs.Shared("peers/daily.R");
        var script = scratch.Write("peer.R", $"source('{peerScript}'); cat(sprintf('bic=%.2f\\n', fits[[best]]$bic))");
        var peer = await Measured.OfAsync("Rscript", script, days, "collisions");
        var printed = peer.Output.Trim().Replace('\n', ' ');
        Console.WriteLine($"auto.arima: {printed}");

        string[] command = ["daily", days, "--until", "2018-12-31", "--horizon", "365"];
        string[] designs = ["--model paper --variant 1 --trend-break none", "--model paper", "--model auto"];
        foreach (var options in designs)
        {
            var run = await output.MeasureMedianAsync([.. command, .. options.Split(' ')]);

            var scores = Scores(output, "holdout");
            var timesFaster = peer.Printed("cpu_s") / run.Cpu;
            var chosen = JsonSerializer.Serialize(output.Summary.GetProperty("fits")[0].GetProperty("paper"));
            Console.WriteLine($"{options}: {scores}; {run}, 1/{timesFaster:F1} of R's search; {chosen}");
        }
    }

    private static async Task BacktestFrom2020Async(OutputFolder output)
    {
        var days = Needs.Shared("data/nyc/days_2016_2024.csv");
        string[] command = ["daily", days, "--until", "2019-12-31", "--horizon", "28", "--backtest"];
        string[] models = ["paper", "auto"];
        foreach (var model in models)
        {
            await output.MeasureAsync([.. command, "--model", model]);
            Console.WriteLine($"28 days ahead through 2020 to 2024, {model}: {Scores(output, "backtest")}");
        }
    }

    private static async Task TimeLongerHistoriesAsync(Scratch scratch, OutputFolder output)
    {
        var lastFitted = SampleTables.LastYear - 1;
        int[] fittedYears = [4, 12, 40];
        foreach (var years in fittedYears)
        {
            var town = new SimulatedStreets(seed: 1, side: 4);
            var days = scratch.Write("d.csv", SampleTables.Days(town, years + 1, perDay: 40));

            var run = await output.MeasureAsync("daily", days, "--until", $"{lastFitted}", "--model", "paper");
            Console.WriteLine($"{years} simulated years, paper: {run}");
        }
    }

    private static string Scores(OutputFolder output, string check)
    {
        var mae = output.Figure($"{check}.model.mae");
        var coverage = output.Figure($"{check}.model.coverage");
        var lastYearMae = output.Figure($"{check}.baseline.mae");
        return $"mae={mae:F2} coverage={coverage:F3} last_year_mae={lastYearMae:F2}";
    }
}
