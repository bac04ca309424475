using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Cli;

/// <summary>The daily command on New York's collisions.</summary>
public sealed class DailyOnRealDataTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_fixed_design_on_New_York_gives_what_R_gives()
    {
        const string Design = "--model paper --order 1,2 --harmonics 5 --variant 1 --trend-break none";

        var run = await NewYorkAsync("days.csv", $"--until 2018-12-31 {Design}");

        // The reference has a row for each coefficient, and then one for the log-likelihood.
        var reference = Csv.Read(Needs.Shared("reference/nyc_arma12.csv"));
        var fit = run.Summary.GetProperty("fits")[0].GetProperty("paper");
        AssertClose(reference[^1]["estimate"], fit.GetProperty("log_likelihood").GetDouble(), tolerance: 1e-3);

        var ours = run.Rows("daily_coefficients.csv").ToDictionary(row => row.Text("term"));
        Assert.All(reference[..^1], row =>
        {
            // R's optimiser and its finite differences are good to about a thousandth of a standard error.
            var tolerance = 0.002 * row["std_error"];
            var term = row.Text("term");
            AssertClose(row["estimate"], ours[term]["estimate"], tolerance, term);
            AssertClose(row["std_error"], ours[term]["std_error"], tolerance, term);
        });
    }

    [Fact]
    public async Task On_New_York_the_default_beats_auto_arima_and_follows_the_fall_of_2020()
    {
        const double AutoArimaMae = 66.9;

        var year = await NewYorkAsync("days.csv", "--until 2018-12-31 --horizon 365");

        Assert.InRange(year.Figure("holdout.model.mae"), 0, AutoArimaMae);
        Assert.InRange(year.Figure("holdout.model.coverage"), 0.9, 0.99);
        Assert.Contains("public holidays of US", year.Errors);

        var rolled = await NewYorkAsync("days_2016_2024.csv", "--until 2019-12-31 --horizon 28 --backtest");

        var mae = rolled.Figure("backtest.model.mae");
        var paperVariants = rolled.Summary.GetProperty("paper_variants").EnumerateObject();
        Assert.All(paperVariants, variant => Assert.True(mae < 0.9 * variant.Value.GetProperty("mae").GetDouble()));
        Assert.Contains("Did not use the columns injured and killed", rolled.Errors);
    }

    private Task<Command> NewYorkAsync(string file, string options) =>
        Command.RunAsync(scratch["out"], ["daily", Needs.Shared($"data/nyc/{file}"), .. options.Split(' ')]);
}
