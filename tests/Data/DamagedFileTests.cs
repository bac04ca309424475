using System.IO.Compression;
using System.Text;
using CsCheck;
using MiniExcelLibs;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Daily;
using RoadRisk.Data.Hotspots;
using RoadRisk.Data.Zones;
using RoadRisk.Models.Simulation;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Daily;
using RoadRisk.Pipeline.Flow;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Zones;
using RoadRisk.Reports;
using RoadRisk.Tests.Data.Geo;

namespace RoadRisk.Tests.Data;

public class DamagedFileTests
{
    private const int UsualTrials = 150;

    // A large sample is slow to read, so it is damaged fewer times.
    private const int LargeSampleBytes = 100_000;
    private const int LargeSampleTrials = 20;

    /// <summary>Of the daily tables only the start is used, to keep them quick to read.</summary>
    private const int DailyBytes = 600;

    private const string StudyJson = """
        {"prepare": {"crs": "EPSG:27700", "snap_metres": 20},
        "zones": {"until": 2020, "priors": {"noise": {"median": 1, "log_sd": 2}}},
        "daily": {"order": [1, 2], "country": "GB"},
        "flow": {"lags": "1,96"}}
        """;

    private static readonly SimulatedStreets Town = new(seed: 1, side: 3);
    private static readonly byte[] Crashes = SampleTables.Crashes(Town, years: 1, perDay: 0.2);
    private static readonly byte[] Network = SampleTables.Network(Town);
    private static readonly byte[] Flows = SampleTables.Flows(seed: 1, days: 2, minutes: 60);
    private static readonly byte[] Months = SampleTables.Months(seed: 1, zones: 2, months: 14).ToCsv();

    /// <summary>Texts that mean something to a parser, or are extreme values.</summary>
    private static readonly string[] Scraps =
    [
        "",
        ",",
        ";",
        "\n",
        "\r",
        "\"",
        "\0",
        "-1",
        "0",
        "1e308",
        "NaN",
        "99999999999999999999",
        "1,5",
        "null",
        "[]",
        "{}",
        "true",
        "\"x\"",
        "[[",
        "2199-12-31",
        "1900-01-01",
        "0000-00-00",
        "24:00",
        "31/02/25",
        "é",
        "\uFEFF",
        "\\u",
        "Total",
        "date",
    ];

    private static readonly Dictionary<string, (Func<byte[]> Sample, Action<byte[]> Read)> Readers = new()
    {
        ["sites"] = (() => Sites().ToCsv(), ReadSites),
        ["sites.xlsx"] = (() => Workbook(Sites()), ReadSites),
        ["months"] = (() => Months, ReadMonths),
        ["zones"] = (() => SampleTables.Zones(seed: 1, zones: 2).ToCsv(), ReadZones),
        ["days"] = (() => SampleTables.Days(Town, years: 1, perDay: 3)[..DailyBytes], ReadDays),
        ["weather"] = (() => SampleTables.Weather(Town, years: 1)[..DailyBytes], ReadWeather),
        ["flows"] = (() => Flows, ReadFlows),
        ["links"] = (SampleTables.Links, ReadLinks),
        ["crashes"] = (() => Crashes, ReadCrashes),
        ["crashes.zip"] = (() => Zip([("c.csv", Crashes)]), ReadCrashes),
        ["network"] = (() => Network, ReadNetwork),
        ["network.gpkg"] = (() => File.ReadAllBytes(Needs.Shared("data/exports/osm_moabit.gpkg")), ReadNetwork),
        ["network.kml"] = (GisSamples.Kml, ReadNetwork),
        ["network.kmz"] = (() => Zip([("doc.kml", GisSamples.Kml())]), ReadNetwork),
        ["network.osm"] = (GisSamples.OsmXml, ReadNetwork),
        ["network.osm.pbf"] = (GisSamples.OsmPbf, ReadNetwork),
        ["network.zip"] = (() => Zip(GisSamples.Shapefile("roads")), ReadNetwork),
        ["roads.shp"] = ShapefilePart("roads.shp"),
        ["roads.dbf"] = ShapefilePart("roads.dbf"),
        ["roads.prj"] = ShapefilePart("roads.prj"),
        ["study.json"] = (() => Encoding.UTF8.GetBytes(StudyJson.ReplaceLineEndings(" ")), ReadStudy),
    };

