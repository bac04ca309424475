using System.Text;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class TwinsTests
{
    private const string East = "[4,54],[4.001,54.0001],[4.002,54]";
    private const string West = "[4.002,54],[4.001,54.0001],[4,54]";

    [Fact]
    public void Both_directions_of_an_edge_are_one_road()
    {
        var prepared = Prepare(Case("crashes.csv"), Case("roads.geojson"));

        var sites = (prepared.Network?.Sites ?? []).Select(
            (site, index) =>
                $"{site.Legs} {site.Metres:F1} {prepared.Crashes.Count(crash => crash.Snap?.Site == index)}"
        );
        Assert.Equal(4, prepared.Network?.Roads.Length);
        Assert.Equal(["0 199.8 6", "0 200.6 2", "0 401.8 3", "3 0.0 1"], sites.Order());
        Assert.Contains(prepared.Choices, choice => choice.Contains("joined 4 lines"));

        static (string, byte[]) Case(string name) =>
            (name, File.ReadAllBytes(Needs.Shared($"cases/osmnx-both-directions/{name}")));
    }

    [Theory]
    [InlineData(West, 700, 1200)]
    [InlineData(West, 500, 500)]
    [InlineData(East, 700, 700)]
    public void Traffic_is_added_only_where_directions_have_their_own(string second, int traffic, double expected)
    {
        var road = Assert.Single(Roads(Line("id:'b',aadt:500", East), Line($"id:'a',aadt:{traffic}", second)));

        Assert.Equal("a", road.Id);
        Assert.Equal(expected, road.Traffic);
    }

    [Fact]
    public void Directions_that_are_cut_differently_are_joined_too()
    {
        var whole = Line("id:'a'", East);
        var halves = new[] { Line("id:'b'", "[4.002,54],[4.001,54.0001]"), Line("id:'c'", "[4.001,54.0001],[4,54]") };

        Assert.Equal(["a:1", "a:2"], Roads([whole, .. halves]).Select(road => road.Id));
    }

    [Fact]
    public void Routes_that_share_a_road_keep_both_names()
    {
        var road = Assert.Single(Roads(Line("name:'I-40'", East), Line("name:'US 64'", East)));

        Assert.Equal(["US 64"], road.OtherNames);
    }

    [Theory]
    [InlineData("id:'a'", East, "id:'b'", "[4.002,54],[4.001,53.9999],[4,54]")] // Two carriageways.
    [InlineData("layer:0", East, "layer:1", West)] // Two decks.
    [InlineData("length:130", "[4,54],[4.002,54]", "length:210", "[4.002,54],[4,54]")] // A crescent drawn straight.
    public void Different_roads_between_the_same_ends_are_kept(
        string first,
        string there,
        string second,
        string back
    ) => Assert.Equal(2, Roads(Line(first, there), Line(second, back)).Length);

    [Fact]
    public void Names_and_classes_are_found_under_meaningless_headers()
    {
        var road = Assert.Single(Roads(Line("f1:'Centre',f2:'Mill Lane',f3:'residential'", East)));

        Assert.Equal("Mill Lane", road.Name);
        Assert.Equal("residential", road.Class);
    }

    /// <param name="properties">As JSON with no quotes round the names, and single ones round texts.</param>
    private static string Line(string properties, string points)
    {
        var members = properties.Split(',').Select(member => $"'{member.Replace(":", "':")}");
        var geometry = $"{{'type':'LineString','coordinates':[{points}]}}";
        return $"{{'properties':{{{string.Join(',', members)}}},'geometry':{geometry}}}".Replace('\'', '"');
    }

    private static Road[] Roads(params string[] lines)
    {
        var bytes = Encoding.UTF8.GetBytes($"{{\"features\":[{string.Join(',', lines)}]}}");
        return new NetworkReader("n", bytes, new CrashOptions(), choices: [], warnings: []).Network.Roads;
    }
}
