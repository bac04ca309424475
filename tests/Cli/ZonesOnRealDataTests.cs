using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Models.Inference;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Zones;

namespace RoadRisk.Tests.Cli;

public sealed class ZonesOnRealDataTests : IDisposable
{
    private readonly Scratch scratch = new();

    private static string Districts => Needs.Shared("data/barcelona/districts.csv");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task With_Stans_priors_the_posterior_agrees_with_Stans()
    {
        scratch.Write("study.json", """
            {"zones": {"model": "paper", "scale": "log", "priors": {"noise": {"median": 0.02, "log_sd": 2}, "drift": {"median": 0.0005, "log_sd": 2},
                "shared_drift_sd": {"median": 0.05, "log_sd": 1}, "seasonal_sd": {"median": 0.05, "log_sd": 1}, "decay": {"median": 0.1, "log_sd": 1}}}}
            """);
        await Command.RunAsync(scratch["out"], "zones", scratch.Write("months.csv", File.ReadAllBytes(Needs.Shared("data/barcelona/district_months.csv"))), "--zones", Districts);
        var backend = Backend.InFolder(scratch["out/.roadrisk"], NullLogger.Instance);
        var run = new RunRef("months", (await backend.Tables.LatestAsync("months")).Single().Run, "zones", "");

        var reference = Csv.Read(Needs.Shared("reference/barcelona_zones_stan.csv"));
        Assert.Equal(46, reference.Length);
        foreach (var stan in reference)
        {
            var table = await new ZoneAnalysis().DrawsAsync(backend.Artifacts, run, stan.Text("zone") is "" ? "Eixample" : stan.Text("zone"));
            var name = stan.Text("variable").Split('[', ',', ']') is var parts && stan.Text("zone") is "" ? stan.Text("variable") : parts[0] == "theta" ? $"theta[{parts[2]}]" : parts[0];
            double[] draws = [.. table?.Rows.Select(row => (double)(row[Array.IndexOf(table.Columns, name)] ?? 0)) ?? []];
            var (mean, ess) = (draws.Average(), new Diagnostics(4, draws.Length / 4).Of(draws).EssBulk);

            // Four Monte Carlo standard errors of the two runs together. A standard deviation's is about that of the mean.
            var tolerance = 4 * double.Hypot(stan["mcse_mean"], stan["sd"] / Math.Sqrt(ess));
            Statistics.AssertClose(stan["mean"], mean, tolerance, stan.Text("variable"));
            Statistics.AssertClose(stan["sd"], Math.Sqrt(draws.Average(draw => (draw - mean) * (draw - mean))), tolerance, stan.Text("variable"));
        }
    }

    [Fact]
    public async Task The_default_beats_exponential_smoothing_in_Barcelona()
    {
        var rows = new List<Row>();
        foreach (var year in (string[])["2016", "2017", "2018"])
        {
            var run = await Command.RunAsync(scratch[year], "zones", Needs.Shared("data/barcelona/district_months.csv"), "--zones", Districts, "--until", $"{year}-12");
            Assert.InRange(run.Figure("rhat_max"), 0.99, 1.01);
            rows.AddRange(run.Rows("zones.csv"));
        }

        Assert.Equal(360, rows.Count);
        Assert.InRange(rows.Average(row => Math.Abs(row["mean"] - row["observed"])), 0, 8.6);
        Assert.InRange(rows.Average(row => row["lower"] <= row["observed"] && row["observed"] <= row["upper"] ? 1.0 : 0), 0.91, 0.98);
        Statistics.AssertClose(10.56, rows.Average(row => Math.Abs(row["baseline"] - row["observed"])), 0.005);
    }

    [Theory]
    [InlineData("barcelona/district_months_to_2022.csv", "barcelona/districts.csv", "2020-12")]
    [InlineData("australia/state_months.csv", "australia/states.csv", "2019-03")]
    public async Task After_a_lockdown_and_on_small_counts_it_is_sound_with_no_settings(string months, string zones, string until)
    {
        var run = await Command.RunAsync(scratch["out"], "zones", Needs.Shared($"data/{months}"), "--zones", Needs.Shared($"data/{zones}"), "--until", until);
        Assert.All(run.Rows("zones.csv"), row => Assert.True(row["lower"] >= 0 && row["lower"] <= row["mean"] && row["mean"] <= row["upper"]));
        Assert.True(run.Figure("holdout.model.mae") < run.Figure("holdout.baseline.mae"));
        Assert.InRange(run.Figure("holdout.model.coverage"), 0.85, 1);
        Assert.Equal(0, run.Figure("unconverged"));
    }
}
