using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Cli;

/// <summary>The flow command on Melbourne's detectors, which are read every 15 minutes.</summary>
public sealed class FlowOnRealDataTests : IDisposable
{
    private const int StepsPerDay = 96;

    /// <summary>Just under statsmodels' error one step ahead, which is 14.83.</summary>
    private const double OneStepErrorToBeat = 14.7;

    /// <summary>The mean profile's error up to a day ahead, which is under statsmodels' 15.87.</summary>
    private const double OneDayErrorToBeat = 15.77;

    /// <summary>The table's numbers are rounded.</summary>
    private const double Rounding = 1e-3;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task On_Melbourne_the_default_beats_statsmodels_and_the_simple_methods_score_as_the_reference_says()
    {
        var flows = Needs.Shared("data/melbourne/flows.csv");
        var links = Needs.Shared("data/melbourne/links.csv");
        string[] options = ["--weekdays", "--until", "2006-10-24T23:45", "--horizon", "96", "--backtest"];

        var run = await Command.RunAsync(scratch["out"], ["flow", flows, "--links", links, .. options]);

        // The summary's errors are those of the table's rows.
        var detector = run.Rows("backtest.csv").Having("series", "0970-N");
        var rows = detector.Where(row => row.Text("observed").Length > 0).ToArray();
        var origins = rows.GroupBy(row => row.Text("origin")).ToArray();
        var firstSteps = origins.Select(origin => origin.First());
        var wholeDays = origins.Where(origin => origin.Count() == StepsPerDay);
        var oneStepError = run.Figure("errors.0970-N.model.e_1");
        var oneDayError = run.Figure("errors.0970-N.model.e_96");
        AssertClose(firstSteps.MeanAbsoluteError(), oneStepError, Rounding);
        AssertClose(wholeDays.Average(day => day.MeanAbsoluteError()), oneDayError, Rounding);

        Assert.True(oneStepError <= OneStepErrorToBeat);
        Assert.True(oneDayError <= OneDayErrorToBeat);
        Assert.InRange(rows.Coverage(), 0.92, 0.98);
        Assert.Equal(15.32, Math.Round(run.Figure("errors.0970-N.mean_profile.e_1"), 2));
        Assert.Equal(22.40, Math.Round(run.Figure("errors.0970-N.yesterday.e_96"), 2));

        // With only weekdays, Monday follows Friday.
        var fromFridayNight = rows.Having("origin", "2006-10-27T23:45");
        Assert.Contains(fromFridayNight, row => row.Text("time") == "2006-10-30T00:00");
    }
}