    /// <summary>Replacing a value is listed twice, so that it is drawn twice as often.</summary>
    private static readonly Harm[] Harms =
    [
        Harm.CutShort,
        Harm.Insert,
        Harm.FlipBit,
        Harm.RepeatStretch,
        Harm.ReplaceValue,
        Harm.ReplaceValue,
    ];

    private enum Harm
    {
        CutShort,
        Insert,
        FlipBit,
        RepeatStretch,
        ReplaceValue,
    }

    public static TheoryData<string> Kinds => [.. Readers.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_damaged_file_is_read_or_refused_with_a_message_and_can_always_be_judged(string kind)
    {
        var (makeSample, read) = Readers[kind];
        var sample = makeSample();
        var refused = 0;

        // The sample itself must be sound, or every damaged copy would be refused for the wrong reason.
        read(sample);

        AnyDamage().Array[1, 3].ForAll(TryDamaged, Trials(sample));

        Assert.True(refused > 0);

        void TryDamaged(Damage[] damages)
        {
            var bytes = damages.Aggregate(sample, (file, damage) => damage.ApplyTo(file));
            JudgeByEveryAnalysis(bytes);
            try
            {
                read(bytes);
            }
            catch (InputException error)
            {
                // Long enough to say something, and too short to be quoting the whole file.
                Assert.True(error.Message.Length is > 10 and < 4000, error.Message);
                refused++;
            }
        }
    }

    private static Gen<Damage> AnyDamage()
    {
        var harms = Gen.Int[0, Harms.Length - 1].Select(index => Harms[index]);
        var scraps = Gen.Int[0, Scraps.Length - 1].Select(index => Scraps[index]);

        // Squaring favours the start of the file, where the header is.
        var places = Gen.Double.Unit.Select(share => share * share);
        return Gen.Select(harms, places, scraps, (harm, place, scrap) => new Damage(harm, place, scrap));
    }

    private static int Trials(byte[] sample)
    {
        if (sample.Length > LargeSampleBytes)
        {
            return LargeSampleTrials;
        }

        var chosen = Environment.GetEnvironmentVariable("ROADRISK_DAMAGED_FILES");
        return int.TryParse(chosen, out var trials) ? trials : UsualTrials;
    }

    /// <summary>Any verdict will do, so long as nothing is thrown.</summary>
    private static void JudgeByEveryAnalysis(byte[] bytes)
    {
        foreach (var analysis in Analyses.All)
        {
            _ = analysis.Recognises("f", bytes, analysis.Settle([]));
            _ = analysis.RecognisesExtra("f", bytes);
        }
    }

    private static ForecastTable Sites() => SampleTables.Sites(seed: 1, count: 8, years: 3);

    private static void ReadSites(byte[] bytes) => _ = new SiteInput("f", bytes, new HotspotSettings().ForReader());

    private static void ReadMonths(byte[] bytes) =>
        _ = new ZoneInput(("f", bytes), zones: null, new ZoneSettings().ForReader());

    private static void ReadZones(byte[] bytes) =>
        _ = new ZoneInput(("m", Months), ("f", bytes), new ZoneSettings().ForReader());

    private static void ReadDays(byte[] bytes)
    {
        var input = new DailyInput(("f", bytes), weatherFile: null, new DailySettings().ForReader());
        _ = input.TermsOf(series: 0, origin: 0).Count();
    }

    private static void ReadWeather(byte[] bytes)
    {
        var weather = WeatherReader.Read("f", bytes, new(), rainThreshold: 2.6, choices: [], warnings: []);
        _ = weather.Terms(new DateOnly(2025, 1, 1), days: 60).Count();
    }

    private static void ReadFlows(byte[] bytes)
    {
        // The damage changes the length, so about half of the files are read each way.
        var settings = new FlowSettings { Weekdays = bytes.Length % 2 == 0 };
        new FlowPlanner([new("flows", "f", bytes)], settings).Plan();
    }

    private static void ReadLinks(byte[] bytes) =>
        new FlowPlanner([new("flows", "a", Flows), new("links", "f", bytes)], new FlowSettings()).Plan();

    private static void ReadCrashes(byte[] bytes) =>
        Preparer.Run([("f", bytes)], ("n", Network), zones: null, new CrashSettings().ForReader());

    private static void ReadNetwork(byte[] bytes) =>
        _ = new NetworkReader("f", bytes, new CrashSettings().ForReader(), choices: [], warnings: []);

    /// <summary>One file of a shapefile, which is read among the sound others.</summary>
    private static (Func<byte[]> Sample, Action<byte[]> Read) ShapefilePart(string name)
    {
        return (Sample, Read);

        byte[] Sample() => GisSamples.Shapefile("roads").Single(part => part.Name == name).Bytes;

        void Read(byte[] bytes) =>
            ReadNetwork(Zip([.. GisSamples.Shapefile("roads").Where(part => part.Name != name), (name, bytes)]));
    }

    private static void ReadStudy(byte[] bytes)
    {
        foreach (var analysis in Analyses.All)
        {
            analysis.Settle(StudySettings.Section(bytes, analysis.Name));
        }
    }

    private static byte[] Workbook(ForecastTable table)
    {
        var rows = table.Rows.Select(row => table.Columns.Zip(row).ToDictionary()).ToArray();
        var bytes = new MemoryStream();
        bytes.SaveAs(rows);

        // Stored again with fixed times and no compression, so that the same damage reaches the same XML in every run.
        using var zip = new ZipArchive(bytes);
        return Zip([.. zip.Entries.Select(entry => (entry.FullName, Content(entry)))]);
    }

    private static byte[] Content(ZipArchiveEntry entry)
    {
        using var reader = new StreamReader(entry.Open());
        return Encoding.UTF8.GetBytes(reader.ReadToEnd());
    }

    private static byte[] Zip((string Name, byte[] Bytes)[] files)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                var entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    /// <param name="Place">Where it strikes, as a share of the file's length.</param>
    private sealed record Damage(Harm Harm, double Place, string Scrap)
    {
        public byte[] ApplyTo(byte[] file)
        {
            var at = (int)(Place * file.Length);
            var scrap = Encoding.UTF8.GetBytes(Scrap);
            return Harm switch
            {
                Harm.CutShort => file[..at],
                Harm.Insert => [.. file[..at], .. scrap, .. file[at..]],
                Harm.FlipBit => FlipBit(file, at, bit: scrap.Length % 8),
                Harm.RepeatStretch => [.. file[..at], .. file[(at / 2)..]],
                _ => ReplaceValue(file, at, scrap),
            };
        }

        private static byte[] FlipBit(byte[] file, int at, int bit)
        {
            var copy = file.ToArray();
            if (at < copy.Length)
            {
                copy[at] ^= (byte)(1 << bit);
            }

            return copy;
        }

        /// <summary>Replaces the whole of the CSV cell or JSON value in which the place falls.</summary>
        private static byte[] ReplaceValue(byte[] file, int at, byte[] scrap)
        {
            var start = file.AsSpan(0, at).LastIndexOfAny(",\n:["u8) + 1;
            var toEnd = file.AsSpan(at).IndexOfAny(",\n]}"u8);
            var end = toEnd < 0 ? file.Length : at + toEnd;
            return [.. file[..start], .. scrap, .. file[end..]];
        }
    }
}
