using RoadRisk.Data.Crashes;
using static RoadRisk.Tests.Data.Crashes.InventedRecords;

namespace RoadRisk.Tests.Data.Crashes;

public class RecognitionTests
{
    [Theory]
    [InlineData("id,date,lon,lat,severity,number of crashes")]
    [InlineData("p,date,lon,lat,q,crash count")]
    [InlineData("c1,c2,c3,c4,c5,c6")]
    public void Crash_records_are_recognised_with_a_count_of_one_and_with_meaningless_names(string header) =>
        Assert.True(
            IsRecognised(
                CrashFile("c.csv", header, crash => $"{crash.Id},{crash.Date},{crash.Position},{crash.Worst},1")
            )
        );

    [Fact]
    public void Records_with_only_a_year_are_recognised_and_have_neither_months_nor_days()
    {
        var bytes = File.ReadAllBytes(Needs.Shared("cases/year-only/crashes.csv"));

        Assert.True(IsRecognised(("c.csv", bytes)));
        Assert.False(CrashTable.HasMonths("c.csv", bytes, new CrashOptions()));
        Assert.False(CrashTable.HasDays("c.csv", bytes, new CrashOptions()));
    }

    [Fact]
    public void Counts_that_are_given_as_crash_records_get_a_warning()
    {
        var file = CrashFile("c.csv", "date,crashes", crash => $"{crash.Date},{crash.Site}");

        Assert.False(IsRecognised(file));
        Assert.Contains(Preparing.Prepare(file).Warnings, warning => warning.Contains("table of counts"));
    }

    [Fact]
    public void A_close_call_is_still_crash_records()
    {
        static string Line(InventedCrash crash) =>
            FormattableString.Invariant(
                $"{crash.Date},{crash.Time.AddDays(crash.Site):yyyy-MM-dd},{crash.Position},{crash.Worst}"
            );

        Assert.True(IsRecognised(CrashFile("c.csv", "p,q,lon,lat,severity", Line)));
    }

    [Theory]
    [InlineData("station,lon,lat,date,prcp,id", 1)]
    [InlineData("zone,lon,lat,date,siniestros,id", 30)]
    [InlineData("c1,c2,c3,c4,c5,c6", 1)]
    [InlineData("site,lon,lat,date,killed,objectid", 365)]
    public void A_row_for_each_place_and_step_of_time_is_no_crash(string header, int days)
    {
        var start = new DateOnly(2000, 1, 1);
        string Line(int row)
        {
            var place = $"P{row % 3},4.10{row % 3}1,54.20{row % 3}1";
            return FormattableString.Invariant($"{place},{start.AddDays(row / 3 * days):yyyy-MM-dd},{row % 7},{row}");
        }

        var lines = Enumerable.Range(0, 60).Select(Line);

        Assert.False(IsRecognised(FileOf("t.csv", header, lines)));
    }

    [Theory]
    [InlineData("data/australia/state_months.csv")]
    [InlineData("data/halle/sites_wide.csv")]
    [InlineData("data/washington/miles.csv")]
    [InlineData("data/washington/roads.csv")]
    [InlineData("data/schemes/maryland_roundabout.csv")]
    [InlineData("cases/stats19-casualty-table/casualty.csv")]
    [InlineData("cases/baac-two-tables/usagers.csv")]
    public void Tables_of_counts_roads_and_casualties_are_not_crash_records(string path) =>
        Assert.False(IsRecognised((Path.GetFileName(path), File.ReadAllBytes(Needs.Shared(path)))));

    private static bool IsRecognised((string Name, byte[] Bytes) file) =>
        CrashTable.IsRecognised(file.Name, file.Bytes, new CrashOptions());
}
