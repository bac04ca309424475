using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class RoadHintTests
{
    private const string Header = "road_name,road_class";

    private static readonly string[] NamedRoads =
    [
        .. Enumerable.Repeat("motorway", 10),
        .. Enumerable.Repeat("service:2", 3),
        "service:1",
        .. Enumerable.Repeat("service:2", 2),
        .. Enumerable.Repeat("bridge", 4),
    ];

    private static readonly CrashOptions NoHints = new() { RoadName = "none", RoadClass = "none" };

    private static string Records => File.ReadAllText(Needs.Shared("cases/overpass-service-road/crashes.csv"));

    [Theory]
    [InlineData(Header, null, null)]
    [InlineData("c4,c5", null, "none")]
    [InlineData("c4,c5", "none", null)]
    [InlineData("cross,c5", "cross", "none")]
    public void Each_crash_goes_to_the_road_that_its_record_names(string header, string? name, string? kind)
    {
        var prepared = Snap(Records.Replace(Header, header), new CrashOptions { RoadName = name, RoadClass = kind });

        Assert.Equal(NamedRoads, RoadsOf(prepared));
        Assert.Contains(prepared.Warnings, warning => warning.Contains("moved 11 crashes"));
    }

    [Fact]
    public void The_recorded_answers_give_the_same_roads_for_other_spellings()
    {
        var respelt = Records
            .Replace("Freeway", "FWY.")
            .Replace("Frontage Road", "frontage rd")
            .Replace("Street", "St");
        var log = new ReadingLog();

        var prepared = Snap(
            respelt,
            new CrashOptions
            {
                RoadClass = "none",
                Table = new TableOptions { Log = log },
            }
        );

        Assert.Equal(NamedRoads, RoadsOf(prepared));
        Assert.Contains(new Answer("road_name", "road_name"), log.Findings.SelectMany(finding => finding.Answers));
    }

    [Fact]
    public void With_no_hints_each_crash_goes_to_the_nearest_road()
    {
        var prepared = Snap(Records, NoHints);

        Assert.Equal(11, RoadsOf(prepared).Zip(NamedRoads).Count(pair => pair.First != pair.Second));
    }

    [Fact]
    public void A_hint_never_takes_a_crash_beyond_the_snapping_distance()
    {
        var prepared = Snap(Records, new CrashOptions { SnapMetres = 12, RoadName = "road_name" });

        var nearest = Snap(Records, NoHints with { SnapMetres = 12 });
        Assert.Equal(
            nearest.Crashes.Select(crash => crash.Snap is null),
            prepared.Crashes.Select(crash => crash.Snap is null)
        );
        Assert.DoesNotContain(prepared.Crashes, crash => crash.Snap?.Metres > 12);
    }

    [Theory]
    [InlineData("c9", "Orchard", "Orchard")] // A district that shares a street's name.
    [InlineData("cross_street", "Orchard Street", "")]
    [InlineData("c9", "Orchard Street", "")]
    public void A_district_or_a_cross_street_is_no_hint(string header, string atBridge, string elsewhere)
    {
        var rows = RowsOf(TextFile("c", Records).Bytes)
            .Select(row =>
            {
                var isAtBridge = Math.Abs(row["latitude"] - 30.3) < 0.0001;
                var label = isAtBridge ? atBridge : elsewhere;
                return $"{row.Text("date")},{row.Text("longitude")},{row.Text("latitude")},{label}";
            });
        var records = string.Join('\n', rows.Prepend($"date,lon,lat,{header}"));

        Assert.Equal(RoadsOf(Snap(Records, NoHints)), RoadsOf(Snap(records, new CrashOptions())));
    }

    [Theory]
    [InlineData("N MAIN ST", "North Main Street", true)]
    [InlineData("120 Main St", "Main Street North", true)]
    [InlineData("5 AVENUE", "Fifth Avenue", true)]
    [InlineData("100 W 42nd St", "West 42 Street", true)]
    [InlineData("St. John's Rd", "Saint Johns Road", true)]
    [InlineData("Muellerstr. 12", "Müllerstraße", true)]
    [InlineData("ARAGO", "Carrer d'Aragó", true)]
    [InlineData("Av. de la Constitución", "Avenida Constitucion", true)]
    [InlineData("IH0035", "I 35;US 290", true)]
    [InlineData("State Highway 71", "TX 71", true)]
    [InlineData("116", "BR-116", true)]
    [InlineData("A1(M)", "A 1", true)]
    [InlineData("Main St", "Main Ave", false)]
    [InlineData("N Main St", "S Main St", false)]
    [InlineData("North St", "South St", false)]
    [InlineData("I-35", "US 35", false)]
    [InlineData("I-35", "I-35 Frontage Road", false)]
    [InlineData("Hwy 5", "5th Ave", false)]
    [InlineData("Calle 26", "Carrera 26", false)]
    [InlineData("M1", "A1", false)]
    public void Spellings_of_one_road_agree(string recorded, string mapped, bool isSame) =>
        Assert.Equal(isSame, RoadName.AllIn(recorded).Any(name => RoadName.AllIn(mapped).Any(name.Agrees)));

    private static Preparation Snap(string records, CrashOptions options)
    {
        var roads = File.ReadAllBytes(Needs.Shared("cases/overpass-service-road/roads.geojson"));
        return Prepare(TextFile("c.csv", records), ("roads.geojson", roads), options: options);
    }

    private static string[] RoadsOf(Preparation prepared) =>
        [.. prepared.Crashes.Select(crash => prepared.Network?.Roads[crash.Snap?.Road ?? -1].Id ?? "")];
}
