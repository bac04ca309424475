using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Zones;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Series;

namespace RoadRisk.Reports.Zones;

/// <summary>All that is known of a run before anything is sampled.</summary>
/// <param name="Values">Of each zone, by name.</param>
/// <param name="Features">Empty without a zones file.</param>
internal sealed record ZoneSetup(
    string File,
    ZoneMethod Method,
    ZoneScale Scale,
    long Seed,
    int Chains,
    TimeAxis Axis,
    bool IsCounts,
    string[] Covariates,
    Dictionary<string, double?[]> Values,
    MapFeature[] Features,
    string[] Choices,
    string[] Warnings
)
{
    /// <summary>Over the zones that had data by the origin, in the months in which all of them have it.</summary>
    public double?[] Totals(int origin)
    {
        var counted = Values.Where(zone => HasData(zone.Key, origin)).Select(zone => zone.Value).ToArray();
        var months = Enumerable.Range(0, counted[0].Length);
        return [.. months.Select(month => Sums.IfAllKnown(counted.Select(values => values[month])))];
    }

    public bool HasData(string zone, int origin) => Backtester.KnownTimes(origin, Values[zone]).Any();
}
