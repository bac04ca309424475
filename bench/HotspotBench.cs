using MathNet.Numerics.Statistics;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

internal static class HotspotBench
{
    private const string Covariates = "log1p(MajorVolume),log1p(MinorVolume),Urban,Intersection,Signalized,SpeedLimit,MajorRoad,MajorIntersection,FourLegs";

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var (sites, output) = (Needs.Shared("data/halle/sites.csv"), scratch["out"]);
        string[] halle = ["hotspots", sites, "--until", "2011", "--threshold", "10", "--covariates", Covariates];

        var jags = await Measured.OfAsync("Rscript", Needs.Shared("peers/hotspots.R"), sites, scratch.Root, "2000");
        var peer = jags.Printed("ess_p05_per_cpu_s");
        Console.WriteLine($"JAGS, sampling only: {jags.Printed("cpu_s")} CPU s, ESS {jags.Printed("ess_p05")} at the 5th-percentile site, {peer} a CPU second");
        foreach (var draws in (string[])["1000", "5000"])
        {
            var run = await Measured.RoadRiskAsync(output, 5, [.. halle, "--model", "paper", "--draws", draws]);
            var ess = Csv.Read(Path.Combine(output, "hotspots.csv")).Select(row => row["ess"]).QuantileCustom(0.05, QuantileDefinition.R7);
            Console.WriteLine($"paper, {draws} draws a chain, whole process: {run}, ESS {ess:F0}, {ess / run.Cpu:F0} a CPU second, {ess / run.Cpu / peer:F0} times JAGS");
        }

        foreach (var model in (string[])["auto", "paper", "eb"])
        {
            var run = await Measured.RoadRiskAsync(output, 1, [.. halle, "--model", model]);
            double Score(string name) => Measured.Figure(output, $"holdout.model.{name}");
            Console.WriteLine($"Halle 2012, {model}: MSE {Score("mse"):F3} (last count {Measured.Figure(output, "holdout.last_count.mse"):F3}), r {Score("correlation"):F3}, "
                + $"CRPS {Score("crps"):F3}, coverage {Score("coverage"):F3}, top 5% {Score("top_capture"):F3}; {run}");
        }

        foreach (var count in (int[])[1000, 10_000, 100_000])
        {
            var file = scratch.Write("town.csv", SampleTables.Sites(1, count).ToCsv());
            foreach (var model in (string[])["paper", "auto"])
            {
                var run = await Measured.RoadRiskAsync(output, 1, "hotspots", file, "--until", $"{SampleTables.LastYear - 1}", "--model", model);
                var stored = new DirectoryInfo(output).EnumerateFiles("*", SearchOption.AllDirectories).Sum(each => each.Length) >> 20;
                Console.WriteLine($"{count:N0} simulated sites, {model}, {Measured.Figure(output, "draws")} draws a chain: {run}, {stored} MB stored, {Measured.Figure(output, "unconverged")} unconverged");
            }
        }
    }
}
