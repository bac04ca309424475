using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Crashes;

public sealed partial class CrashMapSection
{
    // These two keep a large study's map small, and quick to draw.
    private const int MaxCrashes = 8000;
    private const int MaxRoads = 40_000;

    // The map's values for a crash, which number its kinds.
    private const double Placed = 0;
    private const double TooFar = 1;

    private readonly Preparation prepared;

    internal CrashMapSection(Preparation prepared) => this.prepared = prepared;

    private Map CrashesAndRoads()
    {
        var features = new List<MapFeature>();
        var values = new List<double>();
        foreach (var road in LongestRoads())
        {
            features.Add(new MapFeature(road.Name, [road.Path]));
            values.Add(double.NaN);
        }

        var hasNetwork = prepared.Network is not null;
        foreach (var (crash, place) in EvenSampleOfCrashes())
        {
            var when = crash.Date.ToString(crash.HasMonth ? "yyyy-MM" : "yyyy");
            features.Add(MapFeature.At($"{crash.Id}, {when}", place));
            values.Add(hasNetwork && crash.Snap is null ? TooFar : Placed);
        }

        return new Map([.. features], AreAreas: false, "Crashes", Values: [values.ToArray()], Steps: [], Cuts: [])
        {
            Kinds = [hasNetwork ? "on a road" : "with a position", "too far from any road"],
        };
    }

    private IEnumerable<Road> LongestRoads()
    {
        var roads = prepared.Network?.Roads ?? [];
        return roads.OrderByDescending(road => road.Metres).Take(MaxRoads);
    }

    private IEnumerable<(Crash Crash, Place Place)> EvenSampleOfCrashes()
    {
        var located = Array.FindAll(prepared.Crashes, crash => crash.Place is not null);
        var stride = located.Length / MaxCrashes + 1;
        for (var index = 0; index < located.Length; index += stride)
        {
            if (located[index] is { Place: { } place } crash)
            {
                yield return (crash, place);
            }
        }
    }
}
