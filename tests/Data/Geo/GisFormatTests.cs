using System.Buffers.Binary;
using System.Text;
using RoadRisk.Cli.Commands;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Hotspots;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Data.Zones;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Geo;

public class GisFormatTests
{
    [Fact]
    public async Task A_loose_shapefile_reads_as_a_zipped_one()
    {
        var roads = await InputFiles.ReadAsync("network", Needs.Shared("cases/loose-shapefile/roads.shp"));

        var prepared = Prepare(Case("loose-shapefile/crashes.csv"), (roads.Name, roads.Bytes));

        Assert.Equal("roads.shp", roads.Name);
        Assert.Contains(prepared.Choices, choice => choice.Contains("3 roads between 1 junction"));
        Assert.Equal([0, 1, 2], prepared.Crashes.Select(crash => crash.Snap?.Road ?? -1));
        Assert.All(prepared.Crashes, crash => Assert.True(crash.Snap?.Metres < 0.15));
    }

    [Fact]
    public async Task Uploaded_parts_of_a_shapefile_are_one_input_with_the_bytes_that_the_command_reads()
    {
        var parts = GisSamples.Shapefile("roads").ToDictionary();
        var uploads = parts.Select(part => new Artifact(part.Key, part.Value.Length, DateTimeOffset.UnixEpoch));
        var study = new StudyFiles(prefix: "", uploads, file => Task.FromResult(parts[file.Name]));

        var uploaded = Assert.Single(await study.AllAsync("network", NetworkReader.IsRecognised));

        var named = await InputFiles.ReadAsync("network", Needs.Shared("cases/loose-shapefile/roads.shp"));
        Assert.Equal(named.Bytes, uploaded.Bytes);
        Assert.Equal("roads.shp", Assert.Single(study.Files, file => !study.IsSidecar(file)).Name);
    }

    [Fact]
    public void A_GeoPackage_of_several_layers_is_recognised_and_asks_for_one()
    {
        var (name, bytes) = Case("geopackage-layers/roads.gpkg");

        var refusal = Assert.Throws<InputException>(() => Read(bytes));
        var options = new CrashOptions { NetworkLayer = "ALL_ROADS" };
        var prepared = Prepare(Case("geopackage-layers/crashes.csv"), (name, bytes), options: options);

        Assert.True(NetworkReader.IsRecognised(name, bytes));
        Assert.Contains("--network-layer all_roads", refusal.Message);
        Assert.Contains(prepared.Choices, choice => choice.Contains("4 roads between 1 junction"));
        Assert.Equal(20, prepared.Crashes.Length);
    }

