namespace RoadRisk.Models.Crashes;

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

    /// <summary>Where only two roads meet, one just carries on from the other.</summary>
    private const int FewestLegs = 3;

    /// <summary>A junction is named after at most this many of its streets, to keep its name short.</summary>
    private const int MostNames = 3;

    private const int NoSite = -1;

    private readonly Place[] nodes;
    private readonly int[] siteOfNode;
    private readonly int[] siteOfRoad;

    public RoadNetwork(Road[] roads, Place[] nodes)
    {
        Roads = roads;
        AtNode = RoadsAtEachNode(roads, nodes);
        this.nodes = nodes;
        siteOfNode = Array.ConvertAll(nodes, _ => NoSite);
        siteOfRoad = Array.ConvertAll(roads, _ => NoSite);

        var sites = new List<Site>();
        AddJunctions(sites);
        AddLinks(sites);
        Sites = [.. sites];
    }

    public Road[] Roads { get; }

    public Site[] Sites { get; }

    /// <summary>The roads that end at each node.</summary>
    public int[][] AtNode { get; }

    /// <summary>The roads that share an end with this one.</summary>
    public int[] Neighbours(int road)
    {
        var atEitherEnd = AtNode[Roads[road].From].Union(AtNode[Roads[road].To]);
        return [.. atEitherEnd.Where(other => other != road)];
    }

    /// <summary>The nearer junction at the road's ends if it is near enough, and otherwise the road's link.</summary>
    /// <param name="foot">A point on the road.</param>
    public int SiteAt(int road, Place foot)
    {
        var metresToStart = MetresToJunction(foot, Roads[road].From);
        var metresToEnd = MetresToJunction(foot, Roads[road].To);
        if (Math.Min(metresToStart, metresToEnd) > JunctionMetres)
        {
            return siteOfRoad[road];
        }

        var nearerNode = metresToStart <= metresToEnd ? Roads[road].From : Roads[road].To;
        return siteOfNode[nearerNode];
    }

    private static int[][] RoadsAtEachNode(Road[] roads, Place[] nodes)
    {
        var meeting = Array.ConvertAll(nodes, _ => new List<int>());
        foreach (var (index, road) in roads.Index())
        {
            meeting[road.From].Add(index);
            meeting[road.To].Add(index);
        }

        return Array.ConvertAll(meeting, list => list.ToArray());
    }

    /// <summary>Its id is its position, which survives edits elsewhere in the network.</summary>
    private static Site Junction(Place place, Road[] legs)
    {
        var names = legs.Select(road => road.Name).Where(name => name.Length > 0).Distinct();
        var busiestFirst = legs.OrderByDescending(road => road.Traffic)
            .ThenByDescending(road => road.SpeedLimit)
            .ThenBy(road => road.Class, StringComparer.Ordinal);
        return new Site(
            Id: $"J{place.Lat:F7}_{place.Lon:F7}",
            Name: string.Join(" / ", names.Order(StringComparer.Ordinal).Take(MostNames)),
            Legs: legs.Length,
            Metres: 0,
            Main: busiestFirst.First(),
            Place: place
        );
    }

    /// <summary>It takes the id of its longest road.</summary>
    private static Site Link(List<Road> chain)
    {
        var main = chain.OrderByDescending(road => road.Metres).ThenBy(road => road.Id, StringComparer.Ordinal).First();
        return new Site(main.Id, main.Name, Legs: 0, chain.Sum(road => road.Metres), main, main.Middle());
    }

    private double MetresToJunction(Place from, int node) =>
        siteOfNode[node] == NoSite ? double.PositiveInfinity : from.MetresTo(nodes[node]);

    private void AddJunctions(List<Site> sites)
    {
        for (var node = 0; node < nodes.Length; node++)
        {
            if (AtNode[node].Length >= FewestLegs)
            {
                var legs = Array.ConvertAll(AtNode[node], road => Roads[road]);
                siteOfNode[node] = sites.Count;
                sites.Add(Junction(nodes[node], legs));
            }
        }
    }

    private void AddLinks(List<Site> sites)
    {
        for (var road = 0; road < Roads.Length; road++)
        {
            if (siteOfRoad[road] == NoSite)
            {
                var chain = ClaimChain(road, site: sites.Count);
                sites.Add(Link(chain));
            }
        }
    }

    /// <summary>Follows a road both ways to the next junctions, and gives each road on the way to the site.</summary>
    private List<Road> ClaimChain(int first, int site)
    {
        var chain = new List<Road> { Roads[first] };
        siteOfRoad[first] = site;
        for (var i = 0; i < chain.Count; i++)
        {
            foreach (var next in Continuations(chain[i]))
            {
                if (siteOfRoad[next] == NoSite)
                {
                    siteOfRoad[next] = site;
                    chain.Add(Roads[next]);
                }
            }
        }

        return chain;
    }

    /// <summary>The roads at those of its ends where just two meet, including the road itself.</summary>
    private IEnumerable<int> Continuations(Road road)
    {
        int[] ends = [road.From, road.To];
        return ends.Where(node => AtNode[node].Length == 2).SelectMany(node => AtNode[node]);
    }
}
