using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Companions;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.InventedRecords;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class CompanionTests
{
    private static (string Name, byte[] Bytes) Crashes =>
        CrashFile("crashes.csv", "p,date,lon,lat", crash => $"{crash.Id},{crash.Date},{crash.Position}");

    private static (string Name, byte[] Bytes) People =>
        PeopleFile("people.csv", "id,q,severity", (crash, injury, row) => $"{row},{crash.Id},{injury}");

    [Fact]
    public void The_casualty_table_of_STATS19_is_not_needed()
    {
        var prepared = Run(Case("stats19-casualty-table/casualty.csv"), Case("stats19-casualty-table/collision.csv"));

        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(20, prepared.Crashes.Length);
        Assert.Equal(1, prepared.Crashes.Count(crash => crash.Severity == Severity.Fatal));
        Assert.Equal(4, prepared.Crashes.Count(crash => crash.Severity == Severity.Serious));
        Assert.Contains(prepared.Choices, choice => choice.Contains("casualty.csv") && choice.Contains("not needed"));
    }

    [Fact]
    public void The_crashes_of_BAAC_take_their_severity_from_its_users()
    {
        var prepared = Run(Case("baac-two-tables/caracteristiques.csv"), Case("baac-two-tables/usagers.csv"));

        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(
            "Fatal Serious Serious Slight Slight Slight",
            string.Join(' ', prepared.Crashes.Select(crash => crash.Severity))
        );
        Assert.DoesNotContain(prepared.Warnings, warning => warning.Contains("--severity"));
    }

    [Fact]
    public void Tables_are_joined_by_their_values_in_any_order_and_in_a_zip()
    {
        var zones = FileOf("zones.csv", "id,name", Enumerable.Range(1, 20).Select(zone => $"{zone},Zone {zone}"));

        Preparation[] all = [Run(Crashes, People), Run(People, Crashes), Run(("all.zip", Zip(People, zones, Crashes)))];

        Assert.All(all, AssertAreAll);
        Assert.DoesNotContain(all[0].Warnings, warning => warning.Contains("--severity"));
        Assert.Contains(all[2].Warnings, warning => warning.Contains("zones.csv"));
    }

    [Fact]
    public void Casualties_grade_the_crashes_that_are_only_known_to_have_injured_someone()
    {
        var crashes = FileOf(
            "c.csv",
            "crash_id,date,killed,injured",
            Enumerable.Range(1, 4).Select(id => $"C-{id},2021-03-1{id},0,1")
        );
        string[] casualties =
        [
            "C-1,Serious",
            "C-1,Slight",
            "C-2,Slight",
            "C-2,No injury",
            "C-3,No injury",
            "C-4,Fatal",
        ];

        var prepared = Run(crashes, FileOf("p.csv", "crash_id,severity", casualties));

        Assert.Equal("Serious Slight Injury Fatal", string.Join(' ', prepared.Crashes.Select(crash => crash.Severity)));
    }

    [Fact]
    public void A_companions_own_row_number_and_ages_are_not_what_joins_it() =>
        AssertAreAll(
            Run(
                CrashFile("c.csv", "id,date", crash => $"{crash.Number + 1},{crash.Date}"),
                PeopleFile("p.csv", "id,age,q,severity", (crash, injury, row) =>
                    $"{row},{row % 90},{crash.Number + 1},{injury}"
                )
            )
        );

    [Fact]
    public void A_companion_with_dates_adds_no_crashes_and_its_unmatched_rows_are_reported()
    {
        var people = PeopleFile("p.csv", "q,date,severity", (crash, injury, _) => $"{crash.Id},{crash.Date},{injury}");

        var prepared = Run((people.Name, [.. people.Bytes, .. "\nR1,2021-05-05,Fatal"u8]), Crashes);

        AssertAreAll(prepared);
        Assert.Equal("R1", prepared.Notes.Single(note => note.Outcome == RowOutcome.LeftOut).Id);
        Assert.Contains(prepared.Warnings, warning => warning.Contains("left out 1 row"));
    }

    [Fact]
    public void Dates_of_birth_make_no_crashes() =>
        AssertAreAll(
            Run(
                Crashes,
                PeopleFile("p.csv", "q,birth_date,severity", (crash, injury, row) =>
                    $"{crash.Id},{1950 + row % 50}-03-14,{injury}"
                )
            )
        );

    [Fact]
    public void Years_of_vehicles_make_no_crashes() =>
        AssertAreAll(
            Run(
                Crashes,
                PeopleFile("p.csv", "crash_id,year,severity", (crash, injury, row) =>
                    $"{crash.Id},{2012 + row % 9},{injury}"
                )
            )
        );

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_second_table_with_a_row_and_a_date_for_each_crash_adds_none(int daysLater)
    {
        string Line(InventedCrash crash) =>
            FormattableString.Invariant(
                $"{crash.Number + 1},{crash.Id},{crash.Time.AddDays(daysLater):yyyy-MM-dd},{crash.Worst}"
            );

        AssertAreAll(Run(CrashFile("r.csv", "objectid,q,date,severity", Line), Crashes));
    }

    [Fact]
    public void Equal_tables_of_the_same_crashes_count_once_though_one_has_a_row_number() =>
        AssertAreAll(
            Run(
                CrashFile("a.csv", "crash_id,date", crash => $"{crash.Id},{crash.Date}"),
                CrashFile("b.csv", "id,q,date,severity", crash =>
                    $"{crash.Number + 1},{crash.Id},{crash.Date},{crash.Worst}"
                )
            )
        );

    [Fact]
    public void Ids_that_start_again_each_year_are_told_apart_by_file_or_by_column_or_else_refused()
    {
        static (string, byte[]) CrashesOf(int? year) =>
            CrashFile($"c{year}.csv", "case_id,date", crash => $"{crash.Serial},{crash.Date}", year);
        static (string, byte[]) PeopleOf(int? year) =>
            PeopleFile($"p{year}.csv", "case_id,severity", (crash, injury, _) => $"{crash.Serial},{injury}", year);
        var withYears = PeopleFile("p.csv", "case_id,q,severity", (crash, injury, _) =>
            $"{crash.Serial},{crash.Time.Year},{injury}"
        );

        var refusal = Assert.Throws<InputException>(() => Run(CrashesOf(null), PeopleOf(null)));

        Assert.Contains("add a column with the year", refusal.Message);
        AssertAreAll(Run(CrashesOf(null), withYears));
        Assert.Equal(
            Run(CrashesOf(2022), PeopleOf(2022)).Crashes.Select(crash => crash.Severity),
            Run(CrashesOf(2022), withYears).Crashes.Select(crash => crash.Severity)
        );
        AssertAreAll(Run(CrashesOf(2021), CrashesOf(2022), withYears));
        AssertAreAll(Run(PeopleOf(2022), CrashesOf(2021), PeopleOf(2021), CrashesOf(2022)));
        AssertAreAll(Run(PeopleOf(2022), PeopleOf(2021), CrashesOf(null)));
    }

    [Fact]
    public void Another_years_crashes_in_another_layout_are_no_companion() =>
        AssertAreAll(
            Run(
                CrashFile(
                    "a.csv",
                    "case_id,date,lon,lat,severity",
                    crash => $"{crash.Serial},{crash.Date},{crash.Position},{crash.Worst}",
                    2021
                ),
                PeopleFile(
                    "b.csv",
                    "case_id,date,severity",
                    (crash, injury, _) => $"{crash.Serial},{crash.Date},{injury}",
                    2022
                )
            )
        );

    [Fact]
    public void A_table_of_places_gives_the_positions()
    {
        var crashes = CrashFile("c.csv", "p,date,severity", crash => $"{crash.Id},{crash.Date},{crash.Worst}");
        var places = CrashFile("n.csv", "q,lon,lat", crash => $"{crash.Id},{crash.Position}");

        var prepared = Run(places, crashes);

        AssertAreAll(prepared);
        Assert.All(prepared.Crashes, crash => Assert.NotNull(crash.Place));
    }

    [Fact]
    public void An_option_may_name_a_column_that_only_one_of_the_tables_has()
    {
        var people = PeopleFile("p.csv", "q,r", (crash, injury, _) => $"{crash.Id},{injury[..2]}");
        var options = new CrashOptions
        {
            Id = "p",
            Time = "date",
            X = "lon",
            Y = "lat",
            Severity = "r",
            SeverityCodes = "Fa=fatal,Se=serious,Sl=slight",
        };

        AssertAreAll(Preparer.Run([Crashes, people], network: null, zones: null, options));
    }

    [Fact]
    public void A_table_with_neither_dates_nor_ids_is_refused()
    {
        var other = PeopleFile("p.csv", "q,severity", (_, injury, row) => $"X{row},{injury}");

        var refusal = Assert.Throws<InputException>(() => Run(Crashes, other));

        Assert.Contains("Nor does a column hold the ids of crashes.csv", refusal.Message);
    }

    [Fact]
    public void A_file_in_a_zip_may_have_options_of_its_own()
    {
        var own = new Dictionary<string, CrashOptions> { ["all.zip/p.csv"] = new() { Id = "none" } };
        var people = PeopleFile("p.csv", "id,date,severity", (crash, injury, _) => $"{crash.Id},{crash.Date},{injury}");

        var prepared = Prepare(
            ("all.zip", Zip(people)),
            options: new CrashOptions { OwnOptions = own.GetValueOrDefault }
        );

        Assert.Equal(prepared.Rows, prepared.Crashes.Length);
    }

    [Fact]
    public void Among_other_files_only_a_companion_is_taken()
    {
        var search = new CompanionSearch([Crashes], new CrashOptions());
        var strangers = PeopleFile("s.csv", "q,severity", (_, injury, row) => $"R{7002 + 3 * row},{injury}");

        Assert.True(search.IsCompanion(People.Name, People.Bytes));
        Assert.False(search.IsCompanion(Crashes.Name, Crashes.Bytes));
        Assert.False(search.IsCompanion(strangers.Name, strangers.Bytes));
        Assert.False(search.IsCompanion(TownNetwork.Name, TownNetwork.Bytes));
    }

    private static Preparation Run(params (string Name, byte[] Bytes)[] files) =>
        Preparer.Run(files, network: null, zones: null, new CrashOptions());

    private static (string Name, byte[] Bytes) Case(string path) =>
        (Path.GetFileName(path), File.ReadAllBytes(Needs.Shared($"cases/{path}")));
}
