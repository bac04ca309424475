using RoadRisk.Reports;

namespace RoadRisk.Bench;

/// <summary>Monthly forecasts for zones, beside R's and Stan's, and the cost of a large region.</summary>
internal static class ZoneBench
{
    /// <summary>The model of peers/zones_stan.R.</summary>
    private const string StanModel = """
        {
          "zones": {
            "model": "paper",
            "scale": "log",
            "priors": {
              "noise": {"median": 0.02, "log_sd": 2},
              "drift": {"median": 0.0005, "log_sd": 2},
              "shared_drift_sd": {"median": 0.05, "log_sd": 1},
              "seasonal_sd": {"median": 0.05, "log_sd": 1},
              "decay": {"median": 0.1, "log_sd": 1}
            }
          }
        }
        """;

    /// <summary>The starts of the last three years, from each of which the peer forecasts twelve months.</summary>
    private static readonly int[] MonthsBeforeEnd = [36, 24, 12];

    private static Region Barcelona =>
        new(
            Months: Needs.Shared("data/barcelona/district_months.csv"),
            Zones: Needs.Shared("data/barcelona/districts.csv"),
            ZoneColumn: "zone",
            CountColumn: "crashes"
        );

    private static Region BarcelonaTo2022 =>
        Barcelona with
        {
            Months = Needs.Shared("data/barcelona/district_months_to_2022.csv"),
        };

    private static Region Australia =>
        new(
            Months: Needs.Shared("data/australia/state_months.csv"),
            Zones: Needs.Shared("data/australia/states.csv"),
            ZoneColumn: "state",
            CountColumn: "fatal_crashes"
        );

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        var output = new OutputFolder(scratch["out"]);

        await CompareWithRAsync(output, Barcelona, models: ["auto", "paper", "single"]);
        await CompareWithRAsync(output, BarcelonaTo2022, models: ["auto"]);
        await CompareWithRAsync(output, Australia, models: ["auto"]);
        await CompareWithStanAsync(scratch, output, Barcelona);
        await TimeLargeRegionAsync(scratch, output);
    }

    private static async Task CompareWithRAsync(OutputFolder output, Region region, string[] models)
    {
        var script = Needs.Shared("peers/zones.R");
        var peer = await Measured.OfAsync("Rscript", script, region.Months, region.ZoneColumn, region.CountColumn);
        Console.WriteLine($"{Path.GetFileName(region.Months)}\n{peer.Output.Trim()}");

        foreach (var model in models)
        {
            var years = await ScoreLastYearsAsync(output, region, model);

            var mae = years.Average(year => year.Mae);
            var eachMae = string.Join(' ', years.Select(year => $"{year.Mae:F2}"));
            var coverage = years.Average(year => year.Coverage);
            var eachCoverage = string.Join(' ', years.Select(year => $"{year.Coverage:F2}"));
            var rhat = years.Max(year => year.Rhat);
            Console.WriteLine(
                $"{model} mae={mae:F2} ({eachMae}) coverage={coverage:F3} ({eachCoverage}) rhat={rhat:F3}"
            );
        }
    }

    /// <summary>The model is fitted afresh for each year, as the peer's are.</summary>
    private static async Task<List<YearScores>> ScoreLastYearsAsync(OutputFolder output, Region region, string model)
    {
        var lastMonth = Csv.Read(region.Months).Max(row => row.Text("month"));
        var end = DateOnly.Parse(lastMonth + "-01");

        var years = new List<YearScores>();
        foreach (var months in MonthsBeforeEnd)
        {
            var until = $"{end.AddMonths(-months):yyyy-MM}";
            await output.MeasureAsync(
                "zones",
                region.Months,
                "--zones",
                region.Zones,
                "--until",
                until,
                "--model",
                model
            );

            var mae = output.Figure("holdout.model.mae");
            var coverage = output.Figure("holdout.model.coverage");
            years.Add(new YearScores(mae, coverage, output.Figure("rhat_max")));
        }

        return years;
    }

    private static async Task CompareWithStanAsync(Scratch scratch, OutputFolder output, Region region)
    {
        var stan = await Measured.OfAsync("Rscript", Needs.Shared("peers/zones_stan.R"), region.Months, region.Zones);
        var stanTiming = stan.Output.Split('\n').Single(line => line.StartsWith("cpu_s", StringComparison.Ordinal));
        Console.WriteLine($"Stan, sampling only: {stanTiming}");

        // One later value stands in for a hold-out, so that the model is fitted once, to the months that Stan has.
        scratch.Write("stan/study.json", StanModel);
        var months = scratch.Write("stan/months.csv", File.ReadAllText(region.Months) + "2020-01,Eixample,200\n");
        var run = await output.MeasureMedianAsync("zones", months, "--zones", region.Zones, "--until", "2019-12");

        var ess = output.Figure("ess_min");
        var rate = ess / run.Cpu;
        var stanRate = double.Parse(stanTiming.Split('=')[^1]);
        var timesStan = rate / stanRate;
        Console.WriteLine(
            $"paper, whole process: {run}, smallest ESS {ess:F0}, {rate:F0} a CPU second, {timesStan:F0} times Stan"
        );
    }

    private static async Task TimeLargeRegionAsync(Scratch scratch, OutputFolder output)
    {
        var months = scratch.Write("m.csv", SampleTables.Months(seed: 1, zones: 50, months: 132).ToCsv());
        var zones = scratch.Write("z.csv", SampleTables.Zones(seed: 1, zones: 50).ToCsv());
        var lastFitted = SampleTables.LastYear - 1;
        string[] command = ["zones", months, "--zones", zones, "--until", $"{lastFitted}"];

        string[] models = ["auto", "paper"];
        foreach (var model in models)
        {
            var run = await output.MeasureAsync([.. command, "--model", model]);

            var rhat = output.Figure("rhat_max");
            var ess = output.Figure("ess_min");
            Console.WriteLine($"50 simulated zones by 120 months, {model}: {run}, R-hat {rhat:F3}, ESS {ess:F0}");
        }
    }

    /// <summary>A region's two files, and the names of the columns that the peer must be told.</summary>
    private sealed record Region(string Months, string Zones, string ZoneColumn, string CountColumn);

    private sealed record YearScores(double Mae, double Coverage, double Rhat);
}
