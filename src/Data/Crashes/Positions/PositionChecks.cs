using RoadRisk.Data.Geo;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>
/// Looks at all the crashes' positions together, before they are snapped. A suspect position is dropped only if the
/// crash's own zone contradicts it. Otherwise it is kept, with a warning.
/// </summary>
internal static class PositionChecks
{
    // The remarks on a row.
    public const string DefaultPoint = "on a default point, outside its own zone";
    public const string FarFromZone = "far from the other crashes of its zone";

    /// <summary>Fewer strays than this get only their row notes.</summary>
    private const int FewestStrays = 5;

    /// <summary>A group is far off if it is this many times further out than any crash of the main body.</summary>
    private const double GapMultiple = 10;

    /// <summary>No district or county has crashes this far apart and none in between.</summary>
    private const double BeyondAnyZoneKm = 300;

    /// <summary>The main body must be no larger than a city for a zone to be that small.</summary>
    private const double CityKm = 30;

    /// <summary>A pile has at least this many crashes, and this many times as many as other busy points.</summary>
    private const int SmallestPile = 10;

    private const int PileMultiple = 5;

    /// <summary>
    /// If this share of the crashes have their point in common, the agency puts crashes on junctions.
    /// </summary>
    private const double JunctionShare = 0.2;

    // The rank of the point that a pile is compared with. Junctions differ widely, so among them it must stand alone.
    private const int RankAmongJunctions = 3;
    private const int RankAmongExactPoints = 20;

    /// <summary>A study of fewer junctions than this has few points, and none of them is a pile.</summary>
    private const int FewestPoints = 10;

    /// <summary>No such study has more crashes than this at one junction.</summary>
    private const int MostAtJunction = 500;

    // The zones round a point are those of the crashes within this distance, if there are enough of them.
    private const double NeighbourKm = 2;
    private const int FewestNeighbours = 3;

    public static void Apply(Crash[] crashes, CrashOptions options, List<RowNote> notes, ICollection<string> warnings)
    {
        WarnOfStrays(notes, warnings);
        foreach (var file in crashes.Where(crash => crash.Place is not null).GroupBy(crash => crash.File))
        {
            CheckFarGroup([.. file], options.Surroundings, notes, warnings);
        }

        CheckPiles(Array.FindAll(crashes, crash => crash.Place is not null), notes, warnings);
    }

    private static void WarnOfStrays(List<RowNote> notes, ICollection<string> warnings)
    {
        var strays = notes.Where(note => note.Reason is PositionReader.Far or PositionReader.WholeDegrees);
        foreach (
            var group in strays.GroupBy(note => (note.File, note.Reason)).Where(group => group.Count() >= FewestStrays)
        )
        {
            warnings.Add(
                $"{group.Key.File}: {Words.Count(group.Count(), "crash")} ({Rows(group.Select(note => note.Row))}) "
                    + $"count as having no position, since theirs is {group.Key.Reason}."
            );
        }
    }

    private static void CheckFarGroup(
        Crash[] located,
        Surroundings? surroundings,
        List<RowNote> notes,
        ICollection<string> warnings
    )
    {
        var places = located.Select(crash => crash.Place).OfType<Place>().ToArray();
        var distances = Array.ConvertAll(places, Middle.Of(places).KmTo);
        if (RadiusBeforeGap(distances) is not { } radiusKm)
        {
            return;
        }

        bool IsFar(int index) =>
            distances[index] > radiusKm && surroundings?.Region.Contains(places[index].Lon, places[index].Lat) != true;

        var byFarness = Enumerable.Range(0, located.Length).ToLookup(IsFar);
        var nearZones = byFarness[false].Select(index => located[index].Zone).ToHashSet();

        // A distant town with a zone of its own is real.
        var suspects = byFarness[true]
            .Where(index => located[index].Zone is null || nearZones.Contains(located[index].Zone));
        bool IsContradicted(int index) =>
            located[index].Zone is not null && radiusKm <= CityKm && distances[index] > BeyondAnyZoneKm;

        foreach (var group in suspects.GroupBy(IsContradicted))
        {
            var far = group.Select(index => located[index]).ToArray();
            var nearestKm = group.Min(index => distances[index]);
            var fact =
                $"{far[0].File}: {Words.Count(far.Length, "crash")} ({Rows(far.Select(crash => crash.Row))}) lie "
                + $"{nearestKm:N0} km or more from the middle of the rest, with none between";
            if (group.Key)
            {
                warnings.Add($"{fact}, though they name the same zone. They count as having no position.");
                Unlocate(far, FarFromZone, notes);
            }
            else
            {
                warnings.Add($"{fact}. They were kept; check their coordinates.");
            }
        }
    }

