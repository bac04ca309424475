using System.Text.RegularExpressions;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Geo;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.Preparing;

namespace RoadRisk.Tests.Data.Crashes;

/// <summary>What the tests of positions share.</summary>
internal static partial class Positioning
{
    public static Place Chicago { get; } = new(-87.65, 41.85);

    public static Place Berlin { get; } = new(13.4, 52.5);

    /// <summary>Places with six decimals, scattered over some ten kilometres.</summary>
    public static Place[] Around(Place centre, int count = 60, double degrees = 0.1)
    {
        var random = new Random(count);
        double Near(double middle) => Math.Round(middle + degrees * (random.NextDouble() - 0.5), 6);
        return [.. Enumerable.Range(0, count).Select(_ => new Place(Near(centre.Lon), Near(centre.Lat)))];
    }

    /// <summary>Crashes of one day, whose ids are their indices, with these further columns.</summary>
    public static (string Name, byte[] Bytes) Records(string header, IEnumerable<string> cells)
    {
        var rows = cells.Select((row, id) => $"c{id},2020-01-13,slight,{row}\n");
        return TextFile("c.csv", $"id,date,severity,{header}\n{string.Concat(rows)}");
    }

    public static (string Name, byte[] Bytes) CaseFile(string path) =>
        (Path.GetFileName(path), File.ReadAllBytes(Needs.Shared($"cases/{path}")));

    public static void AssertAt(Place[] expected, Preparation prepared, double metres = 1)
    {
        AssertEveryRowIsAccountedFor(prepared);
        Assert.Equal(expected.Length, prepared.Crashes.Length);
        foreach (var (place, crash) in expected.Zip(prepared.Crashes))
        {
            Assert.True(crash.Place?.MetresTo(place) <= metres, $"{crash.Id} is at {crash.Place}, not {place}.");
        }
    }

    public static string Refusal((string Name, byte[] Bytes) file, CrashOptions? options = null) =>
        Assert.Throws<InputException>(() => Prepare(file, options: options)).Message;

    /// <summary>The options of one of the pairs of --x and --y that a message offers.</summary>
    public static CrashOptions Following(string message, int offer = 0)
    {
        var groups = OfferPattern().Matches(message)[offer].Groups;
        return new CrashOptions { X = groups["x"].Value, Y = groups["y"].Value };
    }

    public static Crs Grid(int code) => Crs.OfCode(code) ?? throw new ArgumentException($"No grid {code}.");

    [GeneratedRegex(@"--x (?<x>\S+) --y (?<y>[^\s,.]+)")]
    private static partial Regex OfferPattern();
}
