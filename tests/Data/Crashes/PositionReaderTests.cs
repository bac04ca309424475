using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.Positioning;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

public class PositionReaderTests
{
    private const int Utm16North = 32616;

    [Theory]
    [InlineData("switrs.csv", 6, -122.02, 37.37)]
    [InlineData("queensland.csv", 24, 153.02, -27.47)]
    [InlineData("penndot.csv", 24, -80, 40.44)]
    public void Pairs_with_unfamiliar_names_are_found(string file, int located, double lon, double lat)
    {
        var prepared = Prepare(CaseFile($"position-columns-missed/{file}"));

        Assert.Equal(located, prepared.Crashes.Count(crash => crash.Place is not null));
        Assert.Equal(new Place(lon, lat), prepared.Crashes.MinBy(crash => crash.Row)?.Place);
    }

    [Theory]
    [InlineData("a,b", "{1},{0}")]
    [InlineData("a,b", "{0},{1}")]
    [InlineData("a,b", "\"{3}\",\"{2}\"")]
    [InlineData("a", "\"({1}, {0})\"")]
    [InlineData("a", "\"1 Main St ({1}, {0})\"")]
    [InlineData("a", "POINT ({0} {1})")]
    [InlineData("a", "\"{3}; {2}\"")]
    [InlineData("a", "\"{{'type': 'Point', 'coordinates': [{0}, {1}]}}\"")]
    [InlineData("a", "\"{{'latitude': '{1}', 'longitude': '{0}'}}\"")]
    [InlineData("a,b", "{5}N,{4}W")]
    [InlineData("a", "{5}N {4}W")]
    [InlineData("a,b", "N {1},W {6}")]
    [InlineData("lat,lon", "{7},{8}")]
    public void Degrees_are_read_however_they_are_spelt(string header, string format)
    {
        var places = Around(Chicago);

        AssertAt(places, Prepare(Records(header, places.Select(Spell))));

        string Spell(Place place) =>
            string.Format(
                null,
                format,
                place.Lon,
                place.Lat,
                $"{place.Lon}".Replace('.', ','),
                $"{place.Lat}".Replace('.', ','),
                Sexagesimal(-place.Lon, "{0}°{1}'{2:F3}''"),
                Sexagesimal(place.Lat, "{0}°{1}'{2:F3}''"),
                -place.Lon,
                Math.Round(place.Lat * 1e6),
                Math.Round(place.Lon * 1e6)
            );
    }

    [Theory]
    [InlineData("a,b", "{1},{0}")]
    [InlineData("a", "{1} {0}")]
    public void With_nothing_to_tell_the_axes_apart_it_asks_and_the_answer_works(string header, string format)
    {
        var places = Around(Berlin);
        var file = Records(header, places.Select(place => string.Format(null, format, place.Lon, place.Lat)));

        var question = Refusal(file);

        Assert.Contains("which is the longitude", question);
        AssertAt(places, Prepare(file, options: Following(question, offer: 1)));
        Assert.All(Prepare(file, options: new CrashOptions { X = "none" }).Crashes, crash => Assert.Null(crash.Place));
    }

    [Fact]
    public void Measurements_are_no_position_and_the_file_is_warned_of_and_not_each_row()
    {
        var random = new Random(1);
        string Measures(int row) =>
            $"{40 * random.NextDouble():F4},{0.5 + 3 * random.NextDouble():F6},{30 + 40 * random.NextDouble():F5},"
            + $"{random.NextDouble():F6},{random.NextDouble():F6},{random.Next(100_000, 900_000)},{500_000 + row}";

        var prepared = Prepare(
            Records("milepost,weight,speed,px,py,badge,serial", Enumerable.Range(0, 80).Select(Measures))
        );

        Assert.All(prepared.Notes, note => Assert.Equal(PositionReader.NoColumns, note.Reason));
        Assert.Contains(prepared.Warnings, warning => warning.Contains("--x and --y"));
    }

