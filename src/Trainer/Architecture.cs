using RoadRisk.Models.Roads;

namespace RoadRisk.Trainer;

/// <summary>One of the networks that can be trained.</summary>
/// <param name="IsInflated">It learns a chance of extra zeros, π. Otherwise that is zero.</param>
/// <param name="HasLongRun">It starts from each road's empirical Bayes rate, and sees the long-run features.</param>
/// <param name="IsConvolutional">
/// A gated convolution over time and graph convolutions, in place of the GRU and attention.
/// </param>
internal sealed record Architecture(
    string Name,
    Head Head,
    bool IsInflated = false,
    bool HasLongRun = false,
    bool IsConvolutional = false
)
{
    public static readonly Architecture Gnn = new("gnn", Head.ZeroInflatedTweedie, IsInflated: true, HasLongRun: true);

    public static readonly Architecture Paper = new("paper", Head.ZeroInflatedTweedie, IsInflated: true);

    /// <summary>Those two, and then the other networks of the paper's Table 4, which have the paper's inputs.</summary>
    public static readonly Architecture[] All =
    [
        Gnn,
        Paper,
        new("stgcn", Head.Point, IsConvolutional: true),
        new("stgat", Head.Point),
        new("gaussian", Head.Gaussian),
        new("nb", Head.ZeroInflatedNegativeBinomial),
        new("zinb", Head.ZeroInflatedNegativeBinomial, IsInflated: true),
        new("tweedie", Head.ZeroInflatedTweedie),
    ];
}
