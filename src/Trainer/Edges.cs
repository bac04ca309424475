using RoadRisk.Models.Roads;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>The road graph as a list of edges, with one from each road to itself.</summary>
internal sealed record Edges(Tensor From, Tensor To)
{
    public static Edges Of(RoadGraph graph, Device device)
    {
        var from = new List<long>();
        var to = new List<long>();
        foreach (var (road, neighbours) in graph.Neighbours.Index())
        {
            foreach (var source in neighbours.Append(road))
            {
                from.Add(source);
                to.Add(road);
            }
        }

        return new Edges(tensor(from.ToArray(), device: device), tensor(to.ToArray(), device: device));
    }
}
