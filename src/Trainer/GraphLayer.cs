using RoadRisk.Models.Roads;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>The road graph as a list of edges, with one from each road to itself.</summary>
internal sealed record Edges(Tensor From, Tensor To)
{
    public static Edges Of(RoadGraph graph, Device device) => new(
        tensor(graph.Neighbours.SelectMany((others, road) => others.Append(road)).Select(road => (long)road).ToArray(), device: device),
        tensor(graph.Neighbours.SelectMany((others, road) => Enumerable.Repeat((long)road, others.Length + 1)).ToArray(), device: device));
}

/// <summary>Graph attention (Veličković et al. 2018) over the edge list, or with no attention, a plain graph convolution.</summary>
internal sealed class GraphLayer : nn.Module<Tensor, Edges, Tensor>
{
    private const int Heads = 3;

    private readonly Linear project;
    private readonly Linear? attend;

    public GraphLayer(int width, bool hasAttention)
        : base(nameof(GraphLayer))
    {
        project = nn.Linear(width, width);
        attend = hasAttention ? nn.Linear(width, 2 * Heads, hasBias: false) : null;
        RegisterComponents();
    }

    public override Tensor forward(Tensor input1, Edges input2)
    {
        var (roads, edges, values) = (input1.shape[0], input2, project.forward(input1));
        var scores = attend?.forward(values).chunk(2, dim: 1);

        // Bounding the scores keeps the softmax from overflowing without a maximum over each road's edges.
        var weights = scores is null ? ones(edges.From.shape[0], Heads, device: values.device)
            : nn.functional.leaky_relu(scores[0].index_select(0, edges.From) + scores[1].index_select(0, edges.To), 0.2).clamp(-15, 15).exp();
        var totals = zeros(roads, Heads, device: values.device).index_add(0, edges.To, weights, 1);
        var messages = values.index_select(0, edges.From).view(-1, Heads, values.shape[1] / Heads) * weights.unsqueeze(2);
        var sums = zeros_like(values).index_add(0, edges.To, messages.flatten(1), 1);
        return nn.functional.elu((sums.view(roads, Heads, -1) / totals.unsqueeze(2)).flatten(1), 1);
    }
}
