using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>
/// Graph attention (Veličković et al. 2018) over the edge list, or with no attention, a plain graph convolution.
/// </summary>
internal sealed class GraphLayer : nn.Module<Tensor, Edges, Tensor>
{
    /// <summary>As in Gao et al. Each head has its own weights over the edges, for its share of the width.</summary>
    private const int AttentionHeads = 3;

    /// <summary>Of the leaky ReLU, as in Veličković et al.</summary>
    private const double NegativeSlope = 0.2;

    /// <summary>Bounded scores keep the softmax from overflowing without a maximum over each road's edges.</summary>
    private const int LargestScore = 15;

    // The names and the order of these fields are the format of saved weights.
    private readonly Linear project;
    private readonly Linear? attend;

    public GraphLayer(int width, bool hasAttention)
        : base(nameof(GraphLayer))
    {
        project = nn.Linear(width, width);
        attend = hasAttention ? nn.Linear(width, 2 * AttentionHeads, hasBias: false) : null;
        RegisterComponents();
    }

    /// <param name="input1">Each road's state, as a row.</param>
    /// <param name="input2">The edges along which states are passed.</param>
    public override Tensor forward(Tensor input1, Edges input2)
    {
        var values = project.forward(input1);
        var weights = EdgeWeights(values, input2);
        return nn.functional.elu(AverageOverEdges(values, weights, input2), alpha: 1);
    }

    /// <summary>For each road and head, the weighted mean of the values that its edges bring.</summary>
    private static Tensor AverageOverEdges(Tensor values, Tensor weights, Edges edges)
    {
        var roads = values.shape[0];
        var headWidth = values.shape[1] / AttentionHeads;
        var totals = zeros(roads, AttentionHeads, device: values.device).index_add(0, edges.To, weights, alpha: 1);

        var sent = values.index_select(0, edges.From).view(-1, AttentionHeads, headWidth);
        var messages = sent * weights.unsqueeze(2);
        var sums = zeros_like(values).index_add(0, edges.To, messages.flatten(1), alpha: 1);

        var means = sums.view(roads, AttentionHeads, headWidth) / totals.unsqueeze(2);
        return means.flatten(1);
    }

    /// <summary>For each edge and head, the numerator of the softmax.</summary>
    private Tensor EdgeWeights(Tensor values, Edges edges)
    {
        if (attend is null)
        {
            return ones(edges.From.shape[0], AttentionHeads, device: values.device);
        }

        // Each road has one score as the source of an edge, and another as its target.
        var roadScores = attend.forward(values).chunk(2, dim: 1);
        var ofSource = roadScores[0].index_select(0, edges.From);
        var ofTarget = roadScores[1].index_select(0, edges.To);
        var scores = nn.functional.leaky_relu(ofSource + ofTarget, NegativeSlope);
        return scores.clamp(-LargestScore, LargestScore).exp();
    }
}
