using MathNet.Numerics.Statistics;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

/// <summary>Hotspots in Halle, beside JAGS, and the cost of larger towns.</summary>
internal static class HotspotBench
{
    private const string Covariates =
        "log1p(MajorVolume),log1p(MinorVolume),Urban,Intersection,Signalized,"
        + "SpeedLimit,MajorRoad,MajorIntersection,FourLegs";

    private const string JagsIterations = "2000";

    private static string Sites => Needs.Shared("data/halle/sites.csv");

    private static string[] Halle =>
        ["hotspots", Sites, "--until", "2011", "--threshold", "10", "--covariates", Covariates];

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var output = new OutputFolder(scratch["out"]);

        await CompareWithJagsAsync(scratch, output);
        await ScoreModelsAsync(output);
        await TimeLargerTownsAsync(scratch, output);
    }

    private static async Task CompareWithJagsAsync(Scratch scratch, OutputFolder output)
    {
        var script = Needs.Shared("peers/hotspots.R");
        var jags = await Measured.OfAsync("Rscript", script, Sites, scratch.Root, JagsIterations);
        var jagsRate = jags.Printed("ess_p05_per_cpu_s");
        Console.WriteLine(
            $"JAGS, sampling only: {jags.Printed("cpu_s")} CPU s, "
                + $"ESS {jags.Printed("ess_p05")} at the 5th-percentile site, {jagsRate} a CPU second"
        );

        string[] chainLengths = ["1000", "5000"];
        foreach (var draws in chainLengths)
        {
            var run = await output.MeasureMedianAsync([.. Halle, "--model", "paper", "--draws", draws]);

            // R7 is R's default definition of a quantile.
            var essBySite = Csv.Read(output["hotspots.csv"]).Select(row => row["ess"]);
            var ess = essBySite.QuantileCustom(0.05, QuantileDefinition.R7);
            var rate = ess / run.Cpu;
            var timesJags = rate / jagsRate;
            Console.WriteLine(
                $"paper, {draws} draws a chain, whole process: {run}, "
                    + $"ESS {ess:F0}, {rate:F0} a CPU second, {timesJags:F0} times JAGS"
            );
        }
    }

    private static async Task ScoreModelsAsync(OutputFolder output)
    {
        string[] models = ["auto", "paper", "eb"];
        foreach (var model in models)
        {
            var run = await output.MeasureAsync([.. Halle, "--model", model]);

            var lastCountMse = output.Figure("holdout.last_count.mse");
            Console.WriteLine(
                $"Halle 2012, {model}: MSE {Score("mse"):F3} (last count {lastCountMse:F3}), "
                    + $"r {Score("correlation"):F3}, CRPS {Score("crps"):F3}, coverage {Score("coverage"):F3}, "
                    + $"top 5% {Score("top_capture"):F3}; {run}"
            );
        }

        double Score(string name) => output.Figure($"holdout.model.{name}");
    }

    private static async Task TimeLargerTownsAsync(Scratch scratch, OutputFolder output)
    {
        var lastFitted = SampleTables.LastYear - 1;
        int[] siteCounts = [1000, 10_000, 100_000];
        string[] models = ["paper", "auto"];
        foreach (var count in siteCounts)
        {
            var file = scratch.Write("town.csv", SampleTables.Sites(seed: 1, count).ToCsv());
            foreach (var model in models)
            {
                var run = await output.MeasureAsync("hotspots", file, "--until", $"{lastFitted}", "--model", model);
                Console.WriteLine(
                    $"{count:N0} simulated sites, {model}, {output.Figure("draws")} draws a chain: {run}, "
                        + $"{output.StoredMegabytes()} MB stored, {output.Figure("unconverged")} unconverged"
                );
            }
        }
    }
}
