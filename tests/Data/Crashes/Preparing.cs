using System.IO.Compression;
using System.Text;
using RoadRisk.Data.Crashes;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Data.Crashes;

/// <summary>What the tests of crash records and networks share.</summary>
internal static class Preparing
{
    /// <summary>Its streets run north and east from 54° N 4° E.</summary>
    public static SimulatedStreets Town { get; } = new(seed: 1, side: 6);

    public static (string Name, byte[] Bytes) TownNetwork => ("n", SampleTables.Network(Town));

    public static Preparation Prepare(
        (string Name, byte[] Bytes) crashes,
        (string Name, byte[] Bytes)? network = null,
        (string Name, byte[] Bytes)? zones = null,
        CrashOptions? options = null
    ) => Preparer.Run([crashes], network, zones, options ?? new CrashOptions());

    /// <summary>Every row that is no crash has a note, and so has every crash with no position.</summary>
    public static void AssertEveryRowIsAccountedFor(Preparation prepared)
    {
        var notCrashes = prepared.Notes.Count(note => note.Outcome is RowOutcome.Merged or RowOutcome.LeftOut);
        Assert.Equal(prepared.Rows, prepared.Crashes.Length + notCrashes);

        var unlocated = prepared.Crashes.Count(crash => crash.Place is null);
        Assert.Equal(unlocated, prepared.Notes.Count(note => note.Outcome == RowOutcome.Unlocated));
    }

    public static (string Name, byte[] Bytes) TextFile(string name, string text) =>
        (name, Encoding.UTF8.GetBytes(text));

    public static Row[] RowsOf(byte[] csv) => Csv.Parse(Encoding.UTF8.GetString(csv));

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files)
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
