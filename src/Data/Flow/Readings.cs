using RoadRisk.Models;
using RoadRisk.Models.Flow;

namespace RoadRisk.Data.Flow;

/// <summary>Readings on one axis, by detector.</summary>
internal sealed record Readings(TimeAxis Axis, SortedDictionary<string, double?[]> Values)
{
    public int Last => Values.Values.Max(values => values.Length) - 1;

    public static Readings Of(TimeAxis axis, IEnumerable<Detector> detectors) => new(axis, new(detectors.DistinctBy(detector => detector.Name).ToDictionary(detector => detector.Name, detector => detector.Values), StringComparer.Ordinal));

    /// <summary>Those that the axis has a place for. Where several have a reading, the last wins.</summary>
    public static Readings Merge(TimeAxis axis, IReadOnlyList<Readings> parts)
    {
        var (length, merged) = (parts.Max(part => axis.IndexOf(part.Axis[part.Last])) + 1, new SortedDictionary<string, double?[]>(StringComparer.Ordinal));
        if (length > Limits.FlowSteps || (long)length * parts.SelectMany(part => part.Values.Keys).Distinct().Count() > Limits.SeriesCells)
        {
            throw new InputException($"Together, the readings are over the limit of {Limits.FlowSteps:N0} steps and {Limits.SeriesCells:N0} values. Use --since, or remove the oldest files.");
        }

        foreach (var part in parts)
        {
            int[] places = [.. Enumerable.Range(0, part.Last + 1).Select(time => axis.IndexOf(part.Axis[time]) is var place && axis[place] == part.Axis[time] ? place : -1)];
            foreach (var (name, values) in part.Values)
            {
                var target = merged.TryGetValue(name, out var present) ? present : merged[name] = new double?[Math.Max(0, length)];
                foreach (var (place, value) in places.Zip(values).Where(reading => reading is { First: >= 0, Second: not null }))
                {
                    target[place] = value;
                }
            }
        }

        return new Readings(axis, merged);
    }
}
