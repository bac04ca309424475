using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Gives each crash a zone: from polygons, from its own column, or from an attribute of the nearest road.</summary>
internal static class Zoning
{
    public const string Everywhere = "All", Polygons = "the polygons";

    /// <summary>A crash that is too far from any road to be on it is still most likely in that road's zone.</summary>
    private const double NearMetres = 300;

    /// <summary>Returns where the zones came from, to complete "Zones come from…".</summary>
    /// <param name="named">The column or attribute that the user chose.</param>
    public static string Assign(Crash[] crashes, string? named, SortedDictionary<string, Geometry> shapes, NetworkReader? roads, Snapper? snapper)
    {
        if (named is null && shapes.Values.Any(shape => shape.Dimension == Dimension.Surface))
        {
            var index = new STRtree<(string Name, IndexedPointInAreaLocator Area)>();
            foreach (var (name, shape) in shapes.Where(zone => zone.Value.Dimension == Dimension.Surface))
            {
                index.Insert(shape.EnvelopeInternal, (name, new IndexedPointInAreaLocator(shape is IPolygonal ? shape : shape.Buffer(0))));
            }

            Array.ForEach(crashes, crash => crash.Zone = crash.Place is { } place && new Coordinate(place.Lon, place.Lat) is var point
                ? index.Query(new Envelope(point)).Where(zone => zone.Area.Locate(point) != Location.Exterior).Select(zone => zone.Name).Min(StringComparer.Ordinal)
                : null);
            return Polygons;
        }

        if (Array.Exists(crashes, crash => crash.Zone is not null))
        {
            UnifySpellings(crashes);
            return "a column of the crashes";
        }

        if (roads is not null && (named is null ? roads.Attributes.Usual(["zone", "district", "borough", "ward", "region", "county"]).FirstOrDefault() : roads.Attributes.Find(named)) is { } attribute)
        {
            Array.ForEach(crashes, crash => crash.Zone = (crash.Snap ?? (crash.Place is { } place ? snapper?.Nearest(place, NearMetres) : null)) is { } snap
                && attribute[roads.Network.Roads[snap.Road].Feature] is var zone && !NumberSpelling.IsMissing(zone) ? zone : null);
            UnifySpellings(crashes);
            return $"the roads' attribute {attribute.Name}";
        }

        Array.ForEach(crashes, crash => crash.Zone = named is null ? Everywhere : throw new InputException($"--zone names {Words.Quote(named)}, which is neither a column of the crashes nor an attribute of the roads."));
        return $"nowhere, so there is one, called {Everywhere}. Give polygons with --zones, or a column or road attribute with --zone";
    }

    /// <summary>Each zone's own centre, or else the middle of its crashes. Polygons with no crash are zones too.</summary>
    public static SortedDictionary<string, Place?> Places(Crash[] crashes, SortedDictionary<string, Geometry> shapes, bool fromPolygons)
    {
        var (places, byZone) = (new SortedDictionary<string, Place?>(StringComparer.Ordinal), crashes.Where(crash => crash.Zone is not null).ToLookup(crash => crash.Zone ?? "", crash => crash.Place));
        foreach (var name in byZone.Select(zone => zone.Key).Union(fromPolygons ? shapes.Keys : []))
        {
            double Middle(Func<Place, double> axis) => byZone[name].OfType<Place>().Select(axis).Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : 0;
            places[name] = shapes.TryGetValue(name, out var shape) ? new Place(shape.Centroid.X, shape.Centroid.Y) : byZone[name].Any(place => place is not null) ? new Place(Middle(place => place.Lon), Middle(place => place.Lat)) : null;
        }

        return places;
    }

    /// <summary>Of names that differ only in letter case, or in letters that an earlier conversion destroyed, the commonest whole one stands for all.</summary>
    private static void UnifySpellings(Crash[] crashes)
    {
        const char Destroyed = '\uFFFD';
        string[] names = [.. crashes.Select(crash => crash.Zone).OfType<string>().CountBy(zone => zone).OrderBy(zone => zone.Key.Contains(Destroyed)).ThenByDescending(zone => zone.Value).ThenBy(zone => zone.Key, StringComparer.Ordinal).Select(zone => zone.Key)];
        var commonest = names.DistinctBy(name => name.ToUpperInvariant()).ToDictionary(name => name, StringComparer.OrdinalIgnoreCase);
        var whole = names.ToDictionary(name => name, name => !name.Contains(Destroyed) || names.Length > Limits.Zones ? commonest[name]
            : names.First(other => other.Length == name.Length && name.Zip(other).All(letters => letters.First == letters.Second || (letters.First == Destroyed && !char.IsAscii(letters.Second)))));
        Array.ForEach(crashes, crash => crash.Zone = crash.Zone is null ? null : whole[crash.Zone]);
    }
}
