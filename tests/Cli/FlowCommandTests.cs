using System.Text;
using System.Text.Json;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

public sealed class FlowCommandTests(Azurite azurite) : IDisposable
{
    private static readonly string Flows = Samples.Flows();

    private readonly Scratch scratch = new();

    private string Links => scratch.Write("links.csv", SampleTables.Links());

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task On_Melbourne_the_default_beats_statsmodels_and_the_simple_methods_score_as_the_reference_says()
    {
        var run = await Command.RunAsync(scratch["out"],
            "flow", Needs.Shared("data/melbourne/flows.csv"), "--links", Needs.Shared("data/melbourne/links.csv"), "--weekdays", "--until", "2006-10-24T23:45", "--horizon", "96", "--backtest");

        var rows = run.Rows("backtest.csv").Where(row => row.Text("series") == "0970-N" && row.Text("observed").Length > 0).ToArray();
        var origins = rows.GroupBy(row => row.Text("origin"), row => Math.Abs(row["mean"] - row["observed"])).ToArray();
        Statistics.AssertClose(origins.Average(errors => errors.First()), run.Figure("errors.0970-N.model.e_1"), 1e-3);
        Statistics.AssertClose(origins.Where(errors => errors.Count() == 96).Average(errors => errors.Average()), run.Figure("errors.0970-N.model.e_96"), 1e-3);
        Assert.True(run.Figure("errors.0970-N.model.e_1") <= 14.7 && run.Figure("errors.0970-N.model.e_96") <= 15.77);
        Assert.InRange(rows.Average(row => row["lower"] <= row["observed"] && row["observed"] <= row["upper"] ? 1.0 : 0), 0.92, 0.98);
        Assert.Equal((15.32, 22.40), (Math.Round(run.Figure("errors.0970-N.mean_profile.e_1"), 2), Math.Round(run.Figure("errors.0970-N.yesterday.e_96"), 2)));
        Assert.Contains(rows, row => row.Text("origin") == "2006-10-27T23:45" && row.Text("time") == "2006-10-30T00:00");
    }

