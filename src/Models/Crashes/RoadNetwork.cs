namespace RoadRisk.Models.Crashes;

/// <summary>A stretch of road between two nodes, with no junction inside it.</summary>
/// <param name="Path">Longitude, latitude, longitude…</param>
/// <param name="Feature">Its row in the user's layer, from 0.</param>
internal sealed record Road(string Id, string Name, string Class, double? SpeedLimit, double? Traffic, double[] Path, int From, int To, int Feature)
{
    public double Metres { get; } = Enumerable.Range(1, Path.Length / 2 - 1).Sum(i => 1000 * new Place(Path[2 * i - 2], Path[2 * i - 1]).KmTo(new Place(Path[2 * i], Path[2 * i + 1])));

    public Place Middle() => Path.Length / 4 * 2 is var i && Path.Length % 4 == 0 ? new Place((Path[i - 2] + Path[i]) / 2, (Path[i - 1] + Path[i + 1]) / 2) : new Place(Path[i], Path[i + 1]);
}

/// <summary>A junction, or the link between two.</summary>
/// <param name="Legs">Zero for a link.</param>
/// <param name="Metres">Zero for a junction.</param>
/// <param name="Main">The road whose class, speed limit and traffic it takes.</param>
internal sealed record Site(string Id, string Name, int Legs, double Metres, Road Main, Place Place);

/// <summary>The road graph, and its division into sites.</summary>
internal sealed class RoadNetwork
{
    /// <summary>A crash this near to a junction is the junction's, as in British and German practice.</summary>
    public const double JunctionMetres = 20;

    private readonly Place[] nodes;
    private readonly int[] siteOfNode, siteOfRoad;

    public RoadNetwork(Road[] roads, Place[] nodes)
    {
        (Roads, this.nodes, siteOfNode, siteOfRoad) = (roads, nodes, [.. nodes.Select(_ => -1)], [.. roads.Select(_ => -1)]);
        var meeting = Array.ConvertAll(nodes, _ => new List<int>());
        foreach (var (index, road) in roads.Index())
        {
            meeting[road.From].Add(index);
            meeting[road.To].Add(index);
        }

        AtNode = Array.ConvertAll(meeting, list => list.ToArray());
        var sites = new List<Site>();
        for (var node = 0; node < nodes.Length; node++)
        {
            if (AtNode[node].Length > 2)
            {
                siteOfNode[node] = sites.Count;
                sites.Add(Junction(nodes[node], Array.ConvertAll(AtNode[node], road => roads[road])));
            }
        }

        for (var road = 0; road < roads.Length; road++)
        {
            if (siteOfRoad[road] < 0)
            {
                sites.Add(Link(road, sites.Count));
            }
        }

        Sites = [.. sites];
    }

    public Road[] Roads { get; }

    public Site[] Sites { get; }

    /// <summary>The roads that end at each node.</summary>
    public int[][] AtNode { get; }

    /// <summary>The roads that share an end with this one.</summary>
    public int[] Neighbours(int road) => [.. AtNode[Roads[road].From].Union(AtNode[Roads[road].To]).Where(other => other != road)];

    /// <param name="foot">A point on the road.</param>
    public int SiteAt(int road, Place foot)
    {
        double MetresTo(int node) => siteOfNode[node] < 0 ? double.PositiveInfinity : 1000 * foot.KmTo(nodes[node]);
        var (from, to) = (MetresTo(Roads[road].From), MetresTo(Roads[road].To));
        return Math.Min(from, to) > JunctionMetres ? siteOfRoad[road] : siteOfNode[from <= to ? Roads[road].From : Roads[road].To];
    }

    /// <summary>Its id is its position, which survives edits elsewhere in the network.</summary>
    private static Site Junction(Place place, Road[] legs) => new(
        $"J{place.Lat:F7}_{place.Lon:F7}",
        string.Join(" / ", legs.Select(road => road.Name).Where(name => name.Length > 0).Distinct().Order(StringComparer.Ordinal).Take(3)),
        legs.Length,
        0,
        legs.OrderByDescending(road => road.Traffic).ThenByDescending(road => road.SpeedLimit).ThenBy(road => road.Class, StringComparer.Ordinal).First(),
        place);

    /// <summary>Follows the road both ways to the next junctions. The link takes the id of its longest road.</summary>
    private Site Link(int first, int site)
    {
        var chain = new List<int> { first };
        siteOfRoad[first] = site;
        for (var i = 0; i < chain.Count; i++)
        {
            foreach (var next in ((int[])[Roads[chain[i]].From, Roads[chain[i]].To]).Where(node => AtNode[node].Length == 2).SelectMany(node => AtNode[node]).Where(road => siteOfRoad[road] < 0))
            {
                siteOfRoad[next] = site;
                chain.Add(next);
            }
        }

        var main = chain.Select(road => Roads[road]).OrderByDescending(road => road.Metres).ThenBy(road => road.Id, StringComparer.Ordinal).First();
        return new Site(main.Id, main.Name, 0, chain.Sum(road => Roads[road].Metres), main, main.Middle());
    }
}