    /// <summary>The radius of a main body of over half the crashes, if there is a wide gap beyond it.</summary>
    private static double? RadiusBeforeGap(double[] distances)
    {
        var sorted = distances.ToArray();
        Array.Sort(sorted);
        for (var index = sorted.Length / 2 + 1; index < sorted.Length; index++)
        {
            if (sorted[index] > PositionReader.NearKm && sorted[index] > GapMultiple * sorted[index - 1])
            {
                return sorted[index - 1];
            }
        }

        return null;
    }

    private static void CheckPiles(Crash[] located, List<RowNote> notes, ICollection<string> warnings)
    {
        foreach (var point in Piles(located))
        {
            var pile = Array.FindAll(located, crash => crash.Place == point);
            var all = Words.Count(located.Length, "located crash");
            var fact = $"{pile.Length:N0} of {all} share one point, {Degrees.Spell(point)}";
            var misplaced = OutOfTheirZones(pile, point, located);
            if (2 * misplaced > pile.Length)
            {
                warnings.Add(
                    $"{fact}, and {misplaced:N0} of them disagree with their own column of zones, which puts them "
                        + "elsewhere. It is taken for a geocoder's default, and they count as having no position."
                );
                Unlocate(pile, DefaultPoint, notes);
            }
            else
            {
                warnings.Add(
                    $"{fact} ({Rows(pile.Select(crash => crash.Row))}). They were kept. If that is a default for "
                        + "unknown places, empty their coordinates, or it will look like a hotspot."
                );
            }
        }
    }

    /// <summary>The points that have far more crashes than the other busy ones, the largest first.</summary>
    private static Place[] Piles(Crash[] located)
    {
        var counts = located.Select(crash => crash.Place).OfType<Place>().CountBy(place => place).ToArray();
        var shared = counts
            .Where(point => point.Value > 1)
            .OrderByDescending(point => point.Value)
            .ThenBy(point => (point.Key.Lon, point.Key.Lat))
            .ToArray();
        if (shared.Length == 0 || (counts.Length < FewestPoints && shared[0].Value <= MostAtJunction))
        {
            return [];
        }

        var inBusiest = shared.Take(RankAmongJunctions - 1).Sum(point => point.Value);
        var sharing = shared.Sum(point => point.Value) - inBusiest;
        var isOnJunctions = sharing >= JunctionShare * (located.Length - inBusiest);
        var rank = isOnJunctions ? RankAmongJunctions : RankAmongExactPoints;
        var usual = shared.Length >= rank ? shared[rank - 1].Value : 1;
        var least = Math.Max(SmallestPile, PileMultiple * usual);
        return [.. shared.TakeWhile(point => point.Value >= least).Select(point => point.Key)];
    }

    /// <summary>How many crashes of a pile name a zone that no crash near it does.</summary>
    private static int OutOfTheirZones(Crash[] pile, Place point, Crash[] located)
    {
        var neighbours = located
            .Where(crash => crash.Place is { } place && place != point && place.KmTo(point) <= NeighbourKm)
            .Select(crash => crash.Zone)
            .OfType<string>()
            .ToArray();
        if (neighbours.Length < FewestNeighbours)
        {
            return 0;
        }

        var zones = neighbours.ToHashSet(StringComparer.OrdinalIgnoreCase);
        return pile.Count(crash => crash.Zone is { } zone && !zones.Contains(zone));
    }

    private static void Unlocate(Crash[] crashes, string reason, List<RowNote> notes)
    {
        foreach (var crash in crashes)
        {
            crash.Place = null;
            notes.Add(RowNote.About(crash, RowOutcome.Unlocated, reason));
        }
    }

    private static string Rows(IEnumerable<int> rows)
    {
        const int Listed = 6;
        var all = rows.Order().ToArray();
        var noun = all.Length == 1 ? "row" : "rows";
        return $"{noun} {Words.List(all, Listed)}";
    }
}
