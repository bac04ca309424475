using System.Text;
using System.Text.Json;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

/// <summary>The flow command on four simulated weeks of hourly readings, up to the end of 2025.</summary>
public sealed class FlowCommandTests(Azurite azurite) : IDisposable
{
    private const string LatestRun = "/api/studies/town/runs/latest";

    /// <summary>Columns: time, detector, flow.</summary>
    private static readonly string Flows = Samples.Flows();

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Links_help_downstream_and_the_report_shows_every_variant()
    {
        var links = scratch.Write("links.csv", SampleTables.Links());

        var run = await RunAsync(Flows, "--links", links, "--until", "2025-12-26");

        var errorWithLinks = run.Figure("errors.High Street.smooth.e_1");
        var errorWithout = run.Figure("errors.High Street.smooth_u.e_1");
        Assert.True(errorWithLinks < 0.9 * errorWithout);

        var effects = run.Summary.GetProperty("effects").EnumerateArray();
        var oneStepLater = effects.Where(effect => effect.GetProperty("lag").GetInt32() == 1);
        var vehicles = oneStepLater.Select(effect => effect.GetProperty("vehicles").GetProperty("mean").GetDouble());
        Assert.All(vehicles, mean => Assert.InRange(mean, 30, 90));

        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], Browser.PhoneWidth);
        await browser.AssertSoundReportAsync(charts: 6);
        Assert.Equal(10, await browser.CountAsync("#curves-0 .scatterlayer .trace"));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("sd")]
    [InlineData("dsd")]
    public async Task Missing_days_an_outage_and_a_dead_detector_all_work(string model)
    {
        var run = await RunAsync(Flows.Edit(WithFaults), "--model", model, "--draws", "150");

        var rows = run.Rows("flow.csv");
        Assert.All(rows, ForecastRows.AssertSoundInterval);
        Assert.Equal(0, rows.Having("series", "East approach").Total("upper"));

        // The forecast is for a Thursday, so it should be like an earlier one.
        var readings = Csv.Parse(Flows).Having("detector", "High Street");
        var thursday = readings.Where(row => row.Text("time").IsIn("2025-12-18")).Total("flow");
        var forecast = rows.Having("series", "High Street");
        Assert.InRange(thursday, forecast.Total("lower"), forecast.Total("upper"));

        // DSD carries each error forward (the paper's equation 16), so after a silent day only its interval holds.
        if (model != "dsd")
        {
            var ratio = forecast.Total("mean") / thursday;
            Assert.True(ratio is > 0.75 and < 1.3);
        }

        Assert.Contains("Took 24 readings of zero as a dead detector", run.Errors);
        Assert.Contains("the detectors are independent", run.Errors);
    }

    [Fact]
    public async Task Later_readings_row_order_and_the_engine_change_no_forecast()
    {
        const string Origin = "2025-12-29T11:00";
        var plain = await RunAsync(Flows, "--until", Origin);
        var expected = plain.Rows("flow.csv");
        var silentLater = Flows.Edit(row => row[0].IsAfter(Origin) ? [row[0], row[1], "0"] : row);
        var storage = await azurite.NewAccountAsync();

        var other = await RunAsync(silentLater.ReverseRows(), "--until", Origin, "--storage", storage);

        var actual = other.Rows("flow.csv");
        Assert.Equal(expected.Column("mean"), actual.Column("mean"));
        Assert.Equal(expected.Column("upper"), actual.Column("upper"));
    }

    [Fact]
    public async Task A_refresh_from_one_new_step_gives_what_the_backtest_does()
    {
        const string NewStep = "2025-12-30T08:00";
        var first = await RunAsync(Flows, "--until", "2025-12-30T07:00", "--backtest", "--model", "mp");
        var fit = scratch["out/fit.json"];
        var newReadings = scratch.Write("new.csv", Flows.KeepRows(row => row[0] == NewStep));

        var refreshed = await Command.RunAsync(scratch["next"], "flow", newReadings, "--fit", fit, "--model", "mp");

        Assert.Contains("without fitting again", refreshed.Errors);
        var backtested = first.Rows("backtest.csv").Having("origin", NewStep);
        Assert.Equal(backtested.Column("upper"), refreshed.Rows("flow.csv").Column("upper"));
    }

    [Fact]
    public async Task An_upload_refreshes_the_forecast_and_the_monthly_timer_refits()
    {
        scratch.Write("uploads/town/a.csv", Flows.KeepRows(row => row[0].IsBefore("2025-12-31")));
        var lastDay = Flows.DropRows(row => row[0].IsBefore("2025-12-31"));

        using (var service = await Service.StartAsync(scratch.Root))
        {
            await PublishedAsync(service, origin: "2025-12-30", fittedUntil: "2025-12-30");
            var draws = await service.Http.GetStringAsync($"{LatestRun}/draws?analysis=flow&series=High%20Street");
            Assert.Contains("theta[High Street,High Street,24]", draws);

            await service.UploadAsync("town", "b.csv", lastDay);
            await PublishedAsync(service, origin: "2025-12-31", fittedUntil: "2025-12-30");
        }

        using var timed = await Service.StartAsync(scratch.Root, ["--monthly-schedule", "*/3 * * * * *"]);
        await PublishedAsync(timed, origin: "2025-12-31", fittedUntil: "2025-12-31");
    }

    [Fact]
    public async Task What_it_cannot_use_is_refused_with_the_cause()
    {
        var links = Encoding.UTF8.GetString(SampleTables.Links()).Replace("East", "West");
        var unknownDetector = await TryAsync("--links", scratch.Write("l.csv", links));
        unknownDetector.AssertRefused("l.csv, row 3, column upstream", "West approach");

        var halfADay = await TryAsync("--since", "2025-12-31T12:00");
        halfADay.AssertRefused("at least a day of readings");

        var nothingLater = await TryAsync("--backtest");
        nothingLater.AssertRefused("--backtest needs later readings");

        var fit = """{"format_version":1,"model_version":1,"settings":"","jobs":[],"summaries":[],"unfitted":[]}""";
        var emptyFit = await TryAsync("--fit", scratch.Write("fit.json", fit));
        emptyFit.AssertRefused("fit.json is not a fit");
    }

    /// <summary>Loses a day and an hour. One detector always reads zero, and another does on the last day.</summary>
    private static string[]? WithFaults(string[] row)
    {
        var time = row[0];
        var detector = row[1];
        if (time.IsIn("2025-12-17") || time.EndsWith("09T05:00", StringComparison.Ordinal))
        {
            return null;
        }

        var isDead = detector == "East approach";
        var isOutage = detector == "High Street" && time.IsIn("2025-12-31");
        return isDead || isOutage ? [time, detector, "0"] : row;
    }

    /// <summary>Waits for a forecast from the end of one day, by a fit to the end of the same or another.</summary>
    private static Task PublishedAsync(Service service, string origin, string fittedUntil)
    {
        return Wait.UntilAsync(IsPublishedAsync, $"a forecast from {origin}");

        async Task<bool> IsPublishedAsync()
        {
            var summary = await service.PeekAsync($"{LatestRun}/files/summary.json?analysis=flow");
            return summary.Contains($"\"origin\": \"{origin}T23:00")
                && Service.Text(JsonElement.Parse(summary), "fitted_until") == $"{fittedUntil}T23:00";
        }
    }

    private Task<Command> RunAsync(string flows, params string[] options) =>
        Command.RunAsync(scratch["out"], ["flow", scratch.Write("f.csv", flows), .. options]);

    private Task<Command> TryAsync(params string[] options) =>
        Command.TryAsync(scratch["out"], ["flow", scratch.Write("f.csv", Flows), .. options]);
}
