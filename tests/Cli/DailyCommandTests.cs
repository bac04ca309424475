using System.Text;
using RoadRisk.Data.Daily;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

/// <summary>The daily command on a simulated town, from 2022 to 2025.</summary>
public sealed class DailyCommandTests(Azurite azurite) : IDisposable
{
    private static readonly SimulatedStreets Town = new(seed: 1, side: 4);

    /// <summary>Columns: date, temperature_c, rain_mm.</summary>
    private static readonly string Weather = Encoding.UTF8.GetString(SampleTables.Weather(Town, years: 4));

    /// <summary>Columns: date, crashes.</summary>
    private static readonly string Days = Samples.Days();

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    public async Task It_finds_what_rain_does_despite_gaps_blank_weather_and_a_constant_column(string model)
    {
        static string[] BlankOnThe13th(string[] row) =>
            row[0].EndsWith("13", StringComparison.Ordinal) ? [row[0], "", ""] : row;

        var weather = scratch.Write("w.csv", Weather.Edit(BlankOnThe13th));
        var daysWithGap = Days.DropRows(row => row[0].IsIn("2023-03"));
        var days = daysWithGap.Edit(row => [.. row, "7"], moreColumns: ",lanes");

        var run = await RunAsync(days, "--weather", weather, "--model", model, "--until", "2024-01-31");

        // The simulator's wet day has e^0.18 times the crashes.
        var effects = run.Summary.GetProperty("fits")[0].GetProperty("effects").EnumerateArray();
        var rain = effects.Single(effect => Service.Text(effect, "term") == "rain");
        Assert.InRange(rain.GetProperty("change").GetProperty("mean").GetDouble(), 0.14, 0.25);
        Assert.Contains("no value for 31 days", run.Errors);
        Assert.Contains("Left out lanes", run.Errors);
        Assert.Contains(run.Rows("daily.csv"), row => row.Text("time") == "2024-02-29");
        Assert.InRange(run.Figure("holdout.model.coverage"), 0.9, 0.995);

        // A month's mean is the sum of its days' means, but its interval is much narrower than the sum of theirs.
        var februaryDays = run.Rows("daily.csv")[..29];
        var months = run.Rows("daily_totals.csv").Having("period", "month");
        var february = months.Single(row => row.Text("start") == "2024-02-01");
        Statistics.AssertClose(februaryDays.Total("mean"), february["mean"], tolerance: 0.05);
        Assert.InRange(february["upper"], february["mean"], februaryDays.Total("upper") - 100);
    }

    [Fact]
    public async Task Later_weather_is_used_later_counts_are_not_and_unknown_weather_widens_the_interval()
    {
        var otherLaterCounts = Days.Edit(row => IsLater(row) ? [row[0], "900"] : row);

        var dry = await ForecastAsync(Days, laterRain: "0");
        var wet = await ForecastAsync(Days, laterRain: "5");
        var unknown = await ForecastAsync(Days, laterRain: "");
        var dryWithOtherCounts = await ForecastAsync(otherLaterCounts, laterRain: "0");

        Assert.Equal(dry.Column("mean"), dryWithOtherCounts.Column("mean"));

        // The simulator's wet day has e^0.18, or 1.2, times the crashes.
        Assert.InRange(wet.Total("mean") / dry.Total("mean"), 1.12, 1.28);
        Assert.InRange(unknown.Total("mean"), dry.Total("mean"), wet.Total("mean"));
        Assert.True(RelativeWidth(unknown) > RelativeWidth(dry));

        static bool IsLater(string[] row) => row[0].IsIn("2025");

        static double RelativeWidth(Row[] rows) => rows.Sum(row => row["upper"] - row["lower"]) / rows.Total("mean");

        async Task<Row[]> ForecastAsync(string days, string laterRain)
        {
            var weather = scratch.Write("w.csv", Weather.Edit(row => IsLater(row) ? [row[0], "10", laterRain] : row));
            var run = await RunAsync(
                days,
                "--weather",
                weather,
                "--until",
                "2024",
                "--horizon",
                "60",
                "--order",
                "0,0"
            );
            return run.Rows("daily.csv");
        }
    }

