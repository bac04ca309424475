using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using RoadRisk.Data.Crashes.Networks;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>
/// Gives each crash a zone: from polygons, from its own column, or from an attribute of the nearest road.
/// </summary>
internal static class Zoning
{
    /// <summary>The name of the one zone that there is when nothing divides the crashes.</summary>
    public const string Everywhere = "All";

    /// <summary>What <see cref="Assign"/> returns when it used the polygons.</summary>
    public const string Polygons = "the polygons";

    /// <summary>A crash that is too far from any road to be on it is still most likely in that road's zone.</summary>
    private const double NearMetres = 300;

    private static readonly string[] AttributeNames = ["zone", "district", "borough", "ward", "region", "county"];

    /// <summary>Returns where the zones came from, to complete "Zones come from…".</summary>
    /// <param name="named">The column or attribute that the user chose.</param>
    public static string Assign(
        Crash[] crashes,
        string? named,
        SortedDictionary<string, Geometry> shapes,
        NetworkReader? roads,
        Snapper? snapper
    )
    {
        if (named is null && shapes.Values.Any(IsArea))
        {
            AssignByPolygons(crashes, shapes);
            return Polygons;
        }

        if (Array.Exists(crashes, crash => crash.Zone is not null))
        {
            UnifySpellings(crashes);
            return "a column of the crashes";
        }

        if (roads is not null && FindAttribute(roads.Attributes, named) is { } attribute)
        {
            AssignByRoads(crashes, attribute, roads.Network, snapper);
            UnifySpellings(crashes);
            return $"the roads' attribute {attribute.Name}";
        }

        if (named is not null)
        {
            throw new InputException(
                $"--zone names {Words.Quote(named)}, "
                    + "which is neither a column of the crashes nor an attribute of the roads."
            );
        }

        foreach (var crash in crashes)
        {
            crash.Zone = Everywhere;
        }

        return $"nowhere, so there is one, called {Everywhere}. "
            + "Give polygons with --zones, or a column or road attribute with --zone";
    }

    /// <summary>
    /// Each zone's own centre, or else the middle of its crashes. Polygons with no crash are zones too.
    /// </summary>
    public static SortedDictionary<string, Place?> Places(
        Crash[] crashes,
        SortedDictionary<string, Geometry> shapes,
        bool fromPolygons
    )
    {
        var placesByZone = crashes.ToLookup(crash => crash.Zone, crash => crash.Place);
        var names = placesByZone.Select(zone => zone.Key).OfType<string>();
        if (fromPolygons)
        {
            names = names.Union(shapes.Keys);
        }

        var centres = new SortedDictionary<string, Place?>(StringComparer.Ordinal);
        foreach (var name in names)
        {
            centres[name] = Centre(shapes.GetValueOrDefault(name), placesByZone[name]);
        }

        return centres;
    }

    private static Place? Centre(Geometry? shape, IEnumerable<Place?> crashPlaces)
    {
        if (shape is not null)
        {
            return new Place(shape.Centroid.X, shape.Centroid.Y);
        }

        var located = crashPlaces.OfType<Place>().ToArray();
        return located.Length > 0 ? Middle.Of(located) : null;
    }

    private static bool IsArea(Geometry shape) => shape.Dimension == Dimension.Surface;

    private static void AssignByPolygons(Crash[] crashes, SortedDictionary<string, Geometry> shapes)
    {
        var index = new STRtree<Area>();
        foreach (var (name, shape) in shapes.Where(zone => IsArea(zone.Value)))
        {
            // A buffer of no width keeps only the polygons of a mixed collection.
            var polygons = shape is IPolygonal ? shape : shape.Buffer(0);
            index.Insert(shape.EnvelopeInternal, new Area(name, new IndexedPointInAreaLocator(polygons)));
        }

        foreach (var crash in crashes)
        {
            crash.Zone = crash.Place is { } place ? AreaAt(place, index) : null;
        }
    }

    /// <summary>On a border or in an overlap, the first by name.</summary>
    private static string? AreaAt(Place place, STRtree<Area> index)
    {
        var point = new Coordinate(place.Lon, place.Lat);
        var holders = index.Query(new Envelope(point)).Where(area => area.Locator.Locate(point) != Location.Exterior);
        return holders.Select(area => area.Name).Min(StringComparer.Ordinal);
    }

    private static Column? FindAttribute(Table attributes, string? named) =>
        named is null ? attributes.FirstUsual(AttributeNames) : attributes.Find(named);

    private static void AssignByRoads(Crash[] crashes, Column attribute, RoadNetwork network, Snapper? snapper)
    {
        foreach (var crash in crashes)
        {
            if (NearestRoad(crash, snapper) is { } snap)
            {
                var zone = attribute[network.Roads[snap.Road].Feature];
                crash.Zone = NumberSpelling.IsMissing(zone) ? null : zone;
            }
        }
    }

    private static Snap? NearestRoad(Crash crash, Snapper? snapper)
    {
        if (crash is { Snap: null, Place: { } place })
        {
            return snapper?.Nearest(place, NearMetres);
        }

        return crash.Snap;
    }

    /// <summary>
    /// Of names that differ only in letter case, or in letters that an earlier conversion destroyed, the commonest
    /// whole one stands for all.
    /// </summary>
    private static void UnifySpellings(Crash[] crashes)
    {
        var bestFirst = crashes
            .Select(crash => crash.Zone)
            .OfType<string>()
            .CountBy(name => name)
            .OrderBy(name => HasLostLetters(name.Key))
            .ThenByDescending(name => name.Value)
            .ThenBy(name => name.Key, StringComparer.Ordinal)
            .Select(name => name.Key)
            .ToArray();

        var spellings = Spellings(bestFirst);
        foreach (var crash in crashes)
        {
            if (crash.Zone is not null)
            {
                crash.Zone = spellings[crash.Zone];
            }
        }
    }

    /// <summary>For each name, the one that stands for it.</summary>
    private static Dictionary<string, string> Spellings(string[] bestFirst)
    {
        var bestInAnyCase = bestFirst
            .DistinctBy(name => name.ToUpperInvariant())
            .ToDictionary(name => name, StringComparer.OrdinalIgnoreCase);

        // Mending compares every pair of names, which is too slow where there are more than there can be zones.
        var canMend = bestFirst.Length <= Limits.Zones;
        var spellings = new Dictionary<string, string>();
        foreach (var name in bestFirst)
        {
            if (canMend && HasLostLetters(name))
            {
                spellings[name] = bestFirst.First(other => CouldHaveBeen(name, other));
            }
            else
            {
                spellings[name] = bestInAnyCase[name];
            }
        }

        return spellings;
    }

    private static bool HasLostLetters(string name) => name.Contains(TextEncodings.LostLetter);

    /// <summary>Only letters beyond ASCII get lost. A name could always have been itself.</summary>
    private static bool CouldHaveBeen(string damaged, string original)
    {
        static bool Matches(char now, char before) =>
            now == before || (now == TextEncodings.LostLetter && !char.IsAscii(before));

        return damaged.Length == original.Length && damaged.Zip(original, Matches).All(matches => matches);
    }

    private sealed record Area(string Name, IndexedPointInAreaLocator Locator);
}