    [Fact]
    public void A_rounded_pair_yields_to_an_exact_one_and_stands_in_where_that_is_empty()
    {
        var places = Around(Chicago);
        var rows = places.Select(place => $"{place.Lon:F2},{place.Lat:F2},{place.Lon},{place.Lat}");

        var prepared = Prepare(Records("lon,lat,gps_x,gps_y", rows.Append("-87.61,41.81,,")));

        AssertAt([.. places, new Place(-87.61, 41.81)], prepared);
    }

    [Fact]
    public void Pairs_that_disagree_are_a_question_unless_one_is_named_for_something_else()
    {
        var places = Around(Chicago);
        var rows = places
            .Zip(places.Reverse(), (one, other) => $"{one.Lon},{one.Lat},{other.Lon},{other.Lat}")
            .ToArray();
        var rivals = Records("a_lon,a_lat,b_lon,b_lat", rows);

        AssertAt(places, Prepare(rivals, options: Following(Refusal(rivals))));
        AssertAt(places, Prepare(Records("a_lon,a_lat,home_lon,home_lat", rows)));
    }

    [Fact]
    public void A_second_pair_shows_that_longitudes_lack_their_sign()
    {
        const string Colons = "{0} {1}:{2:00.000}";
        var places = Around(Chicago);
        string Spell(Place place, int row) =>
            $"{Sexagesimal(place.Lat, Colons)},{Sexagesimal(-place.Lon, Colons)},"
            + (row % 2 == 0 ? $"{place.Lat},{place.Lon}" : ",");

        AssertAt(places, Prepare(Records("latitude,longitude,dec_lat,dec_long", places.Select(Spell))));
    }

    [Fact]
    public void Old_French_records_are_degrees_times_100_000_and_a_wrong_grid_is_refused_with_a_fix()
    {
        var file = CaseFile("scaled-degrees-wrong-crs/caracteristiques.csv");

        var refusal = Refusal(file, new CrashOptions { Crs = Grid(27700) });

        Assert.Contains("far outside", refusal);
        Assert.Contains("far outside", Refusal(file, new CrashOptions { Crs = Grid(2154) }));
        Assert.All(
            [Prepare(file, options: Following(refusal)), Prepare(file), Prepare(WithPublishedHeader(file))],
            AssertInLille
        );

        static (string, byte[]) WithPublishedHeader((string Name, byte[] Bytes) file) =>
            TextFile(file.Name, Encoding.UTF8.GetString(file.Bytes).Replace("annee", "an"));

        static void AssertInLille(Preparation prepared)
        {
            Assert.Equal(new Place(3, 50.6), prepared.Crashes[0].Place);
            Assert.Equal(new Place(3.063, 50.649), prepared.Crashes[^1].Place);
        }
    }

    [Fact]
    public void Whole_numbers_that_could_be_a_grid_are_not_taken_for_degrees_on_their_names_alone()
    {
        var file = Records("longitude,latitude", OnStreets().Select(point => $"{point.X:F0},{point.Y:F0}"));

        Assert.Contains("--crs", Refusal(file));
    }

    [Fact]
    public void Lost_decimal_marks_are_put_back_where_other_rows_have_theirs()
    {
        var places = Around(new Place(-46.6, -23.5));
        string Spell(Place place, int row) =>
            row % 10 == 0 ? $"{place.Lon},{place.Lat}" : $"{place.Lon},{place.Lat}".Replace(".", "");

        AssertAt(places, Prepare(Records("longitude,latitude", places.Select(Spell))));
    }

    [Fact]
    public void Degrees_minutes_and_seconds_that_are_run_together_are_not_read_as_decimals()
    {
        const string Packed = "{0}{1:00}{2:00.00}";
        var places = Around(Chicago);
        var rows = places.Select(place => $"-{Sexagesimal(-place.Lon, Packed)},{Sexagesimal(place.Lat, Packed)}");

        AssertAt(places, Prepare(Records("longitude,latitude", rows.Select(row => row.Replace(".", "")))));
    }