    [Fact]
    public async Task Several_short_series_get_a_simpler_model_and_the_same_table_on_both_engines_and_either_way_round()
    {
        var wide = ShortSeriesSideBySide();
        var storage = await azurite.NewAccountAsync();

        var run = await RunAsync(wide, "--horizon", "14");
        var table = run.Text("daily.csv");

        Assert.Contains("under a year of data", run.Errors);
        Assert.All(run.Rows("daily.csv"), row =>
        {
            var most = row.Text("series") == "Park" ? 0.1 : 100;
            Assert.InRange(row["mean"], 0, most);
        });

        var stacked = await RunAsync(StackedAndReversed(wide), "--horizon", "14", "--storage", storage);

        Assert.Equal(table, stacked.Text("daily.csv"));
    }

    [Fact]
    public async Task Crash_records_give_the_forecast_of_their_daily_table_and_the_report_draws()
    {
        string[] options = ["--horizon", "30", "--order", "1,0"];
        var fromTable = await RunAsync(Days, options);
        var expected = fromTable.Text("daily.csv");
        var records = scratch.Write("c.csv", SampleTables.Crashes(Town, years: 4, perDay: 40));

        var run = await Command.RunAsync(scratch["out"], ["daily", records, .. options]);

        Assert.Equal(expected, run.Text("daily.csv"));
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], Browser.PhoneWidth);
        await browser.AssertSoundReportAsync(charts: 8);
    }

    [Fact]
    public async Task An_upload_and_the_monthly_timer_both_start_it()
    {
        scratch.Write("uploads/town/days.csv", Days);
        scratch.Write("uploads/town/weather.csv", Weather);

        using var service = await Service.StartAsync(scratch.Root, ["--monthly-schedule", "*/3 * * * * *"]);

        var run = Assert.Single(await service.EndedAsync("/api/studies/town"));
        Assert.Equal("daily", Service.Text(run, "analysis"));
        Assert.Equal("succeeded", Service.Text(run, "status"));
        var latest = await service.CallAsync("GET", "/api/studies/town/runs/latest?analysis=daily");
        Assert.Equal(2, latest.GetProperty("inputs").GetArrayLength());
        await service.Process.LineAsync("The data for daily is stale");
    }

    [Theory]
    [InlineData("--country XX", "--country cannot be")]
    [InlineData("--order 1", "--order must be two")]
    [InlineData("--since 2025-12-20", "at least 28 days")]
    [InlineData("--trend-break 2030-01-01", "--trend-break must be among")]
    public async Task What_it_cannot_use_is_refused_with_the_cause(string options, string phrase)
    {
        var days = scratch.Write("d.csv", Days);

        var run = await Command.TryAsync(scratch["out"], ["daily", days, .. options.Split(' ')]);

        run.AssertRefused(phrase);
    }

    [Fact]
    public void Every_country_has_holidays_over_any_years()
    {
        const int DayCount = 109_000;
        const double YearCount = 299.0;
        var first = new DateOnly(1900, 1, 1);

        Assert.All(HolidayCalendars.Countries, country =>
        {
            var holidays = HolidayCalendars.Of(country, first, DayCount);
            var perYear = holidays.Days.Values.Sum(days => days.Length) / YearCount;
            Assert.InRange(perYear, 3, 25);
        });
    }

    /// <summary>Seven months of a busy area, a quiet one and one with no crashes, with a column for each.</summary>
    private static string ShortSeriesSideBySide()
    {
        var recent = Days.DropRows(row => row[0].IsBefore("2025-06"));
        var wide = recent.Edit(row =>
        {
            var north = row[1];
            var south = int.Parse(north) / 25;
            return [row[0], north, $"{south}", "0"];
        });
        return wide.Replace("date,crashes", "date,North,South,Park");
    }

    /// <summary>The same counts with a row for each area and day, latest first.</summary>
    private static string StackedAndReversed(string wide)
    {
        string[] areas = ["South", "Park", "North"];
        var lines = Csv.Parse(wide).SelectMany(row => areas.Select(area => $"{area},{row.Text("date")},{row[area]}\n"));
        return "area,date,crashes\n" + string.Concat(lines.Reverse());
    }

    private Task<Command> RunAsync(string days, params string[] options) =>
        Command.RunAsync(scratch["out"], ["daily", scratch.Write("d.csv", days), .. options]);
}
