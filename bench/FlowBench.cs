using System.Diagnostics;
using System.Text.Json;
using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Inference;

namespace RoadRisk.Bench;

/// <summary>Traffic forecasts for Melbourne, beside statsmodels' SARIMA.</summary>
internal static class FlowBench
{
    /// <summary>The detector that the peer is given, and on which the methods are compared.</summary>
    private const string Compared = "0970-N";

    /// <summary>The last reading that is fitted. Five more weekdays follow it.</summary>
    private const string Until = "2006-10-24T23:45";

    /// <summary>The weekdays from 2 October 2006 to <see cref="Until"/>.</summary>
    private const int FittedDays = 17;

    private const int StepsPerDay = 96;
    private const int Chains = 4;
    private const int DrawsPerChain = 1000;

    private static string Flows => Needs.Shared("data/melbourne/flows.csv");

    private static string[] Melbourne =>
        ["flow", Flows, "--links", Needs.Shared("data/melbourne/links.csv"), "--weekdays"];

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var output = new OutputFolder(scratch["out"]);

        var peer = await RunStatsmodelsAsync();
        await BacktestAsync(output);
        await TimeFitAsync(output, peer);
        await TimeRefreshAsync(new OutputFolder(scratch["next"]), output["fit.json"]);
        CompareSamplers();
    }

    /// <summary>A whole export of SCATS volumes, with no flags.</summary>
    public static async Task ScatsAsync()
    {
        using var scratch = new Scratch();
        var output = new OutputFolder(scratch["out"]);

        var run = await output.MeasureAsync("flow", Needs.Shared("data/exports/scats_boroondara_2006.csv"));

        string[] paths =
        [
            "series",
            "rhat_max",
            "unconverged",
            "holdout.model.mae",
            "holdout.baseline.mae",
            "holdout.model.coverage",
        ];
        var figures = string.Join(' ', paths.Select(path => $"{path}={output.Figure(path):G4}"));
        Console.WriteLine($"{run}; {figures}");
    }

    private static async Task<Measured> RunStatsmodelsAsync()
    {
        // On one thread, since its idle BLAS threads would otherwise add to its CPU time.
        string[] oneThread = ["OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"];
        var script = Needs.Shared("peers/flow.py");
        var peer = await Measured.OfAsync("env", [.. oneThread, "/usr/bin/python3", script, Flows, Compared, "5"]);
        Console.WriteLine(peer.Output.Trim());
        return peer;
    }

    private static async Task BacktestAsync(OutputFolder output)
    {
        var run = await output.MeasureAsync([.. Melbourne, "--until", Until, "--horizon", "96", "--backtest"]);

        var rows = Csv.Read(output["backtest.csv"]);
        var scored = rows.Where(row => row.Text("series") == Compared && row.Text("observed").Length > 0);
        var coverage = scored.Average(row => IsCovered(row) ? 1.0 : 0);
        Console.WriteLine($"auto: {run}; coverage at {Compared} {coverage:F3}");
        Console.WriteLine(JsonSerializer.Serialize(output.Summary.GetProperty("errors").GetProperty(Compared)));
    }

    private static bool IsCovered(Row row) => row["lower"] <= row["observed"] && row["observed"] <= row["upper"];

    private static async Task TimeFitAsync(OutputFolder output, Measured peer)
    {
        var run = await output.MeasureAsync([.. Melbourne, "--until", Until, "--model", "mp"]);

        var timesPeer = run.Cpu / peer.Printed("cpu_s");
        var rhat = output.Figure("rhat_max");
        var ess = output.Figure("ess_min");
        Console.WriteLine(
            $"mp, three detectors: {run}, {timesPeer:F2} times statsmodels; R-hat {rhat:F3}, ESS {ess:F0}"
        );
    }

    private static async Task TimeRefreshAsync(OutputFolder output, string fit)
    {
        var run = await output.MeasureMedianAsync([.. Melbourne, "--model", "mp", "--fit", fit]);
        Console.WriteLine($"A refresh from five more days, whole process: {run}");
    }

    /// <summary>Both take the same Metropolis steps for θ, one with φ integrated out and one with φ held.</summary>
    private static void CompareSamplers()
    {
        var job = OneDetectorJob();
        TimeSampler(job, "simple", isMarginalised: false);
        TimeSampler(job, "marginalised", isMarginalised: true);
    }

    private static FlowJob OneDetectorJob()
    {
        const int FittedSteps = FittedDays * StepsPerDay;
        var axis = new TimeAxis(new DateTime(2006, 10, 2), Minutes: 15) { SkipsWeekends = true };
        var rows = Csv.Read(Flows).Where(row => row.Text("detector") == Compared);
        var readings = rows.ToDictionary(row => row.Text("time"), row => row["flow"]);
        double?[] values = [.. Enumerable.Range(0, FittedSteps).Select(step => readings[axis.Label(step)])];

        return new FlowJob(
            Detectors: [new Detector(Compared, values, Upstream: [])],
            Axis: axis,
            Origin: FittedSteps - 1,
            LastScored: 0,
            Horizon: StepsPerDay,
            Lags: [1, StepsPerDay],
            Trials: [],
            Choice: null,
            Seed: 1,
            Chains: Chains,
            Draws: DrawsPerChain
        );
    }

    private static void TimeSampler(FlowJob job, string name, bool isMarginalised)
    {
        var choice = new FlowChoice(FlowVariant.Mp, IsUnivariate: true);

        var clock = Stopwatch.StartNew();
        var chains = new Draws[Chains];
        for (var chain = 0; chain < Chains; chain++)
        {
            chains[chain] = FlowChain.Run(job, choice, chain, DrawsPerChain, isMarginalised)[0];
        }

        var draws = Draws.Join(chains);
        var seconds = clock.Elapsed.TotalSeconds;

        const int AllDraws = Chains * DrawsPerChain;
        var ess = Mixing.Of(draws.Parameters, Chains).EssMin();
        var perSecond = ess / seconds;
        Console.WriteLine($"{Compared}, {name} sampler: smallest ESS {ess:F0} of {AllDraws}, {perSecond:F0} a second");
    }
}
