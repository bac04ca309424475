using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.InventedRecords;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class CrashIdTests
{
    [Theory]
    [InlineData("")]
    [InlineData("n/a")]
    [InlineData("#VALUE!")]
    [InlineData("about 43.68")]
    public void One_spoilt_coordinate_does_not_hide_the_id(string latitude)
    {
        var text = File.ReadAllText(Needs.Shared("cases/person-rows-objectid/crashes.csv"));
        var spoilt = text.Edit(cells => cells[^1] == "1" ? [.. cells[..5], latitude, .. cells[6..]] : cells);

        var prepared = Prepare(TextFile("people.csv", spoilt));

        Assert.Equal(12, prepared.Crashes.Length);
        Assert.Equal(10, prepared.Crashes.Count(crash => crash.Severity == Severity.Serious));
    }

    [Fact]
    public void Rows_of_people_with_an_object_id_are_merged_by_the_number_that_repeats()
    {
        var prepared = Prepare(("c.csv", File.ReadAllBytes(Needs.Shared("cases/person-rows-objectid/crashes.csv"))));

        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(12, prepared.Crashes.Length);
        Assert.Equal("7700100", prepared.Crashes[0].Id);
        Assert.Equal(18, prepared.Notes.Count(note => note.Outcome == RowOutcome.Merged));
        Assert.Equal(2, prepared.Crashes.Count(crash => crash.Severity == Severity.Fatal));
        Assert.Equal(10, prepared.Crashes.Count(crash => crash.Severity == Severity.Serious));
    }

    [Theory]
    [InlineData("objectid")]
    [InlineData("id")]
    [InlineData("crash_id")]
    [InlineData("p")]
    public void The_id_is_found_whatever_it_is_called_and_beats_a_row_number_a_site_and_a_vehicle(string rowNumber) =>
        AssertFinds(
            "s",
            PeopleFile("c.csv", $"{rowNumber},q,r,s,date,lon,lat,severity", (crash, injury, row) =>
                $"{row},S{crash.Site},{crash.Id}V{row % 2},{crash.Id},{crash.Date},{crash.Position},{injury}"
            )
        );

    [Fact]
    public void An_id_is_found_with_no_position() =>
        AssertFinds(
            "q",
            PeopleFile("c.csv", "id,p,q,date,severity", (crash, injury, row) =>
                $"{row},{crash.Time.DayOfYear},{crash.Id},{crash.Date},{injury}"
            )
        );

    [Fact]
    public void People_at_few_sites_are_merged_under_meaningless_names_with_an_id_or_without()
    {
        static string Line(InventedCrash crash, string injury, int row) =>
            $"{row},{crash.Date} {crash.Clock},{crash.Position},{injury}";

        var withId = PeopleFile("c.csv", "c0,c1,c2,c3,c4,c5", (crash, injury, row) =>
            $"{crash.Id},{Line(crash, injury, row)}"
        );

        AssertAreAll(Prepare(PeopleFile("c.csv", "c1,c2,c3,c4,c5", Line), TownNetwork));
        AssertAreAll(Prepare(withId, TownNetwork));
    }

    [Fact]
    public void An_id_may_start_again_each_year() =>
        AssertFinds(
            "q",
            PeopleFile("c.csv", "objectid,q,date,lon,lat,severity", (crash, injury, row) =>
                $"{row},{crash.Serial},{crash.Date},{crash.Position},{injury}"
            )
        );

    [Theory]
    [InlineData("q")]
    [InlineData("case_number")]
    public void An_id_may_be_unique_only_within_an_agency(string name) =>
        AssertFinds(
            $"{name},r",
            PeopleFile("c.csv", $"objectid,{name},r,date,lon,lat,severity", (crash, injury, row) =>
                $"{row},{crash.Serial / 3 + 1},{"NSW"[crash.Serial % 3]},{crash.Date},{crash.Position},{injury}"
            )
        );

    [Fact]
    public void Crashes_are_not_merged_by_a_site_an_officer_the_weather_or_a_default_point()
    {
        static string Line(InventedCrash crash)
        {
            var place = crash.Number % 3 == 0 ? "S99,4.00500,54.00500" : $"S{crash.Site},{crash.Position}";
            var officer = 400 + crash.Number % 170;
            return $"{crash.Number + 1},{officer},{crash.Time.DayOfYear},{place},{crash.Date},{crash.Worst}";
        }

        var prepared = Prepare(CrashFile("c.csv", "objectid,p,q,r,lon,lat,date,severity", Line));

        AssertAreAll(prepared);
        Assert.DoesNotContain(prepared.Warnings, warning => warning.Contains("--id"));
    }

    [Fact]
    public void A_district_with_twenty_crashes_each_day_merges_none()
    {
        var lines = Enumerable
            .Range(0, 40 * 20 * 5)
            .Select(row => $"{row + 1},D{row % 40},2021-03-{13 + row / 800},Slight");

        var prepared = Prepare(FileOf("c.csv", "objectid,p,date,severity", lines));

        Assert.Equal(prepared.Rows, prepared.Crashes.Length);
    }

    [Fact]
    public void A_site_in_a_table_of_one_month_merges_nothing_and_is_pointed_out()
    {
        var file = CrashFile("c.csv", "p,date,lon,lat,severity", crash =>
            $"S{crash.Site},2021-03,{crash.Position},Slight"
        );

        var prepared = Prepare(file);

        Assert.Equal(Count, prepared.Crashes.Length);
        Assert.Contains(prepared.Warnings, warning => warning.Contains("--id p"));
    }

    [Fact]
    public void With_no_id_rows_are_merged_by_minute_and_position_unless_each_is_said_to_be_a_crash()
    {
        var file = PeopleFile("c.csv", "p,date,time,lon,lat,severity", (crash, injury, row) =>
            $"P{row + 5000},{crash.Date},{crash.Clock},{crash.Position},{injury}"
        );

        var merged = Prepare(file);
        var apart = Prepare(file, options: new CrashOptions { Id = "none" });

        AssertAreAll(merged);
        Assert.Contains(merged.Choices, choice => choice.Contains("same minute and position"));
        Assert.Equal(apart.Rows, apart.Crashes.Length);
    }

    [Fact]
    public void A_unique_id_on_rows_that_share_time_and_place_gets_a_warning_whose_fix_works()
    {
        const string Columns = "date,time,lon,lat";
        var file = PeopleFile("c.csv", $"objectid,{Columns},severity", (crash, injury, row) =>
            $"{row},{crash.Date},{crash.Clock},{crash.Position},{injury}"
        );

        Assert.Contains(Prepare(file).Warnings, warning => warning.Contains($"--id {Columns}"));
        AssertAreAll(Prepare(file, options: new CrashOptions { Id = Columns }));
    }

    [Fact]
    public void A_usual_name_that_the_repeats_contradict_is_a_question()
    {
        var file = PeopleFile("c.csv", "case_id,q,date,lon,lat,severity", (crash, injury, row) =>
            $"P{row},{crash.Id},{crash.Date},{crash.Position},{injury}"
        );

        Assert.Contains("--id q", Assert.Throws<InputException>(() => Prepare(file)).Message);
        AssertAreAll(Prepare(file, options: new CrashOptions { Id = "q" }));
    }

    [Fact]
    public void Files_with_the_same_crashes_under_different_ids_get_a_warning()
    {
        const string Header = "id,date,lon,lat,severity";
        var first = CrashFile("a.csv", Header, crash => $"A{crash.Number},{crash.Date},{crash.Position},Slight");
        var second = CrashFile("b.csv", Header, crash => $"B{crash.Number},{crash.Date},{crash.Position},Slight");

        var prepared = Preparer.Run([first, second], network: null, zones: null, new CrashOptions());

        Assert.Contains(prepared.Warnings, warning => warning.Contains("both are counted"));
    }

    /// <summary>Giving the finding's answer as an option must change nothing.</summary>
    private static void AssertFinds(string columns, (string Name, byte[] Bytes) file)
    {
        var log = new ReadingLog();

        var found = Prepare(file, options: new CrashOptions { Table = new TableOptions { Log = log } });
        var named = Prepare(file, options: new CrashOptions { Id = columns });

        Assert.Equal([new Answer("id", columns)], log.Findings.Single(finding => finding.Role == "crash id").Answers);
        Assert.Equal("people", log.Findings.Single(finding => finding.Role == "kind").Taken);
        AssertAreAll(found);
        Assert.Equal(found.Crashes.Select(crash => crash.Id), named.Crashes.Select(crash => crash.Id));
    }
}