    [Fact]
    public async Task Links_help_downstream_and_the_report_shows_every_variant()
    {
        var run = await RunAsync(Flows, "--links", Links, "--until", "2025-12-26");

        Assert.True(run.Figure("errors.High Street.smooth.e_1") < 0.9 * run.Figure("errors.High Street.smooth_u.e_1"));
        Assert.All(run.Summary.GetProperty("effects").EnumerateArray().Where(effect => effect.GetProperty("lag").GetInt32() == 1), effect => Assert.InRange(effect.GetProperty("vehicles").GetProperty("mean").GetDouble(), 30, 90));
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width: 375);
        await browser.AssertSoundReportAsync(charts: 6);
        Assert.Equal(10, await browser.Page.Locator("#curves-0 .scatterlayer .trace").CountAsync());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("sd")]
    [InlineData("dsd")]
    public async Task Missing_days_an_outage_and_a_dead_detector_all_work(string model)
    {
        var run = await RunAsync(Flows.Edit(row => row[0].StartsWith("2025-12-17", StringComparison.Ordinal) || row[0].EndsWith("09T05:00", StringComparison.Ordinal) ? null
            : row[1] == "East approach" || (row[1] == "High Street" && row[0].StartsWith("2025-12-31", StringComparison.Ordinal)) ? [row[0], row[1], "0"] : row), "--model", model, "--draws", "150");

        var rows = run.Rows("flow.csv").ToLookup(row => row.Text("series"));
        Assert.All(rows.SelectMany(detector => detector), row => Assert.True(row["lower"] >= 0 && row["lower"] <= row["mean"] && row["mean"] <= row["upper"]));
        Assert.Equal(0, rows["East approach"].Sum(row => row["upper"]));
        var thursday = Csv.Parse(Flows).Where(row => row.Text("detector") == "High Street" && row.Text("time").StartsWith("2025-12-18", StringComparison.Ordinal)).Sum(row => row["flow"]);
        Assert.InRange(thursday, rows["High Street"].Sum(row => row["lower"]), rows["High Street"].Sum(row => row["upper"]));

        // DSD carries each error forward (the paper's equation 16), so after a silent day only its interval holds.
        Assert.True(model == "dsd" || rows["High Street"].Sum(row => row["mean"]) / thursday is > 0.75 and < 1.3);
        Assert.Contains("Took 24 readings of zero as a dead detector", run.Errors);
        Assert.Contains("the detectors are independent", run.Errors);
    }

    [Fact]
    public async Task Later_readings_row_order_and_the_engine_change_no_forecast()
    {
        static IEnumerable<(double, double)> Forecast(Command run) => [.. run.Rows("flow.csv").Select(row => (row["mean"], row["upper"]))];
        var expected = Forecast(await RunAsync(Flows, "--until", "2025-12-29T11:00"));
        var lines = Flows.Edit(row => string.CompareOrdinal(row[0], "2025-12-29T11:00") > 0 ? [row[0], row[1], "0"] : row).TrimEnd().Split('\n');

        Assert.Equal(expected, Forecast(await RunAsync(string.Join('\n', lines[..1].Concat(lines[1..].Reverse())), "--until", "2025-12-29T11:00", "--storage", await azurite.NewAccountAsync())));
    }

    [Fact]
    public async Task A_refresh_from_one_new_step_gives_what_the_backtest_does()
    {
        var first = await RunAsync(Flows, "--until", "2025-12-30T07:00", "--backtest", "--model", "mp");

        var refreshed = await Command.RunAsync(scratch["next"], "flow", scratch.Write("new.csv", Flows.Edit(row => row[0] == "2025-12-30T08:00" ? row : null)), "--fit", scratch["out/fit.json"], "--model", "mp");

        Assert.Contains("without fitting again", refreshed.Errors);
        Assert.Equal(first.Rows("backtest.csv").Where(row => row.Text("origin") == "2025-12-30T08:00").Select(row => row["upper"]), refreshed.Rows("flow.csv").Select(row => row["upper"]));
    }

    [Fact]
    public async Task An_upload_refreshes_the_forecast_and_the_monthly_timer_refits()
    {
        scratch.Write("uploads/town/a.csv", Flows.Edit(row => string.CompareOrdinal(row[0], "2025-12-31") < 0 ? row : null));
        static Task<string> FittedAsync(Service service, string origin, string until) => Wait.ForAsync(
            async () => await (await service.SendAsync("GET", "/api/studies/town/runs/latest/files/summary.json?analysis=flow")).Content.ReadAsStringAsync() is var text
                && text.Contains($"\"origin\": \"{origin}T23:00") && Service.Text(JsonElement.Parse(text), "fitted_until") == $"{until}T23:00" ? text : null, $"a forecast from {origin}");
        using (var service = await Service.StartAsync(scratch.Root))
        {
            await FittedAsync(service, "2025-12-30", "2025-12-30");
            Assert.Contains("theta[High Street,High Street,24]", await service.Http.GetStringAsync("/api/studies/town/runs/latest/draws?analysis=flow&series=High%20Street"));
            await service.UploadAsync("town", "b.csv", Flows.Edit(row => string.CompareOrdinal(row[0], "2025-12-31") < 0 ? null : row));
            await FittedAsync(service, "2025-12-31", "2025-12-30");
        }

        using var timed = await Service.StartAsync(scratch.Root, ["--monthly-schedule", "*/3 * * * * *"]);
        await FittedAsync(timed, "2025-12-31", "2025-12-31");
    }

    [Fact]
    public async Task What_it_cannot_use_is_refused_with_the_cause()
    {
        Task<Command> TryAsync(params string[] options) => Command.TryAsync(scratch["out"], ["flow", scratch.Write("f.csv", Flows), .. options]);

        (await TryAsync("--links", scratch.Write("l.csv", Encoding.UTF8.GetString(SampleTables.Links()).Replace("East", "West")))).AssertRefused("l.csv, row 3, column upstream", "West approach");
        (await TryAsync("--since", "2025-12-31T12:00")).AssertRefused("at least a day of readings");
        (await TryAsync("--backtest")).AssertRefused("--backtest needs later readings");
        (await TryAsync("--fit", scratch.Write("fit.json", """{"format_version":1,"model_version":1,"settings":"","jobs":[],"summaries":[],"unfitted":[]}"""))).AssertRefused("fit.json is not a fit");
    }

    private Task<Command> RunAsync(string flows, params string[] options) => Command.RunAsync(scratch["out"], ["flow", scratch.Write("f.csv", flows), .. options]);
}