    [Theory]
    [InlineData("a,b", "{1:F2},{0:F2}")]
    [InlineData("a,b", "{0:F0},{1:F0}")]
    [InlineData("x,y", "{0:F1},{1:F1}")]
    [InlineData("a,b", "{3:F6},{2:F6}")]
    [InlineData("lon,lat", "{4:F6},{3:F6}")]
    [InlineData("a,b", "{5:F0},{6:F0}")]
    public void The_network_shows_the_grid_the_order_the_sign_and_the_scale(string header, string format)
    {
        var points = OnStreets();
        var places = Array.ConvertAll(points, point => FromUtm(point.X, point.Y));
        string Spell((double X, double Y) point, Place place) =>
            string.Format(
                null,
                format,
                point.X,
                point.Y,
                place.Lon,
                place.Lat,
                -place.Lon,
                place.Lon * 1e6,
                place.Lat * 1e6
            );
        var file = Records(header, points.Zip(places, Spell));
        var log = new ReadingLog();

        var prepared = Prepare(file, Streets(), options: new CrashOptions { Table = new TableOptions { Log = log } });

        // The datums of North America differ by a metre or two, and any of them will do.
        AssertAt(places, prepared, metres: 3);
        var answers = log
            .Findings.SelectMany(finding => finding.Answers)
            .ToLookup(answer => answer.Key, answer => answer.Value);
        var pinned = new CrashOptions
        {
            X = answers["x"].Single(),
            Y = answers["y"].Single(),
            Crs = answers["crs"].Select(code => Crs.Parse(code, "crs")).SingleOrDefault(),
        };
        Assert.Equal(
            prepared.Crashes.Select(crash => crash.Place),
            Prepare(file, Streets(), options: pinned).Crashes.Select(crash => crash.Place)
        );
    }

    [Fact]
    public void Barcelonas_network_tells_its_grid_from_the_same_one_on_the_old_datum()
    {
        static (string, byte[]) Shared(string path) => (path, File.ReadAllBytes(Needs.Shared($"data/{path}")));

        var prepared = Prepare(Shared("exports/barcelona_2013.csv"), Shared("barcelona/network.geojson"));

        Assert.Contains(prepared.Choices, choice => choice.Contains("EPSG:25831") || choice.Contains("EPSG:32631"));
    }

    [Fact]
    public void A_grid_that_puts_the_crashes_in_town_but_off_the_roads_is_not_accepted()
    {
        var random = new Random(2);
        var rows = Enumerable
            .Range(0, 200)
            .Select(_ => $"{445_000 + random.Next(2000)},{4_633_000 + random.Next(2000)}");

        var refusal = Assert.Throws<InputException>(() => Prepare(Records("x,y", rows), Streets()));

        Assert.Contains("--crs", refusal.Message);
    }

    [Fact]
    public void A_pair_in_degrees_shows_the_grid_of_rows_that_have_only_that()
    {
        var points = OnStreets();
        var places = Array.ConvertAll(points, point => FromUtm(point.X, point.Y));
        string Spell((double X, double Y) point, int row) =>
            $"{point.X:F1},{point.Y:F1}," + (row % 2 == 0 ? $"{places[row].Lon:F6},{places[row].Lat:F6}" : ",");

        AssertAt(places, Prepare(Records("x,y,lon,lat", points.Select(Spell))), metres: 3);
    }

