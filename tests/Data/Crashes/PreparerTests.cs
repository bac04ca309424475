using System.IO.Compression;
using System.Text;
using CsCheck;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Geo;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;
using RoadRisk.Reports.Crashes;

namespace RoadRisk.Tests.Data.Crashes;

public class PreparerTests
{
    private const string Header = "id,date,severity,lon,lat\n";

    private static readonly SimulatedStreets Town = new(1, 6);

    [Theory]
    [InlineData("stats19_2005.csv", 100, 0, 7, 100)]
    [InlineData("stats19_sheffield.csv", 7933, 99, 1284, 7851)]
    [InlineData("stats19_london_2022.csv", 23467, 101, 3715, 23467)]
    [InlineData("unfallatlas_berlin_2018.csv", 13652, 41, 2176, null)]
    [InlineData("unfallatlas_berlin_2019.csv", 13390, 34, 1982, null)]
    [InlineData("nyc_portal.csv", 3000, 9, 0, 2915)]
    [InlineData("nyc_api.csv", 1000, 4, 0, 908)]
    [InlineData("fars_2015.csv", 3000, 3000, 0, 2923)]
    public void Each_publishers_file_gives_its_known_counts_with_no_flags(string file, int crashes, int fatal, int serious, int? located)
    {
        var prepared = Accounted(Preparer.Run([Shared($"exports/{file}")], null, null, new()));
        Assert.Equal((crashes, fatal, serious), (prepared.Crashes.Length, prepared.Crashes.Count(crash => crash.Severity == Severity.Fatal), prepared.Crashes.Count(crash => crash.Severity == Severity.Serious)));
        Assert.InRange(prepared.Crashes.Count(crash => crash.Place is not null), located ?? crashes - 1, located ?? crashes);
        Assert.Distinct(prepared.Crashes.Select(crash => crash.Id));
        Assert.True(CrashTable.IsRecognised(file, Shared($"exports/{file}").Bytes, new()));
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
    public void Other_files_are_not_taken_for_crash_records(string file) => Assert.False(CrashTable.IsRecognised(file, Shared(file).Bytes, new()));

    [Fact]
    public void Barcelona_snaps_as_the_reference_does_and_its_raw_file_lands_on_the_same_spots()
    {
        var tidy = Accounted(Preparer.Run([Shared("barcelona/crashes.csv")], Shared("barcelona/network.geojson"), null, new()));
        Assert.InRange(tidy.Crashes.Count(crash => crash.Snap is not null), 108_909 * 0.995, 108_909 * 1.005);
        Assert.Equal((14_830, 118_341, 10), (tidy.Network?.Roads.Length, tidy.Crashes.Count(crash => crash.Place is not null), tidy.Zones.Count));

        var raw = Accounted(Preparer.Run([Shared("exports/barcelona_2013.csv")], null, null, new()
        {
            Crs = Crs.OfCode(25831),
            Id = "Numero_expedient",
            Killed = "Numero_morts",
            Serious = "Numero_lesionats_greus",
            Slight = "Numero_lesionats_lleus",
        }));
        var byId = tidy.Crashes.ToDictionary(crash => crash.Id);
        Assert.Equal(9457, raw.Crashes.Length);
        Assert.All(raw.Crashes, crash => Assert.True(crash.Date == byId[crash.Id].Date && (crash.Place?.KmTo(byId[crash.Id].Place ?? new Place(0, 0)) ?? 0) < 0.002, crash.Id));
    }

    [Fact]
    public void Both_Berlin_files_snap_to_Moabit_and_say_why_they_allow_no_daily_forecast()
    {
        var prepared = Accounted(Preparer.Run([Shared("exports/unfallatlas_berlin_2018.csv"), Shared("exports/unfallatlas_berlin_2019.csv")], Shared("exports/osm_moabit.gpkg"), null, new()));
        Assert.Equal(13_652 + 13_390, prepared.Crashes.Length);
        Assert.InRange(prepared.Crashes.Count(crash => crash.Snap?.Metres < 10), 600, 700);
        Assert.DoesNotContain(prepared.Network?.Roads ?? [], road => road.Class == "footway");
        Assert.Equal([2018, 2019], prepared.Coverage.WholeYears());
        Assert.Contains("not its day", prepared.WhyNoDays());
    }

    [Fact]
    public void Casualties_fold_into_their_crash_and_crashes_with_a_damaged_id_stay_apart()
    {
        var prepared = Read(
            Header + "a,2020-01-05,Slight,,\na,2020-01-05,Seriously injured,4,54\na,2021-01-05,non-fatal injury,4,54\n"
            + "2.02E+12,2020-02-05,K,4,54\n2.02E+12,2020-02-05,property damage only,4.001,54\n2.02E+12,2020-02-05,K,4,54\nb,someday,slight,4,54\nc,2020-03-05,odd,0,0\n");
        Assert.Equal(
            ["a Serious 54", "2.02E+12 Fatal 54", "2.02E+12 (2) DamageOnly 54", "c Unknown ", "a (2) Injury 54"], prepared.Crashes.Select(crash => $"{crash.Id} {crash.Severity} {crash.Place?.Lat}"));
        Assert.Equal([(3, RowOutcome.Merged), (7, RowOutcome.Merged), (8, RowOutcome.LeftOut), (9, RowOutcome.Unlocated)], prepared.Notes.Select(note => (note.Row, note.Outcome)));
        Assert.Contains(prepared.Warnings, warning => warning.Contains("took \"odd\" as an unknown severity"));
    }

    [Theory]
    [InlineData("severity", "1,2,3,3,3,3,3,3,3", null, "Fatal")]
    [InlineData("severity", "3,2,1,1,1,1,1,1,1", null, "Fatal")]
    [InlineData("severity", "1,2,3", null, "Unknown")]
    [InlineData("severity", "4,2,3", "4=fatal,2=damage_only", "Fatal")]
    [InlineData("killed", "2,0", null, "Fatal")]
    [InlineData("injured", "0,1", null, "DamageOnly")]
    public void Severity_codes_are_read_only_where_their_meaning_is_plain(string column, string values, string? codes, string first) => Assert.Equal(
        first, $"{Read($"date,{column}\n" + string.Concat(values.Split(',').Select(value => $"2020-01-13,{value}\n")), new() { SeverityCodes = codes }).Crashes[0].Severity}");

    [Fact]
    public void Codes_outliers_and_swapped_axes_are_recognised()
    {
        string[] odd = ["0,0", "-1,-1", "999.9999,99.9999", "40.01,54.001", "54.002,4.002"];
        var prepared = Read(Header + string.Concat(odd.Concat(Enumerable.Repeat("4.001,54.001", 200)).Select((place, row) => $"{row},2020-01-13,slight,{place}\n")));
        Assert.Equal([null, null, null, null, new Place(4.002, 54.002)], prepared.Crashes[..5].Select(crash => crash.Place));
        Assert.Equal([PositionReader.Missing, PositionReader.Missing, PositionReader.Missing, PositionReader.Far, PositionReader.Swapped], prepared.Notes.Select(note => note.Reason));
        Assert.Contains("2020-01-13,205", Encoding.UTF8.GetString(new CrashTables(prepared).Days()));

        var turned = Preparer.Run([File("c.csv", Header + "a,2020-01-13,slight,54.0009,4.0005\n")], ("n", SampleTables.Network(Town)), null, new());
        Assert.Equal("S2-1", turned.Network?.Roads[turned.Crashes[0].Snap?.Road ?? 0].Id);
    }

    [Fact]
    public void Zipped_gzipped_and_GeoJSON_records_read_as_the_plain_file_and_overlaps_count_once()
    {
        var plain = SampleTables.Crashes(Town, 1, 1);
        var (lines, gzipped) = (Encoding.UTF8.GetString(plain).Split('\n'), new MemoryStream());
        using (var gzip = new GZipStream(gzipped, CompressionLevel.Fastest))
        {
            gzip.Write(plain);
        }

        var rows = Csv.Parse(Encoding.UTF8.GetString(plain));
        var points = GeoJson.Of(new ForecastTable(["id", "date", "severity"], [.. rows.Select(row => (object?[])[row.Text("id"), row.Text("date"), row.Text("severity")])]), row => rows[row].Text("lon") is "" ? [0, 0] : [rows[row]["lon"], rows[row]["lat"]]);
        var zipped = Zip(("1.csv", Encoding.UTF8.GetBytes(string.Join('\n', lines[..200]))), ("2.csv", Encoding.UTF8.GetBytes(string.Join('\n', [lines[0], .. lines[150..]]))), ("readme.txt", [65]));
        Assert.All([gzipped.ToArray(), points, zipped], bytes => Assert.Equal(
            new CrashTables(Preparer.Run([("c", plain)], null, null, new())).Crashes(), new CrashTables(Accounted(Preparer.Run([("c", bytes)], null, null, new()))).Crashes()));
    }

    [Fact]
    public void Ways_are_split_at_junctions_but_not_at_bridges_in_a_projected_shapefile()
    {
        static Feature Way(string id, string kind, string bridge, params (double X, double Y)[][] parts) => new(
            new MultiLineString([.. parts.Select(part => new LineString([.. part.Select(point => new Coordinate(435_000 + point.X, 389_000 + point.Y))]))]),
            new AttributesTable { { "id", id }, { "highway", kind }, { "bridge", bridge }, { "name", "Straße" } });
        using var scratch = new Scratch();
        Shapefile.WriteAllFeatures(
        [
            Way("main", "primary", "F", [(0, 0), (100, 0), (200, 0), (300, 0), (400, 0)]),
            Way("side", "service", "F", [(100, -100), (100, 0), (100, 100)]),
            Way("over", "primary", "T", [(200, -100), (200, 0), (200, 100)]),
            Way("walk", "footway", "F", [(300, 0), (300, 100)]),
            Way("two", "service", "F", [(400, 0), (450, 0)], [(600, 0), (700, 0)]),
        ], scratch["roads.shp"]);
        scratch.Write("roads.prj", """PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936"]]""");
        var network = Zip([.. Directory.GetFiles(scratch.Root).Select(path => (Path.GetFileName(path), System.IO.File.ReadAllBytes(path)))]);

        var prepared = Preparer.Run([File("c.csv", "date,x,y\n2020-01-01,435110,389005\n2020-06-01,435350,389012\n2020-12-31,435300,389050\n")], ("n.zip", network), null, new() { Crs = Crs.OfCode(27700) });
        Assert.Equal(["main:1", "main:2", "over", "side:1", "side:2", "two:1", "two:2"], prepared.Network?.Roads.Select(road => road.Id));
        var sites = Csv.Parse(Encoding.UTF8.GetString(new CrashTables(prepared).Sites()));
        Assert.Equal(["junction 1 0", "link 0 100", "link 1 350", "link 0 200", "link 0 100", "link 0 100", "link 0 100"], sites.Select(site => $"{site.Text("kind")} {site["crashes"]} {Math.Round(site["length_m"] / 10) * 10}"));
        Assert.Equal("Straße", sites[0].Text("name"));
        Statistics.AssertClose(12, prepared.Crashes[1].Snap?.Metres ?? 0, 0.1);
        Assert.Equal(RowOutcome.Unsnapped, Assert.Single(prepared.Notes).Outcome);
    }

    [Fact]
    public void The_index_finds_the_road_that_a_search_of_all_of_them_does()
    {
        var network = new NetworkReader("n", SampleTables.Network(Town), new(), [], []).Network;
        var snapper = new Snapper(network);
        Gen.Select(Gen.Double[3.999, 4.009], Gen.Double[53.999, 54.006]).ForAll(point =>
        {
            var place = new Place(point.Item1, point.Item2);
            var nearest = network.Roads.Min(road => Enumerable.Range(0, 501).Min(step => 1000 * place.KmTo(new Place(double.Lerp(road.Path[0], road.Path[2], step / 500.0), double.Lerp(road.Path[1], road.Path[3], step / 500.0)))));
            Statistics.AssertClose(Math.Min(nearest, 30), snapper.Nearest(place, 30)?.Metres ?? 30, 0.11);
        });
    }

    [Fact]
    public void Part_of_a_year_or_month_and_a_gap_never_look_safe()
    {
        var text = Encoding.UTF8.GetString(SampleTables.Crashes(Town, 4, 3)).Edit(row => string.CompareOrdinal(row[1], "2022-03-10") < 0 || string.CompareOrdinal(row[1], "2025-07-20") > 0 || row[1].StartsWith("2023-05", StringComparison.Ordinal) ? null : row);
        var prepared = Preparer.Run([File("c.csv", text)], ("n", SampleTables.Network(Town)), null, new());
        string[] Column(byte[] csv, string name) => [.. Csv.Parse(Encoding.UTF8.GetString(csv)).Select(row => row.Text(name)).Distinct()];
        var tables = new CrashTables(prepared);
        Assert.Equal(["2024"], Column(tables.Sites(), "year"));
        Assert.Equal(("2022-04", "2025-06", 38), Column(tables.Months(), "month") is var months ? (months[0], months[^1], months.Length) : default);
        Assert.Contains("2023-05-15,\n", Encoding.UTF8.GetString(tables.Days()));
        Assert.Equal((1, 2), (prepared.Warnings.Length, prepared.PartPeriods.Length));
    }

    [Fact]
    public void Zones_come_from_polygons_a_column_or_the_roads()
    {
        const string Halves = """
            {"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":"Low"},"geometry":{"type":"Polygon","coordinates":[[[3,53],[5,53],[5,54.002],[3,54.002],[3,53]]]}},
            {"type":"Feature","properties":{"name":"High"},"geometry":{"type":"Polygon","coordinates":[[[3,54.002],[5,54.002],[5,55],[3,55],[3,54.002]]]}}]}
            """;
        var (crashes, roads) = (File("c.csv", "date,lon,lat,beat\n2020-01-13,4.0001,54.0001,x\n2020-01-14,4.0075,54.004,X\n2020-01-15,,,x\n"), ("n", SampleTables.Network(Town)));
        string ZonesOf(Preparation prepared) => string.Join(',', prepared.Crashes.Select(crash => crash.Zone));
        Assert.Equal("Low,High,", ZonesOf(Preparer.Run([crashes], roads, File("z", Halves), new())));
        Assert.Equal("x,x,x", ZonesOf(Preparer.Run([crashes], roads, null, new() { Zone = "beat" })));
        Assert.Equal("South West,North East,", ZonesOf(Preparer.Run([crashes], roads, null, new())));
        Assert.Equal("All,All,All", ZonesOf(Preparer.Run([crashes], null, null, new())));
    }

    [Fact]
    public void What_is_too_large_or_too_deep_is_refused()
    {
        Assert.Contains("limit of 250 MB", Assert.Throws<InputException>(() => Preparer.Run([("c.zip", Zip(("c.csv", new byte[Limits.FileBytes + 1])))], null, null, new())).Message);
        Assert.Contains("depth", Assert.Throws<InputException>(() => Read("{\"features\":" + new string('[', 100_000))).Message);
        Assert.Contains("No crash lies within 30 m", Assert.Throws<InputException>(() => Preparer.Run([File("c", Header + "a,2020-01-13,slight,9,45\n")], ("n", SampleTables.Network(Town)), null, new())).Message);
    }

    private static Preparation Accounted(Preparation prepared)
    {
        Assert.Equal(prepared.Rows, prepared.Crashes.Length + prepared.Notes.Count(note => note.Outcome is RowOutcome.Merged or RowOutcome.LeftOut));
        Assert.Equal(prepared.Crashes.Count(crash => crash.Place is null), prepared.Notes.Count(note => note.Outcome == RowOutcome.Unlocated));
        return prepared;
    }

    private static Preparation Read(string text, CrashOptions? options = null) => Accounted(Preparer.Run([File("c.csv", text)], null, null, options ?? new()));

    private static (string Name, byte[] Bytes) File(string name, string text) => (name, Encoding.UTF8.GetBytes(text));

    private static (string Name, byte[] Bytes) Shared(string path) => (Path.GetFileName(path), System.IO.File.ReadAllBytes(Needs.Shared($"data/{path}")));

    private static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
