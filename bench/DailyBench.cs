using System.Text.Json;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

internal static class DailyBench
{
    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var (output, days) = (scratch["out"], Needs.Shared("data/nyc/days.csv"));
        Task<Measured> DailyAsync(string file, string options, int repeats = 1) => Measured.RoadRiskAsync(output, repeats, ["daily", file, .. options.Split(' ')]);
        string Scores(string check) => $"mae={Measured.Figure(output, $"{check}.model.mae"):F2} coverage={Measured.Figure(output, $"{check}.model.coverage"):F3} last_year_mae={Measured.Figure(output, $"{check}.baseline.mae"):F2}";
        string Chosen() => JsonSerializer.Serialize(JsonElement.Parse(File.ReadAllText(Path.Combine(output, "summary.json"))).GetProperty("fits")[0].GetProperty("paper"));

        // The peer does not print its BIC, so it is run from a script that does.
        var peer = await Measured.OfAsync("Rscript", scratch.Write("peer.R", $"source('{Needs.Shared("peers/daily.R")}'); cat(sprintf('bic=%.2f\\n', fits[[best]]$bic))"), days, "collisions");
        Console.WriteLine($"auto.arima: {peer.Output.Trim().Replace('\n', ' ')}");
        foreach (var options in (string[])["--model paper --variant 1 --trend-break none", "--model paper", "--model auto"])
        {
            var run = await DailyAsync(days, $"--until 2018-12-31 --horizon 365 {options}", repeats: 5);
            Console.WriteLine($"{options}: {Scores("holdout")}; {run}, 1/{peer.Printed("cpu_s") / run.Cpu:F1} of R's search; {Chosen()}");
        }

        foreach (var model in (string[])["paper", "auto"])
        {
            await DailyAsync(Needs.Shared("data/nyc/days_2016_2024.csv"), $"--until 2019-12-31 --horizon 28 --backtest --model {model}");
            Console.WriteLine($"28 days ahead through 2020 to 2024, {model}: {Scores("backtest")}");
        }

        foreach (var years in (int[])[4, 12, 40])
        {
            var run = await DailyAsync(scratch.Write("d.csv", SampleTables.Days(new SimulatedStreets(1, 4), years + 1, 40)), $"--until {SampleTables.LastYear - 1} --model paper");
            Console.WriteLine($"{years} simulated years, paper: {run}");
        }
    }
}
