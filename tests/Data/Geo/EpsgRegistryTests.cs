using System.IO.Compression;
using NetTopologySuite.Geometries;
using RoadRisk.Data;
using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Tests.Data.Geo;

public class EpsgRegistryTests(ITestOutputHelper output)
{
    /// <summary>The registry gives these an area so far from their meridian that we take it for off the grid.</summary>
    private static readonly int[] AreaIsOffGrid = [2156, 102160, 102161];

    /// <summary>scripts/make-epsg-reference writes PROJ's answers, and says how to check more points.</summary>
    [Fact]
    public void Every_system_lands_where_PROJ_puts_it_or_is_refused()
    {
        var systems = ReferenceRows().GroupBy(row => (int)row[0]).ToList();
        var errors = new Dictionary<int, double>();
        foreach (var points in systems)
        {
            if (Crs.OfCode(points.Key) is { } crs)
            {
                errors[points.Key] = points.Max(row => MetresOut(crs, row));
            }
        }

        var withinOne = errors.Values.Count(metres => metres <= 1);
        var withinTen = errors.Values.Count(metres => metres <= 10);
        output.WriteLine($"PROJ answers for {systems.Count}, of which {systems.Count - errors.Count} are refused.");
        output.WriteLine($"{withinOne} agree within 1 m, and {withinTen} within 10 m.");
        Assert.InRange(errors.Count, 0.95 * systems.Count, systems.Count);
        Assert.InRange(withinOne, 0.9 * errors.Count, errors.Count);

        // Beyond the areas of an old datum's shifts, we take the nearest and PROJ takes its first.
        Assert.DoesNotContain(errors, error => error.Value > 30 && !AreaIsOffGrid.Contains(error.Key));
    }

    [Fact]
    public void Esris_negative_scale_turns_South_Africas_axes_as_EPSG_does()
    {
        var capeTown = Crs.Parse("EPSG:2048", "--crs").ToPlace(53_500, 3_755_500);
        var esris = Crs.Parse("ESRI:102482", "--crs").ToPlace(53_500, 3_755_500);

        Assert.NotNull(capeTown);
        Assert.Equal(capeTown, esris);
    }

    [Fact]
    public void No_method_fails_on_wild_coordinates()
    {
        double[] wild = [0, 1, -1e5, 3e6, -9e6, 2e7, -4e7, 9e8, double.NaN];
        foreach (var entry in EpsgRegistry.All.Where(entry => entry.IsUsable).DistinctBy(entry => entry.Method))
        {
            var crs = Crs.Parse(entry.Name, "--crs");
            var places = wild.SelectMany(x => wild.Select(y => crs.ToPlace(x, y))).OfType<Place>();

            Assert.All(places, place => Assert.InRange(place.Lat, -90, 90));
        }
    }

    [Fact]
    public void South_Australias_crashes_land_in_Adelaide()
    {
        var rows = Csv.Read(Needs.Shared("cases/unknown-epsg/crashes.csv"));
        var crs = Crs.Parse("EPSG:3107", "--crs");

        var places = rows.Select(row => crs.ToPlace(row["ACCLOC_X"], row["ACCLOC_Y"])).OfType<Place>().ToList();

        Assert.Equal(4, places.Count);
        Assert.InRange(places[0].MetresTo(new Place(138.594429, -34.922949)), 0, 0.2);
        Assert.InRange(places[^1].MetresTo(new Place(138.610416, -34.911674)), 0, 0.2);
    }

    [Theory]
    [InlineData("urn:ogc:def:crs:EPSG::2056", "EPSG:2056", "CH1903+ / LV95")]
    [InlineData("http://www.opengis.net/gml/srs/epsg.xml#28992", "EPSG:28992", "Amersfoort / RD New")]
    [InlineData("EPSG:7405", "EPSG:27700", "OSGB36 / British National Grid")]
    [InlineData("EPSG:27700+5701", "EPSG:27700", "OSGB36 / British National Grid")]
    [InlineData("ESRI:102003", "ESRI:102003", "USA_Contiguous_Albers_Equal_Area_Conic")]
    [InlineData("102100", "EPSG:3857", "WGS 84 / Pseudo-Mercator")]
    public void A_code_is_read_however_it_is_written(string text, string name, string title)
    {
        var crs = Crs.Parse(text, "--crs");

        Assert.Equal((name, title), (crs.Name, crs.Title));
    }

