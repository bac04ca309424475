using RoadRisk.Models;
using RoadRisk.Models.Flow;

namespace RoadRisk.Data.Flow;

/// <summary>Readings on one axis, by detector.</summary>
internal sealed record Readings(TimeAxis Axis, SortedDictionary<string, double?[]> Values)
{
    public int Last => Values.Values.Max(values => values.Length) - 1;

    /// <summary>Of a detector that comes more than once, the first is kept.</summary>
    public static Readings Of(TimeAxis axis, IEnumerable<Detector> detectors)
    {
        var values = new SortedDictionary<string, double?[]>(StringComparer.Ordinal);
        foreach (var detector in detectors)
        {
            values.TryAdd(detector.Name, detector.Values);
        }

        return new Readings(axis, values);
    }

    /// <summary>Those that the axis has a place for. Where several have a reading, the last wins.</summary>
    public static Readings Merge(TimeAxis axis, IReadOnlyList<Readings> parts)
    {
        var last = parts.Max(part => axis.IndexOf(part.Axis[part.Last]));
        var length = Math.Max(0, last + 1);
        string[] detectors = [.. parts.SelectMany(part => part.Values.Keys).Distinct()];
        if (length > Limits.FlowSteps || (long)length * detectors.Length > Limits.SeriesCells)
        {
            throw new InputException(
                $"Together, the readings are over the limit of {Limits.FlowSteps:N0} steps and "
                    + $"{Limits.SeriesCells:N0} values. Use --since, or remove the oldest files."
            );
        }

        var merged = new SortedDictionary<string, double?[]>(StringComparer.Ordinal);
        foreach (var detector in detectors)
        {
            merged[detector] = new double?[length];
        }

        foreach (var part in parts)
        {
            var places = part.PlacesOn(axis);
            foreach (var (detector, values) in part.Values)
            {
                CopyKnown(values, places, merged[detector]);
            }
        }

        return new Readings(axis, merged);
    }

    private static void CopyKnown(double?[] values, int[] places, double?[] target)
    {
        for (var time = 0; time < values.Length; time++)
        {
            if (places[time] >= 0 && values[time] is not null)
            {
                target[places[time]] = values[time];
            }
        }
    }

    /// <summary>For each of these times, its index on the other axis; negative where that has no such time.</summary>
    private int[] PlacesOn(TimeAxis other)
    {
        var places = new int[Last + 1];
        for (var time = 0; time < places.Length; time++)
        {
            var place = other.IndexOf(Axis[time]);
            places[time] = other[place] == Axis[time] ? place : -1;
        }

        return places;
    }
}
