using RoadRisk.Data.Crashes;
using RoadRisk.Data.Geo;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

/// <summary>Real files, as their publishers export them.</summary>
public class PublishedRecordsTests
{
    /// <param name="located">Null where all the crashes have a position, or all but one.</param>
    [Theory]
    [InlineData("stats19_2005.csv", 100, 0, 7, 100)]
    [InlineData("stats19_sheffield.csv", 7933, 99, 1284, 7851)]
    [InlineData("stats19_london_2022.csv", 23467, 101, 3715, 23467)]
    [InlineData("unfallatlas_berlin_2018.csv", 13652, 41, 2176, null)]
    [InlineData("unfallatlas_berlin_2019.csv", 13390, 34, 1982, null)]
    [InlineData("nyc_portal.csv", 3000, 9, 0, 2915)]
    [InlineData("nyc_api.csv", 1000, 4, 0, 908)]
    [InlineData("fars_2015.csv", 3000, 3000, 0, 2923)]
    public void Each_publishers_file_gives_its_known_counts_with_no_flags(
        string file,
        int crashes,
        int fatal,
        int serious,
        int? located
    )
    {
        var export = Shared($"exports/{file}");

        var prepared = Prepare(export);

        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(crashes, prepared.Crashes.Length);
        Assert.Equal(fatal, prepared.Crashes.Count(crash => crash.Severity == Severity.Fatal));
        Assert.Equal(serious, prepared.Crashes.Count(crash => crash.Severity == Severity.Serious));
        Assert.InRange(CountLocated(prepared), located ?? crashes - 1, located ?? crashes);
        Assert.Distinct(prepared.Crashes.Select(crash => crash.Id));
        Assert.True(CrashTable.IsRecognised(file, export.Bytes, new CrashOptions()));
    }

    [Theory]
    [InlineData("halle/sites.csv")]
    [InlineData("barcelona/district_months.csv")]
    [InlineData("barcelona/districts.csv")]
    [InlineData("barcelona/network.geojson")]
    [InlineData("nyc/days_2016_2024.csv")]
    [InlineData("melbourne/flows.csv")]
    [InlineData("exports/scats_boroondara_2006.csv")]
    [InlineData("exports/webtris_m25_2023.csv")]
    public void Other_files_are_not_taken_for_crash_records(string file) =>
        Assert.False(CrashTable.IsRecognised(file, Shared(file).Bytes, new CrashOptions()));

    [Fact]
    public void Barcelona_snaps_as_the_reference_does_and_its_raw_file_lands_on_the_same_spots()
    {
        // Half a percent allows for crashes near the limit of the snapping distance, which may fall either way.
        const int ReferenceSnapped = 108_909;
        var rawOptions = new CrashOptions
        {
            Crs = Crs.OfCode(25831),
            Id = "Numero_expedient",
            Killed = "Numero_morts",
            Serious = "Numero_lesionats_greus",
            Slight = "Numero_lesionats_lleus",
        };

        var tidy = Prepare(Shared("barcelona/crashes.csv"), Shared("barcelona/network.geojson"));
        var raw = Prepare(Shared("exports/barcelona_2013.csv"), options: rawOptions);

        var snapped = tidy.Crashes.Count(crash => crash.Snap is not null);
        AssertEveryRowIsAccountedFor(tidy);
        Assert.InRange(snapped, ReferenceSnapped * 0.995, ReferenceSnapped * 1.005);
        Assert.Equal(14_830, tidy.Network?.Roads.Length);
        Assert.Equal(118_341, CountLocated(tidy));
        Assert.Equal(10, tidy.Zones.Count);

        var tidyById = tidy.Crashes.ToDictionary(crash => crash.Id);
        AssertEveryRowIsAccountedFor(raw);
        Assert.Equal(9457, raw.Crashes.Length);
        Assert.All(raw.Crashes, crash => AssertSameDayAndSpot(tidyById[crash.Id], crash));
    }

    [Fact]
    public void Both_Berlin_files_snap_to_Moabit_and_say_why_they_allow_no_daily_forecast()
    {
        var first = Shared("exports/unfallatlas_berlin_2018.csv");
        var second = Shared("exports/unfallatlas_berlin_2019.csv");
        var moabit = Shared("exports/osm_moabit.gpkg");

        var prepared = Preparer.Run([first, second], moabit, zones: null, new CrashOptions());

        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(13_652 + 13_390, prepared.Crashes.Length);
        Assert.InRange(prepared.Crashes.Count(crash => crash.Snap?.Metres < 10), 600, 700);
        Assert.DoesNotContain(prepared.Network?.Roads ?? [], road => road.Class == "footway");
        Assert.Equal([2018, 2019], prepared.Coverage.WholeYears());
        Assert.Contains("not its day", prepared.WhyNoDays());
    }

    private static void AssertSameDayAndSpot(Crash tidy, Crash raw)
    {
        // The tidy file's degrees were converted from the same grid by other means, and rounded.
        const double ToleranceKm = 0.002;

        Assert.True(raw.Date == tidy.Date, raw.Id);
        if (raw.Place is { } place)
        {
            Assert.True(tidy.Place is { } expected && place.KmTo(expected) < ToleranceKm, raw.Id);
        }
    }

    private static int CountLocated(Preparation prepared) => prepared.Crashes.Count(crash => crash.Place is not null);

    private static (string Name, byte[] Bytes) Shared(string path) =>
        (Path.GetFileName(path), File.ReadAllBytes(Needs.Shared($"data/{path}")));
}
