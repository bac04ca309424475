using RoadRisk.Data.Crashes;
using RoadRisk.Models;
using static RoadRisk.Tests.Data.Crashes.Positioning;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class PositionChecksTests
{
    private static readonly Place Perth = new(115.86, -31.95);
    private static readonly Place Broome = new(122.24, -17.96);

    [Fact]
    public void Old_grid_references_far_from_their_district_are_no_positions()
    {
        var prepared = Prepare(CaseFile("old-grid-references/crashes.csv"));

        var unlocated = prepared.Crashes.Where(crash => crash.Place is null).Select(crash => crash.Id[^2..]);
        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(["00", "03", "06", "09", "12", "15"], unlocated.Order());
        Assert.Contains(prepared.Warnings, warning => warning.Contains("6 crashes") && warning.Contains("same zone"));
    }

    [Theory]
    [InlineData(60, 10)]
    [InlineData(600, 5)]
    public void A_distant_town_with_its_own_zone_is_kept_in_silence(int inCity, int inTown)
    {
        Place[] places = [.. Around(Perth, inCity), .. Around(Broome, inTown)];
        var rows = places.Select((place, row) => $"{place.Lon},{place.Lat},{(row < inCity ? "Perth" : "Broome")}");

        var prepared = Prepare(Records("lon,lat,district", rows));

        AssertAt(places, prepared);
        Assert.DoesNotContain(prepared.Warnings, warning => warning.Contains(" km "));
    }

    [Fact]
    public void A_distant_group_with_no_zone_is_kept_with_a_warning()
    {
        Place[] places = [.. Around(Perth), .. Around(Broome, count: 10)];

        var prepared = Prepare(Records("lon,lat", places.Select(place => $"{place.Lon},{place.Lat}")));

        AssertAt(places, prepared);
        Assert.Contains(prepared.Warnings, warning => warning.Contains("10 crashes") && warning.Contains("kept"));
    }

    [Fact]
    public void A_default_point_in_another_district_makes_no_hotspot()
    {
        var prepared = Prepare(
            CaseFile("default-geocode/crashes.csv"),
            CaseFile("default-geocode/roads.geojson"),
            CaseFile("default-geocode/zones.geojson")
        );

        AssertEveryRowIsAccountedFor(prepared);
        Assert.Contains(prepared.Warnings, warning => warning.StartsWith("12 of 40") && warning.Contains("12 of them"));
        Assert.Equal(20, prepared.Crashes.Count(crash => crash.Zone == "Eastby"));
        Assert.Equal(
            8,
            prepared.Crashes.Count(crash => crash.Snap is { } snap && prepared.Network?.Roads[snap.Road].Id == "R1")
        );
    }

    [Fact]
    public void A_pile_that_nothing_contradicts_is_kept_with_a_warning()
    {
        Place[] places = [.. Around(Chicago), .. Enumerable.Repeat(Chicago, 15)];

        var prepared = Prepare(Records("lon,lat", places.Select(place => $"{place.Lon},{place.Lat}")));

        AssertAt(places, prepared);
        Assert.Contains(prepared.Warnings, warning => warning.StartsWith("15 of 75 located crashes share one point"));
    }

    [Theory]
    [InlineData("exports/nyc_portal.csv")]
    [InlineData("exports/fars_2015.csv")]
    [InlineData("exports/stats19_london_2022.csv")]
    [InlineData("barcelona/crashes.csv")]
    public void Busy_junctions_and_whole_countries_are_innocent(string file)
    {
        var prepared = Prepare(("c.csv", File.ReadAllBytes(Needs.Shared($"data/{file}"))));

        Assert.DoesNotContain(prepared.Warnings, warning => warning.Contains("one point") || warning.Contains(" km "));
    }

    [Fact]
    public void Polygons_that_disagree_with_the_records_are_warned_of_and_the_column_can_be_chosen()
    {
        var rows = Around(new Place(-97.72, 30.3), degrees: 0.02).Select(place => $"{place.Lon},{place.Lat},EASTBY");
        var file = Records("lon,lat,district", rows);
        var zones = CaseFile("default-geocode/zones.geojson");

        var byPolygons = Prepare(file, zones: zones);
        var byColumn = Prepare(file, zones: zones, options: new CrashOptions { Zone = "district" });

        Assert.Contains(byPolygons.Warnings, warning => warning.StartsWith("60 of 60") && warning.Contains("--zone"));
        Assert.StartsWith("Zones come from", byPolygons.Choices[^1]);
        Assert.All(byColumn.Crashes, crash => Assert.Equal("EASTBY", crash.Zone));
    }
}
