using System.Text;
using RoadRisk.Data.Daily;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Cli;

public sealed class DailyCommandTests(Azurite azurite) : IDisposable
{
    private static readonly SimulatedStreets Town = new(1, 4);
    private static readonly string Weather = Encoding.UTF8.GetString(SampleTables.Weather(Town, 4)), Days = Samples.Days();

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_fixed_design_on_New_York_gives_what_R_gives()
    {
        var run = await NewYorkAsync("days.csv", "--until 2018-12-31 --model paper --order 1,2 --harmonics 5 --variant 1 --trend-break none");
        var (ours, reference) = (run.Rows("daily_coefficients.csv").ToDictionary(row => row.Text("term")), Csv.Read(Needs.Shared("reference/nyc_arma12.csv")));

        Statistics.AssertClose(reference[^1]["estimate"], run.Summary.GetProperty("fits")[0].GetProperty("paper").GetProperty("log_likelihood").GetDouble(), 1e-3);
        Assert.All(reference[..^1], row =>
        {
            // R's optimiser and its finite differences are good to about a thousandth of a standard error.
            Statistics.AssertClose(row["estimate"], ours[row.Text("term")]["estimate"], 0.002 * row["std_error"], row.Text("term"));
            Statistics.AssertClose(row["std_error"], ours[row.Text("term")]["std_error"], 0.002 * row["std_error"], row.Text("term"));
        });
    }

    [Fact]
    public async Task On_New_York_the_default_beats_auto_arima_and_follows_the_fall_of_2020()
    {
        var year = await NewYorkAsync("days.csv", "--until 2018-12-31 --horizon 365");
        Assert.InRange(year.Figure("holdout.model.mae"), 0, 66.9);
        Assert.InRange(year.Figure("holdout.model.coverage"), 0.9, 0.99);
        Assert.Contains("public holidays of US", year.Errors);

        var rolled = await NewYorkAsync("days_2016_2024.csv", "--until 2019-12-31 --horizon 28 --backtest");
        Assert.All(rolled.Summary.GetProperty("paper_variants").EnumerateObject(), variant => Assert.True(rolled.Figure("backtest.model.mae") < 0.9 * variant.Value.GetProperty("mae").GetDouble()));
        Assert.Contains("Did not use the columns injured and killed", rolled.Errors);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("paper")]
    public async Task It_finds_what_rain_does_despite_gaps_blank_weather_and_a_constant_column(string model)
    {
        var weather = scratch.Write("w.csv", Weather.Edit(row => row[0].EndsWith("13", StringComparison.Ordinal) ? [row[0], "", ""] : row));
        var run = await RunAsync(Days.Edit(row => row[0].StartsWith("2023-03", StringComparison.Ordinal) ? null : [.. row, "7"], ",lanes"), "--weather", weather, "--model", model, "--until", "2024-01-31");

        // The simulator's wet day has e^0.18 times the crashes.
        var rain = run.Summary.GetProperty("fits")[0].GetProperty("effects").EnumerateArray().Single(effect => Service.Text(effect, "term") == "rain").GetProperty("change");
        Assert.InRange(rain.GetProperty("mean").GetDouble(), 0.14, 0.25);
        Assert.Contains("no value for 31 days", run.Errors);
        Assert.Contains("Left out lanes", run.Errors);
        Assert.Contains(run.Rows("daily.csv"), row => row.Text("time") == "2024-02-29");
        Assert.InRange(run.Figure("holdout.model.coverage"), 0.9, 0.995);
        var february = run.Rows("daily_totals.csv").Single(row => row.Text("period") == "month" && row.Text("start") == "2024-02-01");
        Statistics.AssertClose(run.Rows("daily.csv")[..29].Sum(row => row["mean"]), february["mean"], 0.05);
        Assert.InRange(february["upper"], february["mean"], run.Rows("daily.csv")[..29].Sum(row => row["upper"]) - 100);
    }

