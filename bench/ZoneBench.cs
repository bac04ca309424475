using RoadRisk.Reports;

namespace RoadRisk.Bench;

internal static class ZoneBench
{
    /// <summary>The model of peers/zones_stan.R.</summary>
    private const string StanModel = """
        {"zones": {"model": "paper", "scale": "log", "priors": {"noise": {"median": 0.02, "log_sd": 2}, "drift": {"median": 0.0005, "log_sd": 2},
            "shared_drift_sd": {"median": 0.05, "log_sd": 1}, "seasonal_sd": {"median": 0.05, "log_sd": 1}, "decay": {"median": 0.1, "log_sd": 1}}}}
        """;

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var (output, months, districts) = (scratch["out"], Needs.Shared("data/barcelona/district_months.csv"), Needs.Shared("data/barcelona/districts.csv"));
        await CompareAsync(output, months, districts, "zone", "crashes", ["auto", "paper", "single"]);
        await CompareAsync(output, Needs.Shared("data/barcelona/district_months_to_2022.csv"), districts, "zone", "crashes", ["auto"]);
        await CompareAsync(output, Needs.Shared("data/australia/state_months.csv"), Needs.Shared("data/australia/states.csv"), "state", "fatal_crashes", ["auto"]);

        var peer = (await Measured.OfAsync("Rscript", Needs.Shared("peers/zones_stan.R"), months, districts)).Output.Split('\n').Single(line => line.StartsWith("cpu_s", StringComparison.Ordinal));
        Console.WriteLine($"Stan, sampling only: {peer}");

        // One later value stands in for a hold-out, so that the model is fitted once, to the months that Stan has.
        scratch.Write("stan/study.json", StanModel);
        var same = await Measured.RoadRiskAsync(output, 5, "zones", scratch.Write("stan/months.csv", File.ReadAllText(months) + "2020-01,Eixample,200\n"), "--zones", districts, "--until", "2019-12");
        var rate = Measured.Figure(output, "ess_min") / same.Cpu;
        Console.WriteLine($"paper, whole process: {same}, smallest ESS {Measured.Figure(output, "ess_min"):F0}, {rate:F0} a CPU second, {rate / double.Parse(peer.Split('=')[^1]):F0} times Stan");

        foreach (var model in (string[])["auto", "paper"])
        {
            var run = await Measured.RoadRiskAsync(output, 1, "zones", scratch.Write("m.csv", SampleTables.Months(1, 50, 132).ToCsv()), "--zones", scratch.Write("z.csv", SampleTables.Zones(1, 50).ToCsv()),
                "--until", $"{SampleTables.LastYear - 1}", "--model", model);
            Console.WriteLine($"50 simulated zones by 120 months, {model}: {run}, R-hat {Measured.Figure(output, "rhat_max"):F3}, ESS {Measured.Figure(output, "ess_min"):F0}");
        }
    }

    /// <summary>Twelve months ahead from each of the last three years' starts, fitted afresh each time, as the peer does.</summary>
    private static async Task CompareAsync(string output, string months, string zones, string zoneColumn, string countColumn, string[] models)
    {
        Console.WriteLine($"{Path.GetFileName(months)}\n{(await Measured.OfAsync("Rscript", Needs.Shared("peers/zones.R"), months, zoneColumn, countColumn)).Output.Trim()}");
        var last = DateOnly.Parse(Csv.Read(months).Max(row => row.Text("month")) + "-01");
        foreach (var model in models)
        {
            var scores = new List<(double Mae, double Coverage, double Rhat)>();
            foreach (var back in (int[])[36, 24, 12])
            {
                await Measured.RoadRiskAsync(output, 1, "zones", months, "--zones", zones, "--until", $"{last.AddMonths(-back):yyyy-MM}", "--model", model);
                scores.Add((Measured.Figure(output, "holdout.model.mae"), Measured.Figure(output, "holdout.model.coverage"), Measured.Figure(output, "rhat_max")));
            }

            Console.WriteLine($"{model} mae={scores.Average(score => score.Mae):F2} ({string.Join(' ', scores.Select(score => $"{score.Mae:F2}"))}) "
                + $"coverage={scores.Average(score => score.Coverage):F3} ({string.Join(' ', scores.Select(score => $"{score.Coverage:F2}"))}) rhat={scores.Max(score => score.Rhat):F3}");
        }
    }
}
