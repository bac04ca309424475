using System.Text.Json;
using RoadRisk.Models;
using RoadRisk.Models.Zones;

namespace RoadRisk.Tests.Cli;

/// <summary>The zones command on simulated districts. Most tests fit up to 2024, and hold out 2025.</summary>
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
        var months = Samples.Months(zones: 5).Edit(WithGapLateZoneAndEmptyZone);
        var places = Samples.Zones(zones: 6).Edit(WithTwoZonesAtOneSpot);

        var run = await RunAsync(months, "--model", model, "--zones", scratch.Write("z.csv", places));

        // Only a joint model can forecast District 06, which has a place but no data.
        var isJoint = model != "single";
        var zones = run.Rows("zones.csv").ToLookup(row => row.Text("series"));
        var table = run.Text("zones.csv");
        Assert.StartsWith("series,time,mean,lower,upper,converged,baseline,observed\nDistrict 01,2025-01,", table);
        Assert.Equal(isJoint ? 6 : 5, zones.Count);
        Assert.All(zones["District 05"], row => Assert.InRange(row["mean"], 0, 0.05));
        Assert.InRange(run.Figure("holdout.model.coverage"), 0.85, 1);
        Assert.Equal(0, run.Figure("unconverged"));
        Assert.Contains("1 zone (District 06) had no data to fit", run.Errors);

        // The total is of the zones with data, and each of its paths is the sum of theirs.
        var firstMonths = zones.Where(zone => zone.Key != "District 06").Select(zone => zone.First());
        var total = run.Rows("zones_total.csv")[0];
        Statistics.AssertClose(firstMonths.Total("mean"), total["mean"], tolerance: isJoint ? 0.01 : 0.5);
    }

    [Fact]
    public async Task A_zone_with_no_data_gets_a_wide_interval_around_its_neighbours()
    {
        var places = scratch.Write("z.csv", Samples.Zones(zones: 5));

        var run = await RunAsync(Samples.Months(zones: 4), "--zones", places);

        var january = run.Rows("zones.csv").Having("time", "2025-01");
        var neighbours = january[..4].Column("mean");
        var unseen = january[4];
        Assert.InRange(unseen["mean"], neighbours.Min(), 1.5 * neighbours.Max());
        Assert.True(unseen["upper"] > 8 * unseen["lower"]);
    }

    [Fact]
    public async Task One_zone_of_rates_needs_no_zones_file()
    {
        static string[] AsRate(string[] row)
        {
            var rate = int.Parse(row[2]) / 8.0;
            return [row[0], $"{rate}"];
        }

        var rates = Samples.Months(zones: 1).Edit(AsRate).Replace("zone,crashes", "rate");

        var run = await Command.RunAsync(scratch["out"], "zones", scratch.Write("m.csv", rates));

        var lastYear = Csv.Parse(rates)[^12..].Column("rate").Average();
        var nextYear = run.Rows("zones.csv").Column("mean").Average();
        Assert.InRange(nextYear, 0.85 * lastYear, 1.15 * lastYear);
        Assert.True(run.Summary.GetProperty("holdout").GetProperty("refitted").GetBoolean());
        Assert.Contains("as rates", run.Errors);
    }

    [Fact]
    public async Task Later_exposure_and_covariates_move_the_forecast_and_later_counts_do_not()
    {
        var plain = await ForecastWithTrafficAndRainAsync(laterExposure: 1, laterCount: 5);
        var otherCounts = await ForecastWithTrafficAndRainAsync(laterExposure: 1, laterCount: 500);
        var twiceTheTraffic = await ForecastWithTrafficAndRainAsync(laterExposure: 2, laterCount: 5);

        Assert.Equal(plain.Column("mean"), otherCounts.Column("mean"));
        Statistics.AssertClose(2, twiceTheTraffic.Total("mean") / plain.Total("mean"), tolerance: 0.01);

        // Wet months were given 1.5 times the crashes.
        const string District = "District 01";
        var months = plain.Having("series", District);
        var wetMean = months.Where(row => IsWet(row.Text("time"), District)).Column("mean").Average();
        var dryMean = months.Where(row => !IsWet(row.Text("time"), District)).Column("mean").Average();
        Assert.InRange(wetMean / dryMean, 1.25, 1.75);
    }

    [Fact]
    public async Task A_lockdown_that_has_passed_is_named_and_not_repeated_next_year()
    {
        var months = Samples.Months(months: 96);
        var lockedDown = months.Edit(row => row[0] is "2024-04" or "2024-05" ? WithCount(row, Count(row) / 6) : row);
        var calm = await RunAsync(months);
        var calmMeans = calm.Rows("zones_total.csv").Column("mean");

        var shaken = await RunAsync(lockedDown);

        var shakenMeans = shaken.Rows("zones_total.csv").Column("mean");
        var ratios = shakenMeans.Zip(calmMeans, (shakenMean, calmMean) => shakenMean / calmMean);
        Assert.Contains("2024-04", shaken.Errors);
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.88, 1.12));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("single")]
    public async Task A_backtest_keeps_the_fit_and_follows_the_later_data(string model)
    {
        var months = Samples.Months(zones: 2).Edit(row => row[0].IsIn("2025") ? WithCount(row, 3 * Count(row)) : row);

        var run = await RunAsync(months, "--model", model, "--horizon", "4", "--backtest");

        var origins = run.Rows("backtest.csv").ToLookup(row => row.Text("origin"));
        Assert.Equal(["2024-12", "2025-04", "2025-08"], origins.Select(origin => origin.Key));
        Assert.Equal(run.Rows("zones.csv").Column("mean"), origins["2024-12"].Column("mean"));
        Assert.True(origins["2025-08"].Total("mean") > 1.5 * origins["2024-12"].Total("mean"));
    }

    [Fact]
    public async Task More_zones_than_a_joint_fit_takes_are_split_into_groups_of_neighbours()
    {
        Zone[] zones = [.. Enumerable.Range(0, 130).Select(ZoneInOneOfTwoTowns)];
        var job = new ZoneJob(
            Panel: new ZonePanel(zones, FirstMonth: 0, IsCounts: true, Covariates: []),
            Method: default,
            Scale: default,
            Priors: new ZonePriors(),
            Origins: [0],
            Horizon: 1,
            Seed: 1,
            Chains: 4,
            Draws: 100
        );

        var townsOfGroups = ZoneGroups.Of(job).Select(group => group.Panel.Zones.Select(TownOf).Distinct());

        Assert.Equal(
            [
                [0],
                [1],
            ],
            townsOfGroups
        );

        var tooMany = scratch.Write("m.csv", Samples.Months(zones: 2001, months: 6));
        var run = await Command.TryAsync(scratch["out"], "zones", tooMany);

        run.AssertRefused("over the limit of 2,000 zones");

        // Even and odd zones lie a degree apart. The last of each has no data.
        static Zone ZoneInOneOfTwoTowns(int number)
        {
            var place = new Place(Lon: number % 2 + number * 1e-4, Lat: 50);
            double? count = number < 128 ? 1 : null;
            return new Zone($"{number}", place, Values: [count], Exposure: null, Covariates: []);
        }

        static int TownOf(Zone zone) => int.Parse(zone.Name) % 2;
    }

    [Fact]
    public async Task The_table_is_the_same_on_both_engines_and_in_any_row_order()
    {
        var plain = await RunAsync(Samples.Months());
        var expected = plain.Text("zones.csv");
        var storage = await azurite.NewAccountAsync();

        var other = await RunAsync(Samples.Months().ReverseRows(), "--storage", storage);

        Assert.Equal(expected, other.Text("zones.csv"));
    }

    [Fact]
    public async Task An_upload_and_the_monthly_timer_both_start_it()
    {
        using var service = await Service.StartAsync(scratch.Root, ["--monthly-schedule", "*/3 * * * * *"]);

        await service.UploadAsync("town", "months.csv", Samples.Months());
        var study = await service.UploadAsync("town", "places.csv", Samples.Zones());
        var runs = await Wait.ForAsync(RunsIfLatestHasBothFilesAsync, "the run");

        Assert.All(runs, run => Assert.Equal("zones", Service.Text(run, "analysis")));
        Assert.All(runs, run => Assert.Equal("succeeded", Service.Text(run, "status")));
        var draws = await service.Http.GetStringAsync($"{study}/runs/latest/draws?analysis=zones&series=District%2001");
        Assert.Contains("forecast[12]", draws);
        await service.Process.LineAsync("The data for zones is stale");

        async Task<JsonElement[]?> RunsIfLatestHasBothFilesAsync()
        {
            var ended = await service.EndedAsync(study);
            var latest = await service.CallAsync("GET", $"{study}/runs/latest?analysis=zones");
            return latest.GetProperty("inputs").GetArrayLength() == 2 ? ended : null;
        }
    }

    [Theory]
    [InlineData("auto", 9, Browser.DesktopWidth)]
    [InlineData("single", 10, Browser.PhoneWidth)]
    public async Task The_report_draws_and_follows_the_chosen_zone(string model, int charts, int width)
    {
        const string Awkward = "<b>&</b>";
        var months = Samples.Months().Replace("District 02", Awkward);
        var places = scratch.Write("z.csv", Samples.Zones().Replace("District 02", Awkward));
        var run = await RunAsync(months, "--model", model, "--zones", places);
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width);
        await browser.AssertSoundReportAsync(charts);

        await browser.Page.SelectOptionAsync("#fan", Awkward);

        var firstUpper = run.Rows("zones.csv").Having("series", Awkward)[0]["upper"];
        await browser.UntilAsync($"Math.abs(document.getElementById('fan-0').data[1].y[0] - {firstUpper}) < 0.01");
        var labels = await browser.TextsAsync("#map text");
        Assert.Contains(labels, label => label.StartsWith(Awkward, StringComparison.Ordinal));
    }

    /// <summary>The count in a row of month, zone and crashes.</summary>
    private static int Count(string[] row) => int.Parse(row[2]);

    private static string[] WithCount(string[] row, int count) => [row[0], row[1], $"{count}"];

    private static string[]? WithGapLateZoneAndEmptyZone(string[] row)
    {
        var month = row[0];
        var zone = row[1];
        var isGap = month == "2023-05";
        var isBeforeLateStart = zone == "District 02" && month.IsBefore("2023-07");
        if (isGap || isBeforeLateStart)
        {
            return null;
        }

        return zone == "District 05" ? WithCount(row, 0) : row;
    }

    private static string[] WithTwoZonesAtOneSpot(string[] row) =>
        row[0] is "District 01" or "District 03" ? [row[0], "4.1", "54.1"] : row;

    /// <summary>An arbitrary pattern, which differs between zones and between years.</summary>
    private static bool IsWet(string month, string zone) => (month.Sum(letter => letter * letter) + zone[^1]) % 3 == 0;

    private async Task<Row[]> ForecastWithTrafficAndRainAsync(int laterExposure, int laterCount)
    {
        var months = Samples.Months().Edit(WithTrafficAndRain, moreColumns: ",traffic,wet");
        var run = await RunAsync(months, "--exposure", "traffic", "--covariates", "wet");
        return run.Rows("zones.csv");

        string[] WithTrafficAndRain(string[] row)
        {
            var month = row[0];
            var zone = row[1];
            var isWet = IsWet(month, zone);
            var wet = isWet ? "1" : "0";
            if (month.IsIn("2025"))
            {
                return [month, zone, $"{laterCount}", $"{laterExposure}", wet];
            }

            var count = Count(row) * (isWet ? 3 : 2);
            return [month, zone, $"{count}", "1", wet];
        }
    }

    private Task<Command> RunAsync(string months, params string[] options) =>
        Command.RunAsync(scratch["out"], ["zones", scratch.Write("m.csv", months), "--until", "2024-12", .. options]);
}
