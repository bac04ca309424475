using System.IO.Compression;
using System.Text;
using CsCheck;
using MiniExcelLibs;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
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

namespace RoadRisk.Tests.Data;

public class DamagedFileTests
{
    private static readonly SimulatedStreets Town = new(1, 3);
    private static readonly byte[] Crashes = SampleTables.Crashes(Town, 1, 0.2), Network = SampleTables.Network(Town), Flows = SampleTables.Flows(1, 2, 60), Months = SampleTables.Months(1, 2, 14).ToCsv();

    private static readonly string[] Scraps =
    [
        "", ",", ";", "\n", "\r", "\"", "\0", "-1", "0", "1e308", "NaN", "99999999999999999999", "1,5", "null", "[]", "{}", "true", "\"x\"", "[[", "2199-12-31", "1900-01-01", "0000-00-00", "24:00", "31/02/25", "é", "\uFEFF", "\\u", "Total", "date",
    ];

    private static readonly Dictionary<string, (Func<byte[]> Sample, Action<byte[]> Read)> Readers = new()
    {
        ["sites"] = (() => SampleTables.Sites(1, 8, 3).ToCsv(), ReadSites),
        ["sites.xlsx"] = (() => Workbook(SampleTables.Sites(1, 8, 3)), ReadSites),
        ["months"] = (() => Months, bytes => _ = new ZoneInput(("f", bytes), null, new ZoneSettings().ForReader())),
        ["zones"] = (() => SampleTables.Zones(1, 2).ToCsv(), bytes => _ = new ZoneInput(("m", Months), ("f", bytes), new ZoneSettings().ForReader())),
        ["days"] = (() => SampleTables.Days(Town, 1, 3)[..600], bytes => _ = new DailyInput(("f", bytes), null, new DailySettings().ForReader()).TermsOf(0, 0).Count()),
        ["weather"] = (() => SampleTables.Weather(Town, 1)[..600], bytes => _ = WeatherReader.Read("f", bytes, new(), 2.6, [], []).Terms(new DateOnly(2025, 1, 1), 60).Count()),
        ["flows"] = (() => Flows, bytes => new FlowPlanner([new("flows", "f", bytes)], new FlowSettings { Weekdays = bytes.Length % 2 == 0 }).Plan()),
        ["links"] = (SampleTables.Links, bytes => new FlowPlanner([new("flows", "a", Flows), new("links", "f", bytes)], new FlowSettings()).Plan()),
        ["crashes"] = (() => Crashes, ReadCrashes),
        ["crashes.zip"] = (() => Zip([("c.csv", Crashes)]), ReadCrashes),
        ["network"] = (() => Network, ReadNetwork),
        ["network.gpkg"] = (() => File.ReadAllBytes(Needs.Shared("data/exports/osm_moabit.gpkg")), ReadNetwork),
        ["study.json"] = (
            () => """{"prepare": {"crs": "EPSG:27700", "snap_metres": 20}, "zones": {"until": 2020, "priors": {"noise": {"median": 1, "log_sd": 2}}}, "daily": {"order": [1, 2], "country": "GB"}, "flow": {"lags": "1,96"}}"""u8.ToArray(),
            bytes => Array.ForEach([.. Analyses.All], analysis => analysis.Settle(StudySettings.Section(bytes, analysis.Name)))),
    };

    public static TheoryData<string> Kinds => [.. Readers.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_damaged_file_is_read_or_refused_with_a_message_and_can_always_be_judged(string kind)
    {
        var (sample, read, refused) = (Readers[kind].Sample(), Readers[kind].Read, 0);
        read(sample);

        Gen.Select(Gen.Int[0, 5], Gen.Double.Unit, Gen.Int[0, Scraps.Length - 1].Select(index => Scraps[index])).Array[1, 3].ForAll(edits =>
        {
            var bytes = edits.Aggregate(sample, (file, edit) => Damage(file, edit.Item1, (int)(edit.Item2 * edit.Item2 * file.Length), Encoding.UTF8.GetBytes(edit.Item3)));
            Array.ForEach([.. Analyses.All], analysis => _ = analysis.Recognises("f", bytes, analysis.Settle([])) | analysis.RecognisesExtra("f", bytes));
            try
            {
                read(bytes);
            }
            catch (InputException error)
            {
                Assert.True(error.Message.Length is > 10 and < 4000, error.Message);
                refused++;
            }
        }, count: sample.Length > 100_000 ? 20 : int.TryParse(Environment.GetEnvironmentVariable("ROADRISK_DAMAGED_FILES"), out var count) ? count : 150);

        Assert.True(refused > 0);
    }

    private static byte[] Damage(byte[] file, int how, int at, byte[] scrap)
    {
        var (start, end) = (file.AsSpan(0, at).LastIndexOfAny(",\n:["u8) + 1, file.AsSpan(at).IndexOfAny(",\n]}"u8) is >= 0 and var next ? at + next : file.Length);
        return how switch
        {
            0 => file[..at],
            1 => [.. file[..at], .. scrap, .. file[at..]],
            2 => [.. file[..at], .. file[at..].Take(1).Select(value => (byte)(value ^ (1 << scrap.Length % 8))), .. file[at..].Skip(1)],
            3 => [.. file[..at], .. file[(at / 2)..]],
            _ => [.. file[..start], .. scrap, .. file[end..]],
        };
    }

    private static void ReadSites(byte[] bytes) => _ = new SiteInput("f", bytes, new HotspotSettings().ForReader());

    private static void ReadCrashes(byte[] bytes) => Preparer.Run([("f", bytes)], ("n", Network), null, new CrashSettings().ForReader());

    private static void ReadNetwork(byte[] bytes) => _ = new NetworkReader("f", bytes, new CrashSettings().ForReader(), [], []);

    private static byte[] Workbook(ForecastTable table)
    {
        var bytes = new MemoryStream();
        bytes.SaveAs(table.Rows.Select(row => table.Columns.Zip(row).ToDictionary()).ToArray());

        // Stored again with fixed times and no compression, so that the same damage reaches the same XML in every run.
        using var zip = new ZipArchive(bytes);
        return Zip([.. zip.Entries.Select(entry => (entry.FullName, Encoding.UTF8.GetBytes(new StreamReader(entry.Open()).ReadToEnd())))]);
    }

    private static byte[] Zip((string Name, byte[] Bytes)[] files)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                var entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTimeOffset(2025, 1, 1, 0, 0, 0, default);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
