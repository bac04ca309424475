using RoadRisk.Tests.Models.Hotspots;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Cli;

/// <summary>The whole command on the paper's data.</summary>
public sealed class HalleTests(Azurite azurite) : IDisposable
{
    private const int SiteCount = 734;

    /// <summary>It jumps from 0 crashes to 28 and back to 7, which puts its τ beyond the reference's grid.</summary>
    private const int ErraticSite = 936;

    private readonly Scratch scratch = new();

    private static string Sites => Needs.Shared("data/halle/sites.csv");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_papers_model_agrees_with_quadrature_at_every_site()
    {
        var run = await RunAsync("paper", Sites, "--model", "paper");

        var ours = run.Rows("hotspots.csv").ToDictionary(row => row.Text("site"));
        var reference = Csv.Read(Needs.Shared("reference/halle_exact_2012.csv"));
        Assert.Equal(SiteCount, reference.Length);
        Assert.Equal(SiteCount, ours.Count);

        var erratic = reference.Single(site => site["site"] == ErraticSite);
        AssertAgreesWithWiderGrid(erratic, ours[$"{ErraticSite}"]);

        Row[] others = [.. reference.Except([erratic])];
        Assert.All(others, exact => AssertAgrees(exact, ours[exact.Text("site")]));

        // Together the errors show no bias, and are the size that the reported ESS implies.
        double[] errors = [.. others.Select(exact => StandardisedError(exact, ours[exact.Text("site")]))];
        Assert.InRange(errors.Average(), -0.25, 0.25);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0.8, 1.25);
        Assert.InRange(run.Figure("rhat_max"), 1, 1.01);
    }

    [Fact]
    public async Task The_default_beats_the_paper_on_2012()
    {
        var run = await RunAsync("auto", Sites);

        // The paper reports a mean squared error of 5.98.
        var rows = run.Rows("hotspots.csv");
        Assert.InRange(rows.MeanSquaredError(), 0, 5.5);
        Assert.InRange(rows.Coverage(), 0.94, 0.99);

        // The summary's score is that of the table, whose numbers are rounded.
        AssertClose(rows.MeanSquaredError(), run.Figure("holdout.model.mse"), tolerance: 1e-5);

        // The reference's baselines, to the digits that it gives.
        AssertClose(6.14, run.Figure("holdout.eb.mse"), tolerance: 0.005);
        AssertClose(7.32, run.Figure("holdout.last_count.mse"), tolerance: 0.005);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    public async Task The_table_is_identical_for_any_engine_batch_size_row_order_and_shape(string model)
    {
        string[] same = ["--model", model, "--draws", "200"];
        var plain = await RunAsync("plain", Sites, same);
        var expected = plain.Text("hotspots.csv");

        var shuffled = await RunAsync("shuffled", WriteShuffledSites(), [.. same, "--batch-size", "7"]);
        Assert.Equal(expected, shuffled.Text("hotspots.csv"));

        var storage = await azurite.NewAccountAsync();
        var onAzure = await RunAsync("azure", Sites, [.. same, "--batch-size", "300", "--storage", storage]);
        Assert.Equal(expected, onAzure.Text("hotspots.csv"));

        var wide = await RunAsync("wide", Needs.Shared("data/halle/sites_wide.csv"), same);
        Assert.Equal(expected, wide.Text("hotspots.csv"));
        Assert.Contains(
            "took the counts from y_2004 to y_2012, and ignored the fractional columns 2004 to 2012",
            wide.Errors
        );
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

    /// <summary>
    /// At the erratic site, the reference's grid gives the reference's answer here too, and a wider one gives the right
    /// answer.
    /// </summary>
    private static void AssertAgreesWithWiderGrid(Row exact, Row ours)
    {
        var fitted = Csv.Read(Needs.Shared("reference/halle_apm_fitted.csv"));
        var history = Array.FindAll(fitted, row => row["ID"] == ErraticSite);
        int?[] counts = [.. history[..^1].Select(row => (int)row["Accidents"])];
        var expected = history.Column("Expected");

        var coefficients = Csv.Read(Needs.Shared("reference/halle_apm.csv"));
        var dispersion = coefficients.Single(row => row.Text("term") == "gamma")["estimate"];

        var fourStandardErrors = 4 * exact["rate_sd"] / Math.Sqrt(ours["ess"]);
        AssertClose(exact["predicted"], RateOn(PaperGrid.ReferenceFades), tolerance: 0.001);
        AssertClose(RateOn(PaperGrid.FineFades), ours["mean"], fourStandardErrors);

        double RateOn((double Tau, double LogWeight)[] fades) =>
            PaperGrid.Posterior(counts, expected, dispersion, effects: (1, 20), trends: (-0.5, 1), fades).Rate;
    }

    private static void AssertAgrees(Row exact, Row ours)
    {
        var site = exact.Text("site");

        // In standard deviations: four Monte Carlo standard errors, plus the reference's own grid error.
        var error = 4 / Math.Sqrt(ours["ess"]) + 0.03;
        AssertClose(exact["predicted"], ours["mean"], error * exact["rate_sd"], site);

        // A probability's deviation is at most √(p (1 − p)), which is at most a half.
        var chance = exact["p_exceed_10"];
        AssertClose(chance, ours["p_exceed"], error * Math.Sqrt(chance * (1 - chance)) + 1e-4, site);
        AssertClose(exact["p_trend"], ours["p_trend"], error / 2, site);

        // An interval's ends are whole counts, so the least error can move one by a crash.
        AssertClose(exact["lower"], ours["lower"], tolerance: 1, site);
        AssertClose(exact["upper"], ours["upper"], Math.Max(1, 0.05 * exact["upper"]), site);
    }

    /// <summary>The error of our mean, in Monte Carlo standard errors.</summary>
    private static double StandardisedError(Row exact, Row ours) =>
        (ours["mean"] - exact["predicted"]) / exact["rate_sd"] * Math.Sqrt(ours["ess"]);

    private string WriteShuffledSites()
    {
        var lines = File.ReadAllLines(Sites);
        new Random(1).Shuffle(lines.AsSpan(1));
        return scratch.Write("shuffled.csv", string.Join('\n', lines));
    }

    private Task<Command> RunAsync(string folder, string file, params string[] more)
    {
        string[] asInThePaper = ["--until", "2011", "--threshold", "10", "--covariates", Needs.HalleCovariates];
        return Command.RunAsync(scratch[folder], ["hotspots", file, .. asInThePaper, .. more]);
    }
}