    [Fact]
    public void A_layer_of_a_zip_is_named_without_its_folder_and_the_answer_is_recorded()
    {
        var zip = Zip([.. GisSamples.Shapefile("gis/roads"), .. GisSamples.Shapefile("gis/rails")]);
        var log = new ReadingLog();

        var refusal = Assert.Throws<InputException>(() => Read(zip, new CrashOptions { NetworkLayer = "streets" }));
        Read(
            zip,
            new CrashOptions
            {
                NetworkLayer = "roads.shp",
                Table = new TableOptions { Log = log },
            }
        );

        Assert.Contains("gis/rails and gis/roads", refusal.Message);
        Assert.Contains(new Answer("network_layer", "gis/roads"), log.Findings.SelectMany(finding => finding.Answers));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_KML_file_gives_roads_zones_and_crashes(bool isZipped)
    {
        var file = ("town", isZipped ? GisSamples.Kmz() : GisSamples.Kml());

        var prepared = Prepare(file, file, file);

        var roads = prepared.Network?.Roads.Select(road => $"{road.Id} {road.Name} {road.Traffic}");
        Assert.Equal(["1:1 High Street 900", "1:2 High Street 900", "2 Mill Lane 50"], roads);
        var crash = Assert.Single(prepared.Crashes);
        Assert.Equal(new DateOnly(2020, 3, 4), crash.Date);
        Assert.Equal("Centre", crash.Zone);
    }

    [Fact]
    public void Folders_of_roads_can_be_read_together()
    {
        var split = GisSamples.KmlText.Replace(
            "<Placemark><name>Mill",
            "</Folder><Folder><name>Lanes</name><Placemark><name>Mill"
        );
        var bytes = Encoding.UTF8.GetBytes(split);

        var refusal = Assert.Throws<InputException>(() => Read(bytes));

        Assert.Contains("--network-layer all", refusal.Message);
        Assert.Equal(3, Read(bytes, new CrashOptions { NetworkLayer = "all" }).Network.Roads.Length);
        Assert.Single(Read(bytes, new CrashOptions { NetworkLayer = "Lanes" }).Network.Roads);
    }

    [Fact]
    public void A_zip_with_a_table_beside_its_KML_is_no_KMZ() =>
        Assert.False(Layer.IsGis(Zip(("crashes.kml", GisSamples.Kml()), TextFile("crashes.csv", "date"))));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OpenStreetMap_gives_its_highways_and_a_bridge_makes_no_junction(bool isPbf)
    {
        var bytes = isPbf ? GisSamples.OsmPbf() : GisSamples.OsmXml();
        var warnings = new List<string>();

        var network = new NetworkReader("n", bytes, new CrashOptions(), choices: [], warnings).Network;

        Assert.Equal(["1:1", "1:2", "2", "3"], network.Roads.Select(road => road.Id));
        Assert.Equal(["A1"], network.Roads[0].OtherNames);
        Assert.Single(network.Sites, site => site.Legs > 0);
        Assert.Contains(warnings, warning => warning.Contains("lacks some nodes of 1 way"));
        Assert.True(NetworkReader.IsRecognised("n", bytes));
        Assert.False(ZoneFile.IsRecognised("n", bytes));
    }

    [Theory]
    [InlineData("""<!DOCTYPE kml [<!ENTITY a "b">]><kml><Placemark><name>&a;</name></Placemark></kml>""", "entity")]
    [InlineData("<kml><Placemark><Point><coordinates>4;54</coordinates></Point></Placemark></kml>", "4;54")]
    public void Faulty_KML_is_refused_with_its_cause(string kml, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(kml))).Message);

    [Fact]
    public void Deep_XML_is_refused()
    {
        var kml = Encoding.UTF8.GetBytes("<kml>" + string.Concat(Enumerable.Repeat("<Folder>", 100)));

        Assert.Contains("64 levels", Assert.Throws<InputException>(() => Read(kml)).Message);
    }

    [Theory]
    [InlineData("PROJCS[\"NA")]
    [InlineData("PROJCS[\"NAD83\",GEOGCS[\"a\"]")]
    [InlineData("PROJCS[NAD83\",GEOGCS[\"a]]")]
    [InlineData("")]
    public void A_damaged_prj_is_refused_and_the_crs_option_stands_for_it(string definition)
    {
        var zip = Zip([.. GisSamples.Shapefile("roads")[..^1], TextFile("roads.prj", definition)]);

        var refusal = Assert.Throws<InputException>(() => Read(zip));

        Assert.Contains("--crs", refusal.Message);
        Assert.Equal(3, Read(zip, new CrashOptions { Crs = Crs.OfCode(3857) }).Network.Roads.Length);
    }

    [Theory]
    [InlineData(104)] // The first record's length,
    [InlineData(144)] // its number of parts,
    [InlineData(148)] // its number of points,
    [InlineData(152)] // and where its first part starts.
    public void A_damaged_count_in_a_shp_is_refused_before_memory_is_taken(int offset)
    {
        var parts = GisSamples.Shapefile("roads");
        BinaryPrimitives.WriteInt32BigEndian(parts[0].Bytes.AsSpan(offset), 0x10000010);

        Assert.Contains("shape 1 of its .shp", Assert.Throws<InputException>(() => Read(Zip(parts))).Message);
    }

    [Fact]
    public void The_apostrophe_that_guards_an_id_in_CSV_comes_off_when_the_table_is_read()
    {
        var prepared = Prepare(Case("apostrophe-in-geojson/crashes.csv"), Case("apostrophe-in-geojson/net.geojson"));

        var sites = new SiteInput("sites.csv", new CrashTables(prepared).Sites(), new HotspotSettings().ForReader());

        Assert.Contains("=1+1", sites.Panel.Sites);
        Assert.Equal(prepared.Network?.Sites.Select(site => site.Id).Order(), sites.Panel.Sites.Order());
        Assert.Equal(["'s-Hertogenbosch"], RawRow.Of("f", 1, ["'s-Hertogenbosch"]).Cells);
    }

    private static (string Name, byte[] Bytes) Case(string path) =>
        (Path.GetFileName(path), File.ReadAllBytes(Needs.Shared($"cases/{path}")));

    private static NetworkReader Read(byte[] bytes, CrashOptions? options = null) =>
        new("n", bytes, options ?? new CrashOptions(), choices: [], warnings: []);
}