    [Theory]
    [InlineData("-87,41", 1, PositionReader.WholeDegrees, false)]
    [InlineData("0,41.85", 20, PositionReader.Missing, false)]
    [InlineData("-87.65,0", 20, PositionReader.Missing, false)]
    [InlineData("87.65,41.85", 1, PositionReader.WrongSign, true)]
    [InlineData("87.65,41.85", 20, PositionReader.WrongSign, true)]
    [InlineData("41.85,-87.65", 20, PositionReader.Swapped, true)]
    [InlineData("-8765,41.85", 1, PositionReader.LostMark, true)]
    public void Each_position_that_is_dropped_or_mended_has_its_note(
        string odd,
        int count,
        string reason,
        bool isMended
    )
    {
        var rows = Around(Chicago).Select(place => $"{place.Lon},{place.Lat}").Concat(Enumerable.Repeat(odd, count));

        var prepared = Prepare(Records("lon,lat", rows));

        Assert.Equal(Enumerable.Repeat(reason, count), prepared.Notes.Select(note => note.Reason));
        Assert.Equal(isMended ? Chicago : null, prepared.Crashes[^1].Place);
    }

    [Fact]
    public void Rows_of_a_grid_that_lost_their_mark_or_are_in_degrees_are_mended()
    {
        var points = OnStreets();
        var places = Array.ConvertAll(points, point => FromUtm(point.X, point.Y));
        var rows = Array.ConvertAll(points, point => $"{point.X:F3},{point.Y:F3}");
        rows[0] = rows[0].Replace(".", "");
        rows[1] = $"{places[1].Lon},{places[1].Lat}";

        var prepared = Prepare(Records("x,y", rows), options: new CrashOptions { Crs = Grid(Utm16North) });

        AssertAt(places, prepared);
        Assert.Equal([PositionReader.LostMark, PositionReader.OtherSystem], prepared.Notes.Select(note => note.Reason));
    }

    [Fact]
    public void A_crash_on_the_Greenwich_meridian_keeps_its_position()
    {
        Place[] places = [.. Around(new Place(0, 51.5)), new Place(0, 51.48)];

        AssertAt(places, Prepare(Records("lon,lat", places.Select(place => $"{place.Lon},{place.Lat}"))));
    }

    private static string Sexagesimal(double degrees, string format)
    {
        var seconds = Math.Round(degrees * 3600, 2);
        return string.Format(null, format, (int)seconds / 3600, (int)seconds / 60 % 60, seconds % 60);
    }

    private static Place FromUtm(double x, double y) =>
        Grid(Utm16North).ToPlace(x, y) ?? throw new ArgumentException("It is off the grid.");

    /// <summary>Where each of the streets lies, in metres from the first. They are unevenly spaced.</summary>
    private static double Offset(int street) => 25 * street * (street + 1) + 60 * street;

    /// <summary>In UTM, within three metres of <see cref="Streets"/>.</summary>
    private static (double X, double Y)[] OnStreets()
    {
        var random = new Random(3);
        (double, double) Point(int index)
        {
            var along = 2000 * random.NextDouble();
            var across = Offset(random.Next(8)) + 6 * random.NextDouble() - 3;
            return index % 3 == 0 ? (445_000 + along, 4_633_000 + across) : (445_000 + across, 4_633_000 + along);
        }

        return [.. Enumerable.Range(0, 120).Select(Point)];
    }

    /// <summary>Eight streets each way in Chicago, saved in degrees.</summary>
    private static (string Name, byte[] Bytes) Streets()
    {
        static string Line(Place from, Place to) =>
            """{"type":"Feature","properties":{},"geometry":{"type":"LineString","coordinates":"""
            + $"[[{from.Lon},{from.Lat}],[{to.Lon},{to.Lat}]]}}}}";

        var offsets = Enumerable.Range(0, 8).Select(Offset).ToArray();
        var across = offsets.Select(y => Line(FromUtm(445_000, 4_633_000 + y), FromUtm(447_000, 4_633_000 + y)));
        var down = offsets.Select(x => Line(FromUtm(445_000 + x, 4_633_000), FromUtm(445_000 + x, 4_635_000)));
        var features = string.Join(',', across.Concat(down));
        return TextFile("n.geojson", $$"""{"type":"FeatureCollection","features":[{{features}}]}""");
    }
}
