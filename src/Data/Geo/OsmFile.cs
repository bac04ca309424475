using NetTopologySuite.Geometries;
using RoadRisk.Models;

namespace RoadRisk.Data.Geo;

/// <param name="Tags">Only those that are kept as attributes, or that say whether it is a road.</param>
internal sealed record OsmWay(long Id, long[] Nodes, Dictionary<string, string> Tags);

internal readonly record struct OsmNode(long Id, double Lon, double Lat);

/// <summary>Reads the highways of an OpenStreetMap extract, whether .osm or .osm.pbf, as a layer of lines.</summary>
internal static class OsmFile
{
    /// <summary>Sixteen for each of the most roads that a network may have.</summary>
    private const long MaxPoints = 16L * Limits.Roads;

    private const string Highway = "highway";

    private static readonly string[] Attributes =
    [
        Highway,
        "name",
        "ref",
        "alt_name",
        "maxspeed",
        "lanes",
        "oneway",
        "layer",
        "bridge",
        "tunnel",
    ];

    /// <summary>Values of the highway tag for what is not, or not now, a way to travel on.</summary>
    private static readonly string[] NoRoads =
    [
        "construction",
        "proposed",
        "planned",
        "abandoned",
        "disused",
        "razed",
        "no",
        "rest_area",
        "services",
        "bus_stop",
    ];

    public static bool IsKept(string tag) => tag == "area" || Attributes.Contains(tag);

    /// <summary>Reads the ways first, so that only the nodes of highways need to be kept.</summary>
    public static void Read(
        IEnumerable<OsmWay> ways,
        IEnumerable<OsmNode> nodes,
        LayerBuilder layer,
        ICollection<string> warnings
    )
    {
        if (layer.Request.Dimension != Dimension.Curve)
        {
            throw new InputException(
                $"{layer.File} is an OpenStreetMap extract, of which only the roads are read. Give it as --network."
            );
        }

        var highways = Highways(ways, layer, warnings);
        var places = PlacesOf(highways, nodes);
        if (places.Count == 0)
        {
            throw new InputException($"{layer.File} has no highways with their nodes. Export both ways and nodes.");
        }

        foreach (var way in highways)
        {
            var tags = Attributes.Select(tag => (tag, (object?)way.Tags.GetValueOrDefault(tag)));
            layer.Add(Shape(way, places), tags.Prepend(("osm_id", way.Id)));
        }

        var clipped = highways.Count(way => !way.Nodes.All(places.ContainsKey));
        if (clipped > 0)
        {
            warnings.Add(
                $"{layer.File} lacks some nodes of {Words.Count(clipped, "way")}, as at the edge of an extract. "
                    + "Those stretches are left out."
            );
        }

        layer.SetCrs(() => Crs.Wgs84);
    }

    private static List<OsmWay> Highways(IEnumerable<OsmWay> ways, LayerBuilder layer, ICollection<string> warnings)
    {
        var highways = new List<OsmWay>();
        var points = 0L;
        var others = 0;
        foreach (var way in ways.Where(way => way.Tags.ContainsKey(Highway)))
        {
            if (NoRoads.Contains(way.Tags[Highway]) || way.Tags.GetValueOrDefault("area") == "yes")
            {
                others++;
                continue;
            }

            highways.Add(way);
            layer.CheckCount(highways.Count);
            points += way.Nodes.Length;
            if (points > MaxPoints)
            {
                throw new InputException(
                    $"{layer.File} is over the limit of {MaxPoints:N0} points on highways. Clip it to the region."
                );
            }
        }

        if (others > 0)
        {
            warnings.Add($"{layer.File}: left out {Words.Count(others, "highway")} mapped as areas, or not in use.");
        }

        return highways;
    }

    private static Dictionary<long, Coordinate> PlacesOf(List<OsmWay> highways, IEnumerable<OsmNode> nodes)
    {
        var wanted = highways.SelectMany(way => way.Nodes).ToHashSet();
        var places = new Dictionary<long, Coordinate>();
        foreach (var node in nodes.Where(node => wanted.Contains(node.Id)))
        {
            places[node.Id] = new Coordinate(node.Lon, node.Lat);
        }

        return places;
    }

    /// <summary>A line for each stretch whose nodes are there, so that no chord is drawn across a gap.</summary>
    private static MultiLineString Shape(OsmWay way, Dictionary<long, Coordinate> places)
    {
        List<List<Coordinate>> stretches =
        [
            [],
        ];
        foreach (var node in way.Nodes)
        {
            if (places.TryGetValue(node, out var place))
            {
                stretches[^1].Add(place);
            }
            else
            {
                stretches.Add([]);
            }
        }

        var lines = stretches.Where(points => points.Count > 1).Select(points => new LineString([.. points]));
        return new MultiLineString([.. lines]);
    }
}
