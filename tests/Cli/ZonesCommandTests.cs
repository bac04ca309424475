namespace RoadRisk.Tests.Cli;

public sealed class ZonesCommandTests(Azurite azurite) : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    [InlineData("single")]
    public async Task Gaps_a_late_zone_an_empty_zone_and_two_zones_at_one_spot_all_work(string model)
    {
        var months = Samples.Months(5).Edit(row => row[0] == "2023-05" || (row[1] == "District 02" && string.CompareOrdinal(row[0], "2023-07") < 0) ? null : row[1] == "District 05" ? [row[0], row[1], "0"] : row);
        var run = await RunAsync(months, "--model", model, "--zones", scratch.Write("z.csv", Samples.Zones(6).Edit(row => row[0] is "District 01" or "District 03" ? [row[0], "4.1", "54.1"] : row)));
        var rows = run.Rows("zones.csv").ToLookup(row => row.Text("series"));
        Assert.StartsWith("series,time,mean,lower,upper,converged,baseline,observed\nDistrict 01,2025-01,", run.Text("zones.csv"));
        Assert.Equal(model == "single" ? 5 : 6, rows.Count);
        Assert.All(rows["District 05"], row => Assert.InRange(row["mean"], 0, 0.05));
        Assert.InRange(run.Figure("holdout.model.coverage"), 0.85, 1);
        Assert.Equal(0, run.Figure("unconverged"));
        Assert.Contains("1 zone (District 06) had no data to fit", run.Errors);

        // The total is of the zones with data, and each of its paths is the sum of theirs.
        Statistics.AssertClose(rows.Where(zone => zone.Key != "District 06").Sum(zone => zone.First()["mean"]), run.Rows("zones_total.csv")[0]["mean"], model == "single" ? 0.5 : 0.01);
    }

    [Fact]
    public async Task A_zone_with_no_data_gets_a_wide_interval_around_its_neighbours()
    {
        var rows = (await RunAsync(Samples.Months(), "--zones", scratch.Write("z.csv", Samples.Zones(5)))).Rows("zones.csv").Where(row => row.Text("time") == "2025-01").ToArray();
        Assert.InRange(rows[4]["mean"], rows[..4].Min(row => row["mean"]), 1.5 * rows[..4].Max(row => row["mean"]));
        Assert.True(rows[4]["upper"] > 8 * rows[4]["lower"]);
    }

    [Fact]
    public async Task One_zone_of_rates_needs_no_zones_file()
    {
        var run = await Command.RunAsync(scratch["out"], "zones", scratch.Write("m.csv", Samples.Months(1).Edit(row => [row[0], $"{int.Parse(row[2]) / 8.0}"]).Replace("zone,crashes", "rate")));
        var past = Csv.Read(scratch["m.csv"])[^12..].Average(row => row["rate"]);
        Assert.InRange(run.Rows("zones.csv").Average(row => row["mean"]), 0.85 * past, 1.15 * past);
        Assert.True(run.Summary.GetProperty("holdout").GetProperty("refitted").GetBoolean());
        Assert.Contains("as rates", run.Errors);
    }

    [Fact]
    public async Task Later_exposure_and_covariates_move_the_forecast_and_later_counts_do_not()
    {
        static bool IsWet(string[] row) => (row[0].Sum(letter => letter * letter) + row[1][^1]) % 3 == 0;
        static bool IsLater(string[] row) => row[0].StartsWith("2025", StringComparison.Ordinal);
        async Task<Row[]> ForecastAsync(int laterExposure, int laterCount) => (await RunAsync(
            Samples.Months().Edit(row => [row[0], row[1], $"{(IsLater(row) ? laterCount : int.Parse(row[2]) * (IsWet(row) ? 3 : 2))}", $"{(IsLater(row) ? laterExposure : 1)}", IsWet(row) ? "1" : "0"], ",traffic,wet"),
            "--exposure", "traffic", "--covariates", "wet")).Rows("zones.csv");

        var plain = await ForecastAsync(1, 5);
        Assert.Equal(plain.Select(row => row["mean"]), (await ForecastAsync(1, 500)).Select(row => row["mean"]));
        Statistics.AssertClose(2, (await ForecastAsync(2, 5)).Sum(row => row["mean"]) / plain.Sum(row => row["mean"]), 0.01);
        var first = plain.Where(row => row.Text("series") == "District 01").ToLookup(row => IsWet([row.Text("time"), row.Text("series")]), row => row["mean"]);
        Assert.InRange(first[true].Average() / first[false].Average(), 1.25, 1.75);
    }

    [Fact]
    public async Task A_lockdown_that_has_passed_is_named_and_not_repeated_next_year()
    {
        var calm = (await RunAsync(Samples.Months(months: 96))).Rows("zones_total.csv");
        var shaken = await RunAsync(Samples.Months(months: 96).Edit(row => row[0] is "2024-04" or "2024-05" ? [row[0], row[1], $"{int.Parse(row[2]) / 6}"] : row));
        Assert.Contains("2024-04", shaken.Errors);
        Assert.All(calm.Zip(shaken.Rows("zones_total.csv")), month => Assert.InRange(month.Second["mean"] / month.First["mean"], 0.88, 1.12));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("single")]
    public async Task A_backtest_keeps_the_fit_and_follows_the_later_data(string model)
    {
        var run = await RunAsync(Samples.Months(2).Edit(row => row[0].StartsWith("2025", StringComparison.Ordinal) ? [row[0], row[1], $"{3 * int.Parse(row[2])}"] : row), "--model", model, "--horizon", "4", "--backtest");
        var origins = run.Rows("backtest.csv").ToLookup(row => row.Text("origin"), row => row["mean"]);
        Assert.Equal(["2024-12", "2025-04", "2025-08"], origins.Select(origin => origin.Key));
        Assert.Equal(run.Rows("zones.csv").Select(row => row["mean"]), origins["2024-12"]);
        Assert.True(origins["2025-08"].Sum() > 1.5 * origins["2024-12"].Sum());
    }

    [Fact]
    public async Task More_zones_than_a_joint_fit_takes_are_split_into_groups_of_neighbours()
    {
        var job = new RoadRisk.Models.Zones.ZoneJob(
            new([.. Enumerable.Range(0, 130).Select(i => new RoadRisk.Models.Zones.Zone($"{i}", new(i % 2 + i * 1e-4, 50), i < 128 ? [1] : [null], null, []))], 0, true, []), default, default, new(), [0], 1, 1, 4, 100);
        Assert.Equal([[0], [1]], RoadRisk.Models.Zones.ZoneGroups.Of(job).Select(group => group.Panel.Zones.Select(zone => int.Parse(zone.Name) % 2).Distinct()));
        (await Command.TryAsync(scratch["out"], "zones", scratch.Write("m.csv", Samples.Months(2001, 6)))).AssertRefused("over the limit of 2,000 zones");
    }

    [Fact]
    public async Task The_table_is_the_same_on_both_engines_and_in_any_row_order()
    {
        var expected = (await RunAsync(Samples.Months())).Text("zones.csv");
        var lines = Samples.Months().TrimEnd().Split('\n');
        Assert.Equal(expected, (await RunAsync(string.Join('\n', lines[..1].Concat(lines[1..].Reverse())), "--storage", await azurite.NewAccountAsync())).Text("zones.csv"));
    }

    [Fact]
    public async Task An_upload_and_the_monthly_timer_both_start_it()
    {
        using var service = await Service.StartAsync(scratch.Root, ["--monthly-schedule", "*/3 * * * * *"]);
        await service.UploadAsync("town", "months.csv", Samples.Months());
        var study = await service.UploadAsync("town", "places.csv", Samples.Zones());
        var runs = await Wait.ForAsync(async () => await service.EndedAsync(study) is var all && (await service.CallAsync("GET", $"{study}/runs/latest?analysis=zones")).GetProperty("inputs").GetArrayLength() == 2 ? all : null, "the run");
        Assert.All(runs, run => Assert.Equal(("zones", "succeeded"), (Service.Text(run, "analysis"), Service.Text(run, "status"))));
        Assert.Contains("forecast[12]", await service.Http.GetStringAsync($"{study}/runs/latest/draws?analysis=zones&series=District%2001"));
        await service.Process.LineAsync("The data for zones is stale");
    }

    [Theory]
    [InlineData("auto", 9, 1200)]
    [InlineData("single", 10, 375)]
    public async Task The_report_draws_and_follows_the_chosen_zone(string model, int charts, int width)
    {
        static string Named(string csv) => csv.Replace("District 02", "<b>&</b>");
        await RunAsync(Named(Samples.Months()), "--model", model, "--zones", scratch.Write("z.csv", Named(Samples.Zones())));
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width);
        await browser.AssertSoundReportAsync(charts);
        await browser.Page.SelectOptionAsync("#fan", "<b>&</b>");
        var expected = Csv.Read(scratch["out/zones.csv"]).First(row => row.Text("series") == "<b>&</b>")["upper"];
        await browser.UntilAsync($"Math.abs(document.getElementById('fan-0').data[1].y[0] - {expected}) < 0.01");
        Assert.Contains(await browser.TextsAsync("#map text"), label => label.StartsWith("<b>&</b>", StringComparison.Ordinal));
    }

    private Task<Command> RunAsync(string months, params string[] options) => Command.RunAsync(scratch["out"], ["zones", scratch.Write("m.csv", months), "--until", "2024-12", .. options]);
}
