using NetTopologySuite.Geometries;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>Puts each located crash on its road, and checks that the network suits the crashes.</summary>
internal sealed class CrashSnapping(Snapper snapper, CrashOptions options, ICollection<string> warnings)
{
    /// <summary>If a smaller share of the located crashes is on a road, the network may not cover them.</summary>
    private const double UsualSnappedShare = 0.8;

    public void Snap(Crash[] crashes, string? networkName, List<RowNote> notes)
    {
        Parallel.ForEach(crashes, Snap);
        FollowHints(crashes);

        var reason = $"more than {options.SnapMetres} m from any road";
        foreach (var crash in crashes.Where(crash => crash is { Place: not null, Snap: null }))
        {
            notes.Add(RowNote.About(crash, RowOutcome.Unsnapped, reason));
        }

        CheckSnapping(crashes, networkName, snapper.Extent);
    }

    private static string Spell(double lat, double lon) => $"{lat:F3}° N {lon:F3}° E";

    private void Snap(Crash crash)
    {
        if (crash.Place is { } place)
        {
            crash.Snap = snapper.Nearest(place, options.SnapMetres);
        }
    }

    /// <summary>Moves each crash to the road within reach that best suits what its record says.</summary>
    private void FollowHints(Crash[] crashes)
    {
        var moved = 0;
        var toOtherSite = 0;
        foreach (var alike in crashes.Where(crash => crash.RoadHint is not null).GroupBy(crash => crash.RoadHint))
        {
            if (alike.Key is not { } hint)
            {
                continue;
            }

            var (suitability, highest) = RoadLabels.Of(snapper.Network).Suitability(hint);
            foreach (var crash in alike)
            {
                var nearest = crash.Snap;
                crash.Snap = MostSuitable(crash, suitability, highest);
                moved += crash.Snap?.Road == nearest?.Road ? 0 : 1;
                toOtherSite += crash.Snap?.Site == nearest?.Site ? 0 : 1;
            }
        }

        if (moved > 0)
        {
            warnings.Add(
                $"The recorded road name or class moved {Words.Count(moved, "crash")} from the nearest road to another "
                    + $"within {options.SnapMetres} m, {toOtherSite:N0} of them to another site. "
                    + "--road-name none --road-class none snaps by distance alone."
            );
        }
    }

    private Snap? MostSuitable(Crash crash, Func<int, int> suitability, int highest)
    {
        if (crash is not { Place: { } place, Snap: { } nearest } || suitability(nearest.Road) == highest)
        {
            return crash.Snap;
        }

        return snapper.Best(place, options.SnapMetres, suitability);
    }

    /// <summary>Stops if no crash is on a road, and warns if many are not.</summary>
    private void CheckSnapping(Crash[] crashes, string? networkName, Envelope extent)
    {
        var snapped = crashes.Count(crash => crash.Snap is not null);
        if (snapped == 0)
        {
            throw NothingSnapped(crashes, networkName, extent);
        }

        var located = crashes.Count(crash => crash.Place is not null);
        if (snapped < UsualSnappedShare * located)
        {
            var unsnapped = crashes.Where(crash => crash.Snap is null).Select(crash => crash.Place).OfType<Place>();
            var outside = unsnapped.Count(place => !extent.Contains(place.Lon, place.Lat));
            warnings.Add(
                $"Only {snapped:N0} of {Words.Count(located, "located crash")} lie within {options.SnapMetres} m "
                    + $"of a road. Of the rest, {outside:N0} are outside the area of {networkName}."
            );
        }
    }

    private InputException NothingSnapped(Crash[] crashes, string? networkName, Envelope extent)
    {
        var first = crashes.Select(crash => crash.Place).OfType<Place>().FirstOrDefault();
        if (first is null)
        {
            return new InputException(
                $"No crash has a position, so none can be put on the roads of {networkName}. "
                    + "Name the columns with --x and --y."
            );
        }

        return new InputException(
            $"No crash lies within {options.SnapMetres} m of a road in {networkName}. "
                + $"The roads are around {Spell(extent.Centre.Y, extent.Centre.X)}, "
                + $"and the first crash is at {Spell(first.Lat, first.Lon)}. Check the two files, and --crs."
        );
    }
}
