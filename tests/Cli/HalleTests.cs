using RoadRisk.Tests.Models.Hotspots;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Cli;

/// <summary>The whole command on the paper's data.</summary>
public sealed class HalleTests(Azurite azurite) : IDisposable
{
    private readonly Scratch scratch = new();

    private static string Sites => Needs.Shared("data/halle/sites.csv");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_papers_model_agrees_with_quadrature_at_every_site()
    {
        var run = await RunAsync("paper", Sites, "--model", "paper");
        var ours = run.Rows("hotspots.csv").ToDictionary(row => row.Text("site"));
        var exact = Csv.Read(Needs.Shared("reference/halle_exact_2012.csv"));
        Assert.Equal((734, 734), (exact.Length, ours.Count));

        // Site 936 jumps from 0 crashes to 28 and back to 7, which puts its τ beyond the reference's grid. The same grid here gives
        // the reference's answer, and a wider one gives the right answer.
        var history = Array.FindAll(Csv.Read(Needs.Shared("reference/halle_apm_fitted.csv")), row => row["ID"] == 936);
        var (erratic, dispersion) = (exact.Single(site => site["site"] == 936), Csv.Read(Needs.Shared("reference/halle_apm.csv")).Single(row => row.Text("term") == "gamma")["estimate"]);
        double RateOn((double, double)[] fades) =>
            PaperGrid.Posterior([.. history[..^1].Select(row => (int)row["Accidents"])], [.. history.Select(row => row["Expected"])], dispersion, (1, 20), (-0.5, 1), fades).Rate;
        AssertClose(erratic["predicted"], RateOn(PaperGrid.ReferenceFades), 0.001);
        AssertClose(RateOn(PaperGrid.FineFades), ours["936"]["mean"], 4 * erratic["rate_sd"] / Math.Sqrt(ours["936"]["ess"]));

        exact = [.. exact.Except([erratic])];
        Assert.All(exact, site =>
        {
            // Four Monte Carlo standard errors, plus the reference's own grid error. A probability's deviation is at most √(p (1 − p)).
            var (row, chance) = (ours[site.Text("site")], site["p_exceed_10"]);
            var error = 4 / Math.Sqrt(row["ess"]) + 0.03;
            AssertClose(site["predicted"], row["mean"], error * site["rate_sd"], site.Text("site"));
            AssertClose(chance, row["p_exceed"], error * Math.Sqrt(chance * (1 - chance)) + 1e-4, site.Text("site"));
            AssertClose(site["p_trend"], row["p_trend"], error / 2, site.Text("site"));
            AssertClose(site["lower"], row["lower"], 1, site.Text("site"));
            AssertClose(site["upper"], row["upper"], Math.Max(1, 0.05 * site["upper"]), site.Text("site"));
        });

        // Together the errors show no bias, and are the size that the reported ESS implies.
        double[] errors = [.. exact.Select(site => (ours[site.Text("site")]["mean"] - site["predicted"]) / site["rate_sd"] * Math.Sqrt(ours[site.Text("site")]["ess"]))];
        Assert.InRange(errors.Average(), -0.25, 0.25);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0.8, 1.25);
        Assert.InRange(run.Figure("rhat_max"), 1, 1.01);
    }

    [Fact]
    public async Task The_default_beats_the_paper_on_2012()
    {
        var run = await RunAsync("auto", Sites);
        var rows = run.Rows("hotspots.csv");
        Assert.InRange(rows.Average(row => Math.Pow(row["mean"] - row["observed"], 2)), 0, 5.5);
        Assert.InRange(rows.Average(row => row["lower"] <= row["observed"] && row["observed"] <= row["upper"] ? 1.0 : 0), 0.94, 0.99);
        AssertClose(rows.Average(row => Math.Pow(row["mean"] - row["observed"], 2)), run.Figure("holdout.model.mse"), 1e-5);

        // The reference's baselines, to the digits that it gives.
        AssertClose(6.14, run.Figure("holdout.eb.mse"), 0.005);
        AssertClose(7.32, run.Figure("holdout.last_count.mse"), 0.005);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    public async Task The_table_is_identical_for_any_engine_batch_size_row_order_and_shape(string model)
    {
        var lines = File.ReadAllLines(Sites);
        new Random(1).Shuffle(lines.AsSpan(1));
        string[] same = ["--model", model, "--draws", "200"];
        var expected = (await RunAsync("plain", Sites, same)).Text("hotspots.csv");

        Assert.Equal(expected, (await RunAsync("shuffled", scratch.Write("shuffled.csv", string.Join('\n', lines)), [.. same, "--batch-size", "7"])).Text("hotspots.csv"));
        Assert.Equal(expected, (await RunAsync("azure", Sites, [.. same, "--batch-size", "300", "--storage", await azurite.NewAccountAsync()])).Text("hotspots.csv"));
        var wide = await RunAsync("wide", Needs.Shared("data/halle/sites_wide.csv"), same);
        Assert.Equal(expected, wide.Text("hotspots.csv"));
        Assert.Contains("took the counts from y_2004 to y_2012, and ignored the fractional columns 2004 to 2012", wide.Errors);
    }

    [Fact]
    public async Task With_no_flags_it_says_what_it_chose_and_checks_itself_on_the_last_year()
    {
        var run = await Command.RunAsync(scratch["out"], "hotspots", Sites, "--draws", "200");
        Assert.All(run.Rows("hotspots.csv"), row => Assert.Equal(2013, row["year"]));
        Assert.Matches("Chose the covariates .*Signalized", run.Errors);
        Assert.Contains("Chose a threshold of", run.Errors);
        Assert.True(run.Figure("holdout.model.mse") < run.Figure("holdout.eb.mse"));
    }

    private Task<Command> RunAsync(string folder, string file, params string[] more) =>
        Command.RunAsync(scratch[folder], ["hotspots", file, "--until", "2011", "--threshold", "10", "--covariates", Needs.HalleCovariates, .. more]);
}
