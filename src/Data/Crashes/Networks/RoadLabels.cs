using System.Runtime.CompilerServices;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>
/// The names, numbers and classes of a network's roads, ready to be compared with what a record says.
/// </summary>
internal sealed class RoadLabels
{
    /// <summary>Every file of crashes asks about the same network.</summary>
    private static readonly ConditionalWeakTable<RoadNetwork, RoadLabels> Known = [];

    private readonly RoadNetwork network;
    private readonly RoadName[][] names;
    private readonly string[] classes;
    private readonly HashSet<string> cores;
    private readonly HashSet<string> distinctClasses;

    private RoadLabels(RoadNetwork network)
    {
        this.network = network;
        var roads = network.Roads;
        var parsed = roads.SelectMany(Spellings).Distinct().ToDictionary(text => text, RoadName.AllIn);
        var keys = roads.Select(road => road.Class).Distinct().ToDictionary(text => text, RoadClasses.Key);

        names = Array.ConvertAll(roads, road => Spellings(road).SelectMany(text => parsed[text]).ToArray());
        classes = Array.ConvertAll(roads, road => keys[road.Class]);
        cores = [.. parsed.Values.SelectMany(all => all).Select(name => name.Core)];
        distinctClasses = [.. keys.Values.Where(key => key.Length > 0)];
    }

    /// <summary>Made only if some column has to be tried against the crashes' positions.</summary>
    public Snapper Snapper => field ??= new Snapper(network);

    public static RoadLabels Of(RoadNetwork network) => Known.GetValue(network, roads => new RoadLabels(roads));

    public bool HasName(RoadName[] recorded) => Array.Exists(recorded, name => cores.Contains(name.Core));

    public bool HasClass(string key) => distinctClasses.Contains(key);

    public bool IsCalled(int road, RoadName[] recorded)
    {
        foreach (var own in names[road])
        {
            foreach (var name in recorded)
            {
                if (own.Agrees(name))
                {
                    return true;
                }
            }
        }

        return false;
    }

    public bool IsOfClass(int road, string key) => RoadClasses.Agree(key, classes[road]);

    /// <summary>How well each road suits a hint, from 0, and the most that any could.</summary>
    public (Func<int, int> OfRoad, int Highest) Suitability(RoadHint hint)
    {
        var recorded = RoadName.AllIn(hint.Name);
        var key = RoadClasses.Key(hint.Class);
        var highest = Rank(HasName(recorded), key.Length > 0);
        return (road => Rank(IsCalled(road, recorded), IsOfClass(road, key)), highest);
    }

    /// <summary>The name counts for more than the class.</summary>
    private static int Rank(bool hasName, bool hasClass) => (hasName ? 2 : 0) + (hasClass ? 1 : 0);

    private static IEnumerable<string> Spellings(Road road) => road.OtherNames.Prepend(road.Name);
}
