using System.IO.Compression;
using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Reports;
using RoadRisk.Reports.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class PreparerTests
{
    private const string Header = "id,date,severity,lon,lat\n";

    [Fact]
    public void Casualties_fold_into_their_crash_and_crashes_with_a_damaged_id_stay_apart()
    {
        const string Rows = """
            a,2020-01-05,Slight,,
            a,2020-01-05,Seriously injured,4,54
            a,2021-01-05,non-fatal injury,4,54
            2.02E+12,2020-02-05,K,4,54
            2.02E+12,2020-02-05,property damage only,4.001,54
            2.02E+12,2020-02-05,K,4,54
            b,someday,slight,4,54
            c,2020-03-05,odd,0,0

            """;

        var prepared = ReadAndAccount(Header + Rows);

        string[] expectedCrashes =
        [
            "a Serious 54",
            "2.02E+12 Fatal 54",
            "2.02E+12 (2) DamageOnly 54",
            "c Unknown ",
            "a (2) Injury 54",
        ];
        (int Row, RowOutcome Outcome)[] expectedNotes =
        [
            (3, RowOutcome.Merged),
            (7, RowOutcome.Merged),
            (8, RowOutcome.LeftOut),
            (9, RowOutcome.Unlocated),
        ];
        Assert.Equal(
            expectedCrashes,
            prepared.Crashes.Select(crash => $"{crash.Id} {crash.Severity} {crash.Place?.Lat}")
        );
        Assert.Equal(expectedNotes, prepared.Notes.Select(note => (note.Row, note.Outcome)));
        Assert.Contains(prepared.Warnings, warning => warning.Contains("took \"odd\" as an unknown severity"));
    }

    [Theory]
    [InlineData("severity", "1,2,3,3,3,3,3,3,3", null, "Fatal")]
    [InlineData("severity", "3,2,1,1,1,1,1,1,1", null, "Fatal")]
    [InlineData("severity", "1,2,3", null, "Unknown")]
    [InlineData("severity", "4,2,3", "4=fatal,2=damage_only", "Fatal")]
    [InlineData("killed", "2,0", null, "Fatal")]
    [InlineData("injured", "0,1", null, "DamageOnly")]
    public void Severity_codes_are_read_only_where_their_meaning_is_plain(
        string column,
        string values,
        string? codes,
        string first
    )
    {
        var rows = values.Split(',').Select(value => $"2020-01-13,{value}\n");
        var text = $"date,{column}\n" + string.Concat(rows);

        var prepared = ReadAndAccount(text, new CrashOptions { SeverityCodes = codes });

        Assert.Equal(first, prepared.Crashes[0].Severity.ToString());
    }

    [Fact]
    public void Rows_with_no_id_are_joined_by_a_time_that_is_just_past_midnight_too()
    {
        const string Text = """
            date,time,lon,lat
            2020-01-13,5,4.0011,54.0011
            2020-01-13,5,4.0011,54.0011
            2020-01-14,1705,4.0022,54.0022
            2020-01-14,1705,4.0022,54.0022
            2020-01-15,0,4.0033,54.0033
            2020-01-15,0,4.0033,54.0033
            """;

        var prepared = ReadAndAccount(Text, new CrashOptions());

        Assert.Equal([13, 14, 15, 15], prepared.Crashes.Select(crash => crash.Date.Day));
    }

    [Fact]
    public void Codes_outliers_and_swapped_axes_are_recognised()
    {
        string[] odd = ["0,0", "-1,-1", "999.9999,99.9999", "40.01,54.001", "54.002,4.002"];
        var ordinary = Enumerable.Repeat("4.001,54.001", 200);
        var rows = odd.Concat(ordinary).Select((place, id) => $"{id},2020-01-13,slight,{place}\n");

        var prepared = ReadAndAccount(Header + string.Concat(rows));

        Place?[] expectedPlaces = [null, null, null, null, new Place(4.002, 54.002)];
        string[] expectedReasons =
        [
            PositionReader.Missing,
            PositionReader.Missing,
            PositionReader.Missing,
            PositionReader.Far,
            PositionReader.Swapped,
        ];
        Assert.Equal(expectedPlaces, prepared.Crashes[..odd.Length].Select(crash => crash.Place));
        Assert.Equal(expectedReasons, prepared.Notes.Select(note => note.Reason));

        // A crash with no position still counts by day.
        Assert.Contains("2020-01-13,205", Encoding.UTF8.GetString(new CrashTables(prepared).Days()));

        // With no other crash to go by, the network shows that the axes are swapped.
        var turned = Prepare(TextFile("c.csv", Header + "a,2020-01-13,slight,54.0009,4.0005\n"), TownNetwork);

        var road = turned.Crashes[0].Snap?.Road ?? 0;
        Assert.Equal("S2-1", turned.Network?.Roads[road].Id);
    }

    [Fact]
    public void Zipped_gzipped_and_GeoJSON_records_read_as_the_plain_file_and_overlaps_count_once()
    {
        var plain = SampleTables.Crashes(Town, years: 1, perDay: 1);
        var expected = new CrashTables(Prepare(("c", plain))).Crashes();

        Assert.All([Gzipped(plain), AsPoints(plain), ZippedInOverlappingParts(plain)], AssertReadsAsPlain);

        void AssertReadsAsPlain(byte[] bytes)
        {
            var prepared = Prepare(("c", bytes));

            AssertEveryRowIsAccountedFor(prepared);
            Assert.Equal(expected, new CrashTables(prepared).Crashes());
        }
    }

    [Fact]
    public void Part_of_a_year_or_month_and_a_gap_never_look_safe()
    {
        var fourYears = Encoding.UTF8.GetString(SampleTables.Crashes(Town, years: 4, perDay: 3));
        var text = fourYears.Edit(row => IsRecorded(date: row[1]) ? row : null);

        var prepared = Prepare(TextFile("c.csv", text), TownNetwork);

        var tables = new CrashTables(prepared);
        var months = DistinctValues(tables.Months(), "month");
        Assert.Equal(["2024"], DistinctValues(tables.Sites(), "year"));
        Assert.Equal("2022-04", months[0]);
        Assert.Equal("2025-06", months[^1]);
        Assert.Equal(38, months.Length);
        Assert.Contains("2023-05-15,\n", Encoding.UTF8.GetString(tables.Days()));

        // One warning is about the gap. Part years and part months have one each.
        Assert.Single(prepared.Warnings);
        Assert.Equal(2, prepared.PartPeriods.Length);

        static bool IsRecorded(string date)
        {
            var isTooEarly = string.CompareOrdinal(date, "2022-03-10") < 0;
            var isTooLate = string.CompareOrdinal(date, "2025-07-20") > 0;
            var isInGap = date.StartsWith("2023-05", StringComparison.Ordinal);
            return !isTooEarly && !isTooLate && !isInGap;
        }
    }

    [Fact]
    public void Zones_come_from_polygons_a_column_or_the_roads()
    {
        const string Halves = """
            {"type":"FeatureCollection","features":[
              {"type":"Feature","properties":{"name":"Low"},
               "geometry":{"type":"Polygon","coordinates":[[[3,53],[5,53],[5,54.002],[3,54.002],[3,53]]]}},
              {"type":"Feature","properties":{"name":"High"},
               "geometry":{"type":"Polygon","coordinates":[[[3,54.002],[5,54.002],[5,55],[3,55],[3,54.002]]]}}]}
            """;
        const string Records = """
            date,lon,lat,beat
            2020-01-13,4.0001,54.0001,x
            2020-01-14,4.0075,54.004,X
            2020-01-15,,,x

            """;
        var crashes = TextFile("c.csv", Records);

        var byPolygons = Prepare(crashes, TownNetwork, zones: TextFile("z", Halves));
        var byColumn = Prepare(crashes, TownNetwork, options: new CrashOptions { Zone = "beat" });
        var byRoads = Prepare(crashes, TownNetwork);
        var byNothing = Prepare(crashes);

        Assert.Equal("Low,High,", ZonesOf(byPolygons));
        Assert.Equal("x,x,x", ZonesOf(byColumn));
        Assert.Equal("South West,North East,", ZonesOf(byRoads));
        Assert.Equal("All,All,All", ZonesOf(byNothing));

        static string ZonesOf(Preparation prepared) => string.Join(',', prepared.Crashes.Select(crash => crash.Zone));
    }

    [Fact]
    public void What_is_too_large_or_too_deep_is_refused()
    {
        var bomb = Zip(("c.csv", new byte[Limits.FileBytes + 1]));
        var nestedJson = "{\"features\":" + new string('[', 100_000);
        var farFromTown = TextFile("c", Header + "a,2020-01-13,slight,9,45\n");

        var tooLarge = Assert.Throws<InputException>(() => Prepare(("c.zip", bomb)));
        var tooDeep = Assert.Throws<InputException>(() => ReadAndAccount(nestedJson));
        var tooFar = Assert.Throws<InputException>(() => Prepare(farFromTown, TownNetwork));

        Assert.Contains("limit of 250 MB", tooLarge.Message);
        Assert.Contains("depth", tooDeep.Message);
        Assert.Contains("No crash lies within 30 m", tooFar.Message);
    }

    private static Preparation ReadAndAccount(string text, CrashOptions? options = null)
    {
        var prepared = Prepare(TextFile("c.csv", text), options: options);
        AssertEveryRowIsAccountedFor(prepared);
        return prepared;
    }

    private static string[] DistinctValues(byte[] csv, string column) =>
        [.. RowsOf(csv).Select(row => row.Text(column)).Distinct()];

    private static byte[] Gzipped(byte[] plain)
    {
        var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest))
        {
            gzip.Write(plain);
        }

        return bytes.ToArray();
    }

    /// <summary>As GeoJSON, where a crash with no position lies at zero.</summary>
    private static byte[] AsPoints(byte[] csv)
    {
        static object?[] Attributes(Row row) => [row.Text("id"), row.Text("date"), row.Text("severity")];
        static double[] Point(Row row) => row.Text("lon") is "" ? [0, 0] : [row["lon"], row["lat"]];

        var rows = RowsOf(csv);
        var table = new ForecastTable(["id", "date", "severity"], [.. rows.Select(Attributes)]);
        return GeoJson.Of(table, index => Point(rows[index]));
    }

    /// <summary>Two files that share fifty rows, and a third that holds no crashes.</summary>
    private static byte[] ZippedInOverlappingParts(byte[] csv)
    {
        var lines = Encoding.UTF8.GetString(csv).Split('\n');
        var first = string.Join('\n', lines[..200]);
        var second = string.Join('\n', [lines[0], .. lines[150..]]);
        return Zip(TextFile("1.csv", first), TextFile("2.csv", second), TextFile("readme.txt", "A"));
    }
}
