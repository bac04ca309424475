using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Zones;

namespace RoadRisk.Tests.Cli;

/// <summary>The zones command on Barcelona's districts and Australia's states.</summary>
public sealed class ZonesOnRealDataTests : IDisposable
{
    /// <summary>The model and priors with which Stan made the reference.</summary>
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

    /// <summary>The command's default.</summary>
    private const int Chains = 4;

    private readonly Scratch scratch = new();

    private static string Months => Needs.Shared("data/barcelona/district_months.csv");

    private static string Districts => Needs.Shared("data/barcelona/districts.csv");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task With_Stans_priors_the_posterior_agrees_with_Stans()
    {
        scratch.Write("study.json", StanModel);
        var months = scratch.Write("months.csv", File.ReadAllBytes(Months));

        await Command.RunAsync(scratch["out"], "zones", months, "--zones", Districts);

        var backend = Backend.InFolder(scratch["out/.roadrisk"], NullLogger.Instance);
        var latest = await backend.Tables.LatestAsync("months");
        var run = new RunRef(Study: "months", latest.Single().Run, Analysis: "zones", Instance: "");
        var reference = Csv.Read(Needs.Shared("reference/barcelona_zones_stan.csv"));
        Assert.Equal(46, reference.Length);
        foreach (var stan in reference)
        {
            var (zone, column) = WhereWeKeep(stan);
            AssertAgrees(stan, await DrawsAsync(backend, run, zone, column));
        }
    }

    [Fact]
    public async Task The_default_beats_exponential_smoothing_in_Barcelona()
    {
        var rows = new List<Row>();
        string[] lastFittedYears = ["2016", "2017", "2018"];
        foreach (var year in lastFittedYears)
        {
            var run = await Command.RunAsync(
                scratch[year],
                "zones",
                Months,
                "--zones",
                Districts,
                "--until",
                $"{year}-12"
            );
            Assert.InRange(run.Figure("rhat_max"), 0.99, 1.01);
            rows.AddRange(run.Rows("zones.csv"));
        }

        // Ten districts, for 36 months. Exponential smoothing's error on them is 8.84.
        Assert.Equal(360, rows.Count);
        Assert.InRange(rows.MeanAbsoluteError(), 0, 8.6);
        Assert.InRange(rows.Coverage(), 0.91, 0.98);

        // The peer's error for the same month last year, to the digits that it gives.
        Statistics.AssertClose(10.56, rows.MeanAbsoluteError(forecast: "baseline"), tolerance: 0.005);
    }

    [Theory]
    [InlineData("barcelona/district_months_to_2022.csv", "barcelona/districts.csv", "2020-12")]
    [InlineData("australia/state_months.csv", "australia/states.csv", "2019-03")]
    public async Task After_a_lockdown_and_on_small_counts_it_is_sound_with_no_settings(
        string months,
        string zones,
        string until
    )
    {
        var monthsFile = Needs.Shared($"data/{months}");
        var zonesFile = Needs.Shared($"data/{zones}");

        var run = await Command.RunAsync(scratch["out"], "zones", monthsFile, "--zones", zonesFile, "--until", until);

        Assert.All(run.Rows("zones.csv"), ForecastRows.AssertSoundInterval);
        Assert.True(run.Figure("holdout.model.mae") < run.Figure("holdout.baseline.mae"));
        Assert.InRange(run.Figure("holdout.model.coverage"), 0.85, 1);
        Assert.Equal(0, run.Figure("unconverged"));
    }

    /// <summary>
    /// Stan has one table, and puts the zone first among a variable's indices. We have a table for each zone.
    /// </summary>
    private static (string Zone, string Column) WhereWeKeep(Row stan)
    {
        var zone = stan.Text("zone");
        var variable = stan.Text("variable");
        if (zone is "")
        {
            // A variable that the zones share is in every zone's table.
            return ("Eixample", variable);
        }

        var parts = variable.Split('[', ',', ']');
        var name = parts[0];
        return (zone, name == "theta" ? $"theta[{parts[2]}]" : name);
    }

    private static async Task<double[]> DrawsAsync(Backend backend, RunRef run, string zone, string column)
    {
        var table = await new ZoneAnalysis().DrawsAsync(backend.Artifacts, run, zone);
        Assert.NotNull(table);

        var index = Array.IndexOf(table.Columns, column);
        return [.. table.Rows.Select(row => (double)(row[index] ?? 0))];
    }

    private static void AssertAgrees(Row stan, double[] draws)
    {
        var mean = draws.Average();
        var sd = Math.Sqrt(draws.Average(draw => (draw - mean) * (draw - mean)));
        var ess = new Diagnostics(Chains, draws.Length / Chains).Of(draws).EssBulk;

        // Four Monte Carlo standard errors of the two runs together. A standard deviation's is about that of the mean.
        var tolerance = 4 * double.Hypot(stan["mcse_mean"], stan["sd"] / Math.Sqrt(ess));
        Statistics.AssertClose(stan["mean"], mean, tolerance, stan.Text("variable"));
        Statistics.AssertClose(stan["sd"], sd, tolerance, stan.Text("variable"));
    }
}
