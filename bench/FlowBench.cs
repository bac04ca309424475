using System.Diagnostics;
using System.Text.Json;
using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;

namespace RoadRisk.Bench;

internal static class FlowBench
{
    private static string Flows => Needs.Shared("data/melbourne/flows.csv");

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var output = scratch["out"];
        string[] Melbourne(string options) => ["flow", Flows, "--links", Needs.Shared("data/melbourne/links.csv"), "--weekdays", .. options.Split(' ')];

        // On one thread, since its idle BLAS threads would otherwise add to its CPU time.
        var peer = await Measured.OfAsync("env", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "/usr/bin/python3", Needs.Shared("peers/flow.py"), Flows, "0970-N", "5");
        Console.WriteLine(peer.Output.Trim());
        var auto = await Measured.RoadRiskAsync(output, 1, Melbourne("--until 2006-10-24T23:45 --horizon 96 --backtest"));
        var rows = Csv.Read(Path.Combine(output, "backtest.csv")).Where(row => row.Text("series") == "0970-N" && row.Text("observed").Length > 0);
        Console.WriteLine($"auto: {auto}; coverage at 0970-N {rows.Average(row => row["lower"] <= row["observed"] && row["observed"] <= row["upper"] ? 1.0 : 0):F3}");
        Console.WriteLine(JsonSerializer.Serialize(JsonElement.Parse(File.ReadAllText(Path.Combine(output, "summary.json"))).GetProperty("errors").GetProperty("0970-N")));

        var fit = await Measured.RoadRiskAsync(output, 1, Melbourne("--until 2006-10-24T23:45 --model mp"));
        Console.WriteLine($"mp, three detectors: {fit}, {fit.Cpu / peer.Printed("cpu_s"):F2} times statsmodels; R-hat {Measured.Figure(output, "rhat_max"):F3}, ESS {Measured.Figure(output, "ess_min"):F0}");
        var refresh = await Measured.RoadRiskAsync(scratch["next"], 5, [.. Melbourne("--model mp"), "--fit", Path.Combine(output, "fit.json")]);
        Console.WriteLine($"A refresh from five more days, whole process: {refresh}");
        CompareSamplers();
    }

    public static async Task ScatsAsync()
    {
        using var scratch = new Scratch();
        var run = await Measured.RoadRiskAsync(scratch["out"], 1, "flow", Needs.Shared("data/exports/scats_boroondara_2006.csv"));
        string Figure(string path) => $"{path}={Measured.Figure(scratch["out"], path):G4}";
        Console.WriteLine($"{run}; {string.Join(' ', ((string[])["series", "rhat_max", "unconverged", "holdout.model.mae", "holdout.baseline.mae", "holdout.model.coverage"]).Select(Figure))}");
    }

    /// <summary>Both take the same Metropolis steps for θ, one with φ integrated out and one with φ held.</summary>
    private static void CompareSamplers()
    {
        const int Chains = 4, Draws = 1000;
        var axis = new TimeAxis(new DateTime(2006, 10, 2), 15) { SkipsWeekends = true };
        var readings = Csv.Read(Flows).Where(row => row.Text("detector") == "0970-N").ToDictionary(row => row.Text("time"), row => row["flow"]);
        var job = new FlowJob([new("0970-N", [.. Enumerable.Range(0, 17 * 96).Select(time => readings[axis.Label(time)])], [])], axis, 17 * 96 - 1, 0, 96, [1, 96], [], null, 1, Chains, Draws);
        foreach (var isMarginalised in (bool[])[false, true])
        {
            var clock = Stopwatch.StartNew();
            var draws = Models.Inference.Draws.Join([.. Enumerable.Range(0, Chains).Select(chain => FlowChain.Run(job, new FlowChoice(FlowVariant.Mp, true), chain, Draws, isMarginalised)[0])]);
            var (seconds, ess) = (clock.Elapsed.TotalSeconds, Mixing.Of(draws.Parameters, Chains).EssMin());
            Console.WriteLine($"0970-N, {(isMarginalised ? "marginalised" : "simple")} sampler: smallest ESS {ess:F0} of {Chains * Draws}, {ess / seconds:F0} a second");
        }
    }
}
