using CsCheck;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Geo;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Reports.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class NetworkTests
{
    // A point on the British National Grid, from which the ways are drawn in metres.
    private const double OriginEasting = 435_000;
    private const double OriginNorthing = 389_000;

    [Fact]
    public void Ways_are_split_at_junctions_but_not_at_bridges_in_a_projected_shapefile()
    {
        var network = ZippedShapefile(
            Way("main", "primary", isBridge: false, [(0, 0), (100, 0), (200, 0), (300, 0), (400, 0)]),
            Way("side", "service", isBridge: false, [(100, -100), (100, 0), (100, 100)]),
            Way("over", "primary", isBridge: true, [(200, -100), (200, 0), (200, 100)]),
            Way("walk", "footway", isBridge: false, [(300, 0), (300, 100)]),
            Way("two", "service", isBridge: false, [(400, 0), (450, 0)], [(600, 0), (700, 0)])
        );

        // At the junction, 12 m from the main road, and on the footway.
        const string Crashes = """
            date,x,y
            2020-01-01,435110,389005
            2020-06-01,435350,389012
            2020-12-31,435300,389050

            """;
        var options = new CrashOptions { Crs = Crs.OfCode(27700) };

        var prepared = Prepare(TextFile("c.csv", Crashes), ("n.zip", network), options: options);
        var sites = RowsOf(new CrashTables(prepared).Sites());

        string[] expectedRoads = ["main:1", "main:2", "over", "side:1", "side:2", "two:1", "two:2"];
        string[] expectedSites =
        [
            "junction 1 0",
            "link 0 100",
            "link 1 350",
            "link 0 200",
            "link 0 100",
            "link 0 100",
            "link 0 100",
        ];
        Assert.Equal(expectedRoads, prepared.Network?.Roads.Select(road => road.Id));
        Assert.Equal(expectedSites, sites.Select(KindCrashesAndLength));
        Assert.Equal("Straße", sites[0].Text("name"));
        Assert.Equal(RowOutcome.Unsnapped, Assert.Single(prepared.Notes).Outcome);

        // Metres on the grid and on the sphere differ by less than one part in a hundred.
        Statistics.AssertClose(12, prepared.Crashes[1].Snap?.Metres ?? 0, tolerance: 0.1);
    }

    [Fact]
    public void The_index_finds_the_road_that_a_search_of_all_of_them_does()
    {
        const double ReachMetres = 30;

        // The search tries a point every 0.2 m of a 100 m street, so it may be half of that out.
        const double ToleranceMetres = 0.11;

        var network = new NetworkReader("n", TownNetwork.Bytes, new CrashOptions(), choices: [], warnings: []).Network;
        var snapper = new Snapper(network);
        var longitudes = Gen.Double[3.999, 4.009];
        var latitudes = Gen.Double[53.999, 54.006];

        Gen.Select(longitudes, latitudes, (lon, lat) => new Place(lon, lat)).ForAll(Check);

        void Check(Place place)
        {
            var searched = network.Roads.Min(road => MetresBySearch(place, road));

            var indexed = snapper.Nearest(place, ReachMetres)?.Metres ?? ReachMetres;

            Statistics.AssertClose(Math.Min(searched, ReachMetres), indexed, ToleranceMetres);
        }
    }

    /// <summary>To the nearest of many points along a straight road.</summary>
    private static double MetresBySearch(Place place, Road road)
    {
        const int Steps = 500;
        var nearest = double.PositiveInfinity;
        for (var step = 0; step <= Steps; step++)
        {
            var share = (double)step / Steps;
            var lon = double.Lerp(road.Path[0], road.Path[2], share);
            var lat = double.Lerp(road.Path[1], road.Path[3], share);
            nearest = Math.Min(nearest, 1000 * place.KmTo(new Place(lon, lat)));
        }

        return nearest;
    }

    private static string KindCrashesAndLength(Row site)
    {
        var toTenMetres = Math.Round(site["length_m"] / 10) * 10;
        return $"{site.Text("kind")} {site["crashes"]} {toTenMetres}";
    }

    private static Feature Way(string id, string kind, bool isBridge, params (double X, double Y)[][] parts)
    {
        var attributes = new AttributesTable
        {
            { "id", id },
            { "highway", kind },
            { "bridge", isBridge ? "T" : "F" },
            { "name", "Straße" },
        };
        return new Feature(new MultiLineString(Array.ConvertAll(parts, Line)), attributes);
    }

    private static LineString Line((double X, double Y)[] points) =>
        new(Array.ConvertAll(points, point => new Coordinate(OriginEasting + point.X, OriginNorthing + point.Y)));

    private static byte[] ZippedShapefile(params Feature[] ways)
    {
        using var scratch = new Scratch();
        Shapefile.WriteAllFeatures(ways, scratch["roads.shp"]);
        scratch.Write("roads.prj", """PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936"]]""");

        var files = Directory.GetFiles(scratch.Root).Select(path => (Path.GetFileName(path), File.ReadAllBytes(path)));
        return Zip([.. files]);
    }
}
