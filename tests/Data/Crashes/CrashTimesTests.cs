using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Times;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;
using RoadRisk.Reports.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class CrashTimesTests
{
    private const string Chicago = "-87.65,41.85";
    private const string Amarillo = "-101.83,35.2";

    private static readonly CrashOptions DatesOnly = new() { DatesOnly = true };

    /// <summary>Local times over two years, mostly by day, in order.</summary>
    private static readonly DateTime[] Times = Simulate(count: 400, days: 730);

    public static TheoryData<string, string> Layouts =>
        new()
        {
            { "q", "{0:yyyyMMdd}" },
            { "q", "{0:ddMMyyyy}" },
            { "q", "{0:yyyyMMddHHmm}" },
            { "q", "{0:ddMMMyyyy:HH:mm:ss}" },
            { "q", "{0:M/d/yyyy h:mm tt} CST" },
            { "jour,mois,an", "{0:%d},{0:%M},{0:yy}" },
            { "rok,miesiąc,dzień", "{0:yyyy},{0:MM},{0:dd}" },
            { "a,b,c,d", "{0:%d},{0:%H},{0:yyyy},{0:%M}" },
            { "Year,Month,Day,q", "{0:yyyy},{0:MMMM},{0:dddd},{0:yyyy-MM-dd}" },
            { "a,b,c,d", "{1:yyyy-MM-dd},{2:yyyy-MM-dd},2024-01-05,{0:yyyy-MM-dd}" },
            { "a,b,c,d", "{1:yyyy-MM-dd},{0:yyyy},{0:MM},{0:dd}" },
            { "date,crash_dt", "{1:yyyy-MM-dd},{0:yyyy-MM-dd}" },
            { "timestamp,q", "{3:s}Z,{0:yyyy-MM-dd}" },
            { "q,time", "{3:s}Z,{0:HH:mm}" },
            { "q", "{0:yyyy-MM-dd}T00:00:00.000Z" },
        };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void The_date_is_found_by_its_values_and_its_answers_give_the_same(string header, string format)
    {
        var file = Records(header, format, Chicago);
        var log = new ReadingLog();

        var prepared = Prepare(file, options: DatesOnly with { Table = new TableOptions { Log = log } });

        AssertLocalDays(prepared);
        var answers = log
            .Findings.SelectMany(finding => finding.Answers)
            .ToLookup(answer => answer.Key, answer => answer.Value);
        var table = new TableOptions { TimeZone = answers["time_zone"].SingleOrDefault() };
        AssertLocalDays(Prepare(file, options: DatesOnly with { Time = answers["time"].Single(), Table = table }));
    }

    [Theory]
    [InlineData("{3:s}Z")]
    [InlineData("{4}")]
    [InlineData("{4}000")]
    public void The_position_gives_the_zone_of_UTC_stamps(string format)
    {
        var prepared = Prepare(Records("q", format, Chicago), options: DatesOnly);

        AssertLocalDays(prepared);
        Assert.Contains(prepared.Choices, choice => choice.Contains("America/Chicago"));
        Assert.DoesNotContain(prepared.Warnings, NamesTimeZone);
    }

    [Theory]
    [InlineData(Amarillo)]
    [InlineData(",")]
    public void A_zone_in_doubt_gives_a_warning_whose_fix_works(string position)
    {
        var file = Records("q", "{3:s}Z", position);

        var unaided = Prepare(file, options: DatesOnly);
        var told = Prepare(file, options: DatesOnly with { Table = new TableOptions { TimeZone = "america/chicago" } });

        Assert.Contains(unaided.Warnings, NamesTimeZone);
        Assert.DoesNotContain(told.Warnings, NamesTimeZone);
        AssertLocalDays(told);
    }

    [Fact]
    public void Local_times_that_are_only_marked_as_UTC_stay_with_a_warning()
    {
        var prepared = Prepare(Records("q", "{0:s}Z", Chicago), options: DatesOnly);

        AssertLocalDays(prepared);
        Assert.Contains(prepared.Warnings, NamesTimeZone);
    }

    [Fact]
    public void Plain_dates_at_midnight_UTC_stay_whatever_the_zone()
    {
        var options = DatesOnly with { Table = new TableOptions { TimeZone = "America/Chicago" } };

        AssertLocalDays(Prepare(Records("q", "{0:yyyy-MM-dd}T00:00:00Z", Chicago), options: options));
    }

    [Theory]
    [InlineData("America/Chicgo", "America/Chicago")]
    [InlineData("Berlin", "Europe/Berlin")]
    [InlineData("EST", "America/New_York")]
    public void An_unknown_zone_is_refused_with_a_suggestion(string name, string meant) =>
        Assert.Contains($"Did you mean {meant}?", Assert.Throws<InputException>(() => TimeZones.Named(name)).Message);

    [Fact]
    public void Two_dates_that_nothing_tells_apart_are_a_question()
    {
        var file = Records("a,b", "{0:yyyy-MM-dd},{5:yyyy-MM-dd}", Chicago);

        var error = Assert.Throws<InputException>(() => Prepare(file, options: DatesOnly));

        Assert.Contains("--time a, or --time b", error.Message);
        AssertLocalDays(Prepare(file, options: DatesOnly with { Time = "a" }));
    }

    [Theory]
    [InlineData("zip,ref\n48103,2022990000001\n48104,2022990000002\n48226,2022990000003")]
    [InlineData("id,an_nais\na,1990\nb,1991\nc,1992")]
    public void Postcodes_ids_and_births_are_no_dates_of_crashes(string csv) =>
        Assert.Null(CrashTimes.Find(TableOf(csv), new CrashOptions { Table = new TableOptions(HeadOnly: true) }));

    [Fact]
    public void Weekdays_settle_the_order_of_day_and_month()
    {
        var prepared = Prepare(TextFile("c", "date,q\n03/04/2019,lunes\n05/07/2019,martes\n"), options: DatesOnly);

        Assert.Equal(["2019-03-04", "2019-05-07"], prepared.Crashes.Select(CrashDate.Text));
    }

    [Fact]
    public void A_series_times_are_found_by_their_values_and_moved_to_the_zone()
    {
        var table = TableOf("a,b,c\nx,5,1551398400\nx,6,1551399300\nx,7,1551400200\nx,8,1551401100");

        var time = TimeColumn.Find(table, named: null, "--time");

        var times = time?.Resolve(table, new TableOptions { TimeZone = "Europe/Paris" }, stepMinutes: 1);
        Assert.Equal(new DateTime(2019, 3, 1, 1, 0, 0), times?[1]);
    }

    [Theory]
    [InlineData("epoch-milliseconds/crashes.geojson", 0, "2023-01-01")]
    [InlineData("epoch-milliseconds/crashes.geojson", 11, "2023-12-31")]
    [InlineData("utc-evening/crashes.csv", 1, "2023-01-17")]
    [InlineData("utc-evening/crashes.csv", 9, "2023-05-23")]
    [InlineData("utc-evening/crashes.csv", 21, "2023-11-29")]
    [InlineData("stats19-datetime-beats-date/crashes.csv", 3, "2022-04-10")]
    [InlineData("baac-two-tables/caracteristiques.csv", 1, "2022-03-15")]
    public void A_crash_falls_on_its_local_day(string path, int index, string date)
    {
        Assert.All([new CrashOptions(), DatesOnly], Check);

        void Check(CrashOptions options)
        {
            var prepared = Prepare(Case(path), options: options);

            Assert.Equal(date, CrashDate.Text(prepared.Crashes[index]));
            Assert.DoesNotContain(prepared.Warnings, NamesTimeZone);
        }
    }

    [Fact]
    public void Records_with_only_a_year_give_sites_and_nothing_finer()
    {
        var prepared = Prepare(Case("year-only/crashes.csv"), Case("year-only/roads.geojson"));

        var tables = new CrashTables(prepared);
        var sites = RowsOf(tables.Sites()).Select(row => $"{row.Text("site")} {row["year"]} {row["crashes"]}");
        Assert.Equal(["R1 2020 4", "R1 2021 4", "R1 2022 4"], sites);
        Assert.Equal("2020", RowsOf(tables.Crashes())[0].Text("date"));
        Assert.Contains("only the year", tables.WhyNoMonths);
        Assert.Contains("only the year", prepared.WhyNoDays());
        Assert.Contains("Crashes by year", Encoding.UTF8.GetString(new QualityReport(prepared).Render()));
    }

    [Theory]
    [InlineData("2016-12-31", 61, "count as having had no crash")]
    [InlineData("2017-06-30", 42, "are in no count")]
    public void Until_ends_the_records_unless_it_is_far_past_them(string until, int days, string warning)
    {
        var options = new CrashOptions { Since = Day("2016-11-01"), Until = Day(until) };

        var prepared = Prepare(Case("until-ignored/crashes.csv"), options: options);

        var tables = new CrashTables(prepared);
        double[] months = days == 61 ? [42, 16] : [42];
        Assert.Equal(days, RowsOf(tables.Days()).Length);
        Assert.Equal(months, RowsOf(tables.Months()).Select(row => row["crashes"]));
        Assert.Contains(prepared.Warnings, text => text.Contains(warning));
    }

    [Theory]
    [InlineData("2021-05-13")]
    [InlineData("2020-01-13")]
    [InlineData("2023-05-13")]
    [InlineData("2016-11-13")]
    [InlineData("1917-05-13")]
    public void A_stray_date_is_named_and_in_no_count_however_near_or_far(string typo)
    {
        var text = Encoding.UTF8.GetString(Case("date-typo-makes-zeros/c3000_y2.csv").Bytes);

        var prepared = Prepare(TextFile("c", text.Replace("2021-05-13", typo)));

        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(3028, prepared.Counted.Length);
        Assert.Equal(36, prepared.Coverage.Counts.Length);
        Assert.Contains(prepared.Warnings, warning => warning.Contains($"{typo} in row 2401"));
    }

    [Fact]
    public void A_stray_inside_a_gap_makes_no_zeros()
    {
        DateTime[] early = Simulate(count: 1000, days: 365);
        DateTime[] times = [.. early, new(2023, 6, 5), .. early.Select(time => time.AddYears(4))];

        var prepared = Prepare(
            TextFile("c", "date\n" + string.Concat(times.Select(time => $"{time:s}\n"))),
            options: DatesOnly
        );

        Assert.Equal(2000, prepared.Counted.Length);
        Assert.Equal([2021, 2025], prepared.Coverage.WholeYears());
    }

    [Fact]
    public void Sparse_records_lose_nothing()
    {
        foreach (var seed in Enumerable.Range(1, 300))
        {
            var times = Simulate(count: 1 + seed, days: 3650, seed);
            var crashes = Array.ConvertAll(times, time => new Crash("c", 1, "", DateOnly.FromDateTime(time)));

            Assert.Empty(StrayDates.Among(crashes, since: null, until: null));
        }
    }

    private static bool NamesTimeZone(string warning) => warning.Contains("--time-zone");

    private static Period? Day(string text) => Period.Parse(text, "--until");

    private static (string Name, byte[] Bytes) Case(string path) =>
        (Path.GetFileName(path), File.ReadAllBytes(Needs.Shared($"cases/{path}")));

    private static Table TableOf(string csv) =>
        TableReader.Read(
            "t.csv",
            Encoding.UTF8.GetBytes(csv),
            new TableOptions(),
            isKnownName: _ => false,
            warnings: []
        );

    private static void AssertLocalDays(Preparation prepared) =>
        Assert.Equal(Times.Select(time => $"{time:yyyy-MM-dd}"), prepared.Crashes.Select(CrashDate.Text));

    private static DateTime[] Simulate(int count, int days, int seed = 1)
    {
        var random = new Random(seed);
        DateTime Draw(int index)
        {
            var minute = index % 4 == 0 ? random.Next(24 * 60) : random.Next(7 * 60, 21 * 60);
            return new DateTime(2021, 1, 1).AddDays(random.Next(days)).AddMinutes(minute);
        }

        return [.. Enumerable.Range(0, count).Select(Draw).Order()];
    }

    /// <param name="format">Of the local time, a report, a birth, UTC, epoch seconds and an unrelated date.</param>
    private static (string Name, byte[] Bytes) Records(string header, string format, string position)
    {
        var zone = TimeZones.Named("America/Chicago");
        var random = new Random(2);
        string Row(DateTime time, int index)
        {
            var utc = zone.AtLeniently(NodaTime.LocalDateTime.FromDateTime(time)).ToDateTimeUtc();
            var report = time.AddDays(random.Next(4));
            var birth = time.AddDays(-random.Next(18 * 365, 80 * 365));
            var seconds = new DateTimeOffset(utc).ToUnixTimeSeconds();
            var cells = string.Format(format, time, report, birth, utc, seconds, Times[^(index + 1)]);
            return $"c{index},{cells},slight,{position}\n";
        }

        return TextFile("c.csv", $"id,{header},severity,lon,lat\n" + string.Concat(Times.Select(Row)));
    }
}