    [Theory]
    [InlineData("EPSG:3031", "Polar Stereographic")]
    [InlineData("EPSG:4007", "no shift from its datum")]
    [InlineData("EPSG:5701", "is not a coordinate system")]
    [InlineData("SR-ORG:6864", "is not a coordinate system")]
    public void A_system_that_would_be_wrong_is_refused_with_the_cause(string text, string cause)
    {
        var error = Assert.Throws<InputException>(() => Crs.Parse(text, "--crs"));

        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void Krovaks_southing_and_westing_may_come_in_either_order()
    {
        var prague = Crs.Parse("5514", "--crs").ToPlace(-743_000, -1_043_000);
        var positive = Crs.Parse("5513", "--crs");

        Assert.NotNull(prague);
        Assert.Equal(prague, positive.ToPlace(743_000, 1_043_000));
        Assert.Equal(prague, positive.ToPlace(1_043_000, 743_000));
    }

    [Theory]
    [InlineData(25832, 15.0, 51.2, true)] // Görlitz
    [InlineData(25833, 31.1, 70.4, true)] // Vardø
    [InlineData(25830, 4.3, 39.9, true)] // Menorca
    [InlineData(3460, -179.9, -16.8, true)] // Fiji, across the antimeridian
    [InlineData(3460, 178.4, -18.1, true)]
    [InlineData(3460, 0, -17, false)]
    [InlineData(2263, -77.0, 38.9, false)] // Washington, for Long Island
    [InlineData(27700, 13.4, 52.5, false)] // Berlin
    public void A_grid_is_near_the_places_that_agencies_stretch_it_to(int code, double lon, double lat, bool isNear)
    {
        Assert.Equal(isNear, Crs.Parse($"{code}", "--crs").IsNearArea(new Place(lon, lat)));
    }

    [Theory]
    [InlineData(-87.65, 41.85, "EPSG:3435")] // Chicago
    [InlineData(-73.95, 40.7, "EPSG:2263")] // New York
    [InlineData(-1.5, 53.4, "EPSG:27700")] // Sheffield
    [InlineData(-0.12, 51.5, "EPSG:27700")] // London
    [InlineData(13.4, 52.5, "EPSG:25833")] // Berlin
    [InlineData(13.4, 52.5, "EPSG:25832")]
    [InlineData(4.9, 52.4, "EPSG:28992")] // Amsterdam
    [InlineData(138.6, -34.9, "EPSG:3107")] // Adelaide
    [InlineData(174.8, -36.9, "EPSG:2193")] // Auckland
    [InlineData(-179.9, -16.8, "EPSG:3460")] // Fiji
    [InlineData(2.17, 41.4, "EPSG:3857")] // Barcelona
    public void A_citys_usual_grid_is_among_the_first_over_it(double lon, double lat, string name)
    {
        var city = new Envelope(lon - 0.05, lon + 0.05, lat - 0.05, lat + 0.05);

        Assert.Contains(name, Crs.GridsOver(city).Take(24).Select(crs => crs.Name));
    }

    private static double MetresOut(Crs crs, double[] row) =>
        crs.ToPlace(row[1], row[2])?.MetresTo(new Place(row[3], row[4])) ?? double.PositiveInfinity;

    private static IEnumerable<double[]> ReferenceRows()
    {
        var committed = Path.Combine(Needs.Root, "tests/Data/Geo/proj-reference.tsv.gz");
        var path = Environment.GetEnvironmentVariable("ROADRISK_EPSG_REFERENCE") ?? committed;
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        while (reader.ReadLine() is { } line)
        {
            yield return Array.ConvertAll(line.Split('\t'), double.Parse);
        }
    }
}
