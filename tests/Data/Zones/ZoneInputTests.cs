using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Data.Tables;
using RoadRisk.Data.Zones;
using RoadRisk.Models;

namespace RoadRisk.Tests.Data.Zones;

public class ZoneInputTests
{
    /// <summary>A table with a row per zone and month. A row added to it is row 6.</summary>
    private const string Long = "month,zone,crashes\n2019-01,a,1\n2019-02,a,2\n2019-06,a,6\n2019-06,b,9\n";

    private const string PolygonAndPoint = """
        {"type":"FeatureCollection","features":[
          {"type":"Feature","properties":{"code":"a","name":"x"},
           "geometry":{"type":"Polygon","coordinates":[[[2,51],[2.5,51],[2.5,52],[2,52],[2,51]]]}},
          {"type":"Feature","properties":{"code":"b"},
           "geometry":{"type":"Point","coordinates":[3,52]}}
        ]}
        """;

    private static readonly ZoneOptions Options = new(ZoneOptions.Usual, Horizon: 1);

    [Theory]
    [InlineData(Long)]
    [InlineData("District;Year;Month;Accidents\nb;2019;6;9\na;2019;Jun;6\na;2019;2;2\na;2019;1;1\nTotal;2019;6;15\n")]
    [InlineData("date,a,b,Total\n31/01/2019,1,,1\n28/02/2019,2,NA,2\n30/06/2019,6,9,15\n")]
    [InlineData("zone,Jan-19,Feb-19,Jun-19\na,1,2,6\nb,,,9\n")]
    [InlineData("period,state,fatal_crashes,deaths\n201901,a,1,7\n201902,a,2,7\n201906,a,6,7\n201906,b,9,7\n")]
    [InlineData("month,zone,crashes\n2019-01,A,1\n2019-02,a,2\n2019-06,a,6\n2019-06,b,9\n")]
    public void Long_and_wide_tables_give_one_panel(string text)
    {
        const int January2019 = 2019 * 12;
        var bytes = Encoding.UTF8.GetBytes(text);

        var panel = Read(text).Panel;

        var zones = panel.Zones.Select(zone => $"{zone.Name}: {string.Join(',', zone.Values)}");
        Assert.Equal(January2019, panel.FirstMonth);
        Assert.True(panel.IsCounts);
        Assert.Equal(["a: 1,2,,,,6,", "b: ,,,,,9,"], zones);
        Assert.True(ZoneInput.IsRecognised("m.csv", bytes, Options));
        Assert.False(SiteInput.IsRecognised("m.csv", bytes, new SiteOptions()));
    }

    [Theory]
    [InlineData(Long + "2019-02-15,a,3\n", "m.csv, row 6, column month: \"a\" already has 2019-02 in row 3")]
    [InlineData(Long + "2019-03,a,-3\n", "row 6, column crashes: \"-3\" is negative")]
    [InlineData(Long + "spring,a,3\n", "row 6, column month: \"spring\" is not a month")]
    [InlineData(Long + "2091-03,a,3\n", "2091-03 (row 6) is over the limit")]
    [InlineData("month,zone,crashes\n2019-01,a,1\n", "only 1 month to fit")]
    [InlineData("month,zone,crashes\n2019-01,a,0\n2019-12,a,0\n", "is zero")]
    [InlineData("month,zone,cars,bikes\n2019-01,a,1,2\n", "cars and bikes could each be the count")]
    public void Bad_input_is_refused_with_its_cause(string text, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(text));

        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("Zone;Latitude;Longitude\nA;51,500;2,250\nB;52;3\n")]
    [InlineData("zone,lat,lon\na,51.5,2.25\nb,52,3\nTotal,103.5,5.25\n")]
    [InlineData(PolygonAndPoint)]
    public void Zones_come_as_points_or_polygons(string zones)
    {
        var panel = Read(Long, zones).Panel;

        Assert.Equal([new Place(2.25, 51.5), new Place(3, 52)], panel.Zones.Select(zone => zone.Place));
        Assert.True(ZoneFile.IsRecognised("z", Encoding.UTF8.GetBytes(zones)));
    }

    [Theory]
    [InlineData("zone,lon,lat\na,2,51\n", "z: there is no position for 1 zone of m.csv: \"b\"")]
    [InlineData(
        "zone,lon,lat\na,2,51\nb,3,52\nb,3,53\n",
        "row 4, column zone: \"b\" already has another position in row 3"
    )]
    [InlineData("zone,lon,lat\na,2,51\nb,east,52\n", "row 3, column lon: \"east\" is not a coordinate")]
    [InlineData("zone,x,y\na,430000,380000\nb,431000,381000\n", "Give --crs")]
    [InlineData("{\"type\":\"FeatureCollection\",\"features\":[{", "could not be read as GeoJSON")]
    public void A_bad_zones_file_is_refused_with_its_cause(string zones, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(Long, zones));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Names_in_two_letter_cases_stay_apart_where_they_share_a_month()
    {
        const string KeptApart = "\"B\" and \"b\" differ only in letter case, and were kept apart";

        var input = Read(Long + "2019-06,B,4\n");

        Assert.Equal(["B", "a", "b"], input.Panel.Zones.Select(zone => zone.Name));
        Assert.Contains(input.Warnings, warning => warning.Contains(KeptApart));
    }

    [Fact]
    public void A_lone_series_has_one_name_whatever_the_case_of_its_header()
    {
        var panel = Read("MONTH,CRASHES\n2019-01,1\n2019-06,2\n").Panel;

        var zone = Assert.Single(panel.Zones);
        Assert.Equal("crashes", zone.Name);
    }

    [Theory]
    [InlineData("zone,lon,lat\nŁódź,19,51\n")]
    [InlineData(
        """{"type":"Feature","properties":{"zone":"Łódź"},"geometry":{"type":"Point","coordinates":[19,51]}}"""
    )]
    public void A_zones_file_in_a_code_page_asks_for_its_encoding_and_follows_it(string text)
    {
        const string CodePage = "windows-1250";
        var encoding = TextEncodings.Find(CodePage);
        Assert.NotNull(encoding);
        var bytes = encoding.GetBytes(text);
        var warningsUntold = new List<string>();

        _ = new ZoneFile("z", bytes, crs: null, encoding: null, warningsUntold);
        var told = new ZoneFile("z", bytes, crs: null, CodePage, warnings: []);

        Assert.Contains("give --encoding", Assert.Single(warningsUntold));
        Assert.Equal(["Łódź"], told.Locate(wanted: [], source: "").Keys);
    }

    private static ZoneInput Read(string months) => new(FileOf("m.csv", months), zones: null, Options);

    private static ZoneInput Read(string months, string zones) =>
        new(FileOf("m.csv", months), FileOf("z", zones), Options);

    private static (string Name, byte[] Bytes) FileOf(string name, string text) => (name, Encoding.UTF8.GetBytes(text));
}