    [Fact]
    public async Task Later_weather_is_used_later_counts_are_not_and_unknown_weather_widens_the_interval()
    {
        static bool IsLater(string[] row) => row[0].StartsWith("2025", StringComparison.Ordinal);
        async Task<Row[]> ForecastAsync(string days, string rain) => (await RunAsync(
            days, "--weather", scratch.Write("w.csv", Weather.Edit(row => IsLater(row) ? [row[0], "10", rain] : row)), "--until", "2024", "--horizon", "60", "--order", "0,0")).Rows("daily.csv");
        static double Width(Row[] rows) => rows.Sum(row => row["upper"] - row["lower"]) / rows.Sum(row => row["mean"]);

        var (dry, wet, unknown) = (await ForecastAsync(Days, "0"), await ForecastAsync(Days, "5"), await ForecastAsync(Days, ""));

        Assert.Equal(dry.Select(row => row["mean"]), (await ForecastAsync(Days.Edit(row => IsLater(row) ? [row[0], "900"] : row), "0")).Select(row => row["mean"]));
        Assert.InRange(wet.Sum(row => row["mean"]) / dry.Sum(row => row["mean"]), 1.12, 1.28);
        Assert.InRange(unknown.Sum(row => row["mean"]), dry.Sum(row => row["mean"]), wet.Sum(row => row["mean"]));
        Assert.True(Width(unknown) > Width(dry));
    }

    [Fact]
    public async Task Several_short_series_get_a_simpler_model_and_the_same_table_on_both_engines_and_either_way_round()
    {
        var wide = Days.Edit(row => string.CompareOrdinal(row[0], "2025-06") < 0 ? null : [row[0], row[1], $"{int.Parse(row[1]) / 25}", "0"]).Replace("date,crashes", "date,North,South,Park");
        var run = await RunAsync(wide, "--horizon", "14");
        var rows = Csv.Parse(wide).SelectMany(row => ((string[])["South", "Park", "North"]).Select(area => $"{area},{row.Text("date")},{row[area]}\n")).Reverse();

        Assert.Contains("under a year of data", run.Errors);
        Assert.All(run.Rows("daily.csv"), row => Assert.InRange(row["mean"], 0, row.Text("series") == "Park" ? 0.1 : 100));
        Assert.Equal(run.Text("daily.csv"), (await RunAsync($"area,date,crashes\n{string.Concat(rows)}", "--horizon", "14", "--storage", await azurite.NewAccountAsync())).Text("daily.csv"));
    }

    [Fact]
    public async Task Crash_records_give_the_forecast_of_their_daily_table_and_the_report_draws()
    {
        var expected = (await RunAsync(Days, "--horizon", "30", "--order", "1,0")).Text("daily.csv");

        var run = await Command.RunAsync(scratch["out"], "daily", scratch.Write("c.csv", SampleTables.Crashes(Town, 4, 40)), "--horizon", "30", "--order", "1,0");

        Assert.Equal(expected, run.Text("daily.csv"));
        await using var browser = await Browser.OpenAsync(scratch["out/report.html"], width: 375);
        await browser.AssertSoundReportAsync(charts: 8);
    }

    [Fact]
    public async Task An_upload_and_the_monthly_timer_both_start_it()
    {
        scratch.Write("uploads/town/days.csv", Days);
        scratch.Write("uploads/town/weather.csv", Weather);
        using var service = await Service.StartAsync(scratch.Root, ["--monthly-schedule", "*/3 * * * * *"]);

        var run = Assert.Single(await service.EndedAsync("/api/studies/town"));

        Assert.Equal(("daily", "succeeded"), (Service.Text(run, "analysis"), Service.Text(run, "status")));
        Assert.Equal(2, (await service.CallAsync("GET", "/api/studies/town/runs/latest?analysis=daily")).GetProperty("inputs").GetArrayLength());
        await service.Process.LineAsync("The data for daily is stale");
    }

    [Theory]
    [InlineData("--country XX", "--country cannot be")]
    [InlineData("--order 1", "--order must be two")]
    [InlineData("--since 2025-12-20", "at least 28 days")]
    [InlineData("--trend-break 2030-01-01", "--trend-break must be among")]
    public async Task What_it_cannot_use_is_refused_with_the_cause(string options, string phrase) =>
        (await Command.TryAsync(scratch["out"], ["daily", scratch.Write("d.csv", Days), .. options.Split(' ')])).AssertRefused(phrase);

    [Fact]
    public void Every_country_has_holidays_over_any_years() =>
        Assert.All(HolidayCalendars.Countries, country => Assert.InRange(HolidayCalendars.Of(country, new DateOnly(1900, 1, 1), 109_000).Days.Values.Sum(days => days.Length) / 299.0, 3, 25));

    private Task<Command> NewYorkAsync(string file, string options) => Command.RunAsync(scratch["out"], ["daily", Needs.Shared($"data/nyc/{file}"), .. options.Split(' ')]);

    private Task<Command> RunAsync(string days, params string[] options) => Command.RunAsync(scratch["out"], ["daily", scratch.Write("d.csv", days), .. options]);
}
