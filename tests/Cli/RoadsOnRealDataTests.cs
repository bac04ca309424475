namespace RoadRisk.Tests.Cli;

/// <summary>The roads command on Barcelona's crashes.</summary>
public sealed class RoadsOnRealDataTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Empirical_Bayes_on_Barcelona_scores_as_the_reference_does()
    {
        var crashes = Needs.Shared("data/barcelona/crashes.csv");
        var network = Needs.Shared("data/barcelona/network.geojson");
        string[] options = ["--since", "2018-01-01", "--until", "2018-12-31", "--backtest", "--model", "eb"];

        var run = await Command.RunAsync(scratch["out"], ["roads", crashes, "--network", network, .. options]);

        // A few crashes lie equally near two roads, and ties in rank are broken by another shuffle.
        Statistics.AssertClose(0.690, run.Figure("backtest.eb.hit_rate"), tolerance: 0.005);
        Statistics.AssertClose(0.01127, run.Figure("backtest.eb.log_loss"), tolerance: 3e-5);
    }
}
