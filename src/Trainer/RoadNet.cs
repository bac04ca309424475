using RoadRisk.Models.Roads;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <param name="HasLongRun">It starts from each road's empirical Bayes rate, and sees the long-run features.</param>
/// <param name="IsConvolutional">A gated convolution over time and graph convolutions, in place of the GRU and attention.</param>
internal sealed record Architecture(string Name, Head Head, bool IsInflated = false, bool HasLongRun = false, bool IsConvolutional = false)
{
    public static readonly Architecture Gnn = new("gnn", Head.ZeroInflatedTweedie, IsInflated: true, HasLongRun: true), Paper = new("paper", Head.ZeroInflatedTweedie, IsInflated: true);

    /// <summary>The other networks of the paper's Table 4, all on the paper's inputs.</summary>
    public static readonly Architecture[] Comparisons =
    [
        new("stgcn", Head.Point, IsConvolutional: true), new("stgat", Head.Point), new("gaussian", Head.Gaussian), new("nb", Head.ZeroInflatedNegativeBinomial),
        new("zinb", Head.ZeroInflatedNegativeBinomial, IsInflated: true), new("tweedie", Head.ZeroInflatedTweedie),
    ];
}

/// <summary>The encoder of Gao et al.: a GRU over each road's recent scores, then two graph-attention layers, then the head.</summary>
internal sealed class RoadNet : nn.Module<RoadFeatures, Edges, Tensor[]>
{
    public const int Width = 42;

    /// <summary>A day's outputs mix this many of the road's, by weights from the day's calendar, so one set of weights serves any horizon.</summary>
    private const int Outputs = 4, DayPatterns = 3;

    private readonly Architecture model;
    private readonly GRU? recurrent;
    private readonly Conv1d? convolution;
    private readonly Linear embed, decode, dayPatterns, directRoad, directDay;
    private readonly GraphLayer near, far;

    public RoadNet(Architecture model)
        : base(nameof(RoadNet))
    {
        this.model = model;
        var (step, road) = (1 + RoadFeatures.CalendarWidth, RoadFeatures.AttributeWidth + (model.HasLongRun ? RoadFeatures.LongRunWidth : 0));
        (recurrent, convolution) = model.IsConvolutional ? ((GRU?)null, nn.Conv1d(step, 2 * Width, 3)) : (nn.GRU(step, Width, batchFirst: true), (Conv1d?)null);
        (near, far) = (new GraphLayer(Width, !model.IsConvolutional), new GraphLayer(Width, !model.IsConvolutional));
        (embed, decode, dayPatterns) = (nn.Linear(road, Width), Zeroed(Width, Outputs * DayPatterns), nn.Linear(RoadFeatures.CalendarWidth + 1, DayPatterns - 1));
        (directRoad, directDay) = (Zeroed(road, Outputs), Zeroed(RoadFeatures.CalendarWidth, Outputs));
        RegisterComponents();
    }

    /// <summary>The linear paths that go round the encoder. They carry most of what little signal there is, and can learn faster.</summary>
    public IEnumerable<Parameter> DirectParameters => directRoad.parameters().Concat(directDay.parameters());

    /// <summary>The head's parameters, each with a value per cell.</summary>
    public override Tensor[] forward(RoadFeatures input1, Edges input2)
    {
        var (features, edges, roads) = (input1, input2, input1.LogRates.Length);

        // The copy is aligned. MKL rounds differently by where an array happens to lie, which would make runs differ.
        Tensor Rows(float[] values, int width) => tensor(values, [values.Length / width, width], device: edges.From.device).clone();
        var (attributes, calendar) = (Rows(features.Attributes, RoadFeatures.AttributeWidth), Rows(features.Calendar, RoadFeatures.CalendarWidth));
        var road = model.HasLongRun ? cat([attributes, Rows(features.LongRun, RoadFeatures.LongRunWidth)], 1) : attributes;

        // The encoder runs once for each distinct history, which is a few hundred for tens of thousands of roads.
        var scores = Rows(features.Sequences, RoadFeatures.Window).unsqueeze(2);
        var steps = cat([scores, Rows(features.PastCalendar, RoadFeatures.CalendarWidth).expand(scores.shape[0], -1, -1)], 2);
        var recent = recurrent?.forward(steps).Item1.mean([1]) ?? nn.functional.glu(convolution?.forward(steps.transpose(1, 2)) ?? steps, 1).mean([2]);

        // A history counts by how it differs from the quiet one, so that the calendar of the window alone says nothing.
        var state = nn.functional.elu(embed.forward(road) + (RoadFeatures.Window / 4 * (recent - recent[0])).index_select(0, tensor(features.SequenceOf, device: road.device)), 1);
        state += near.forward(state, edges);
        state += far.forward(state, edges);

        var days = calendar.shape[0];
        var patterns = cat([ones(days, 1, device: road.device), dayPatterns.forward(cat([calendar, arange(days, device: road.device).unsqueeze(1) / 14f], 1)).tanh()], 1);
        var (deep, direct, daily) = (decode.forward(state).t().reshape(Outputs, DayPatterns, roads), directRoad.forward(road).t().contiguous(), directDay.forward(calendar).t());
        Tensor[] outputs = [.. Enumerable.Range(0, Outputs).Select(k => (patterns.mm(deep[k]) + direct[k] + daily[k].unsqueeze(1)).flatten())];
        var logRates = Rows(features.LogRates, roads);
        return Heads.Parameters(model, outputs, (model.HasLongRun ? logRates : logRates.exp().mean().log().expand(1, roads)).expand(days, roads).flatten(), features.MeanScore);
    }

    /// <summary>With these at zero, an untrained network forecasts its starting rate exactly.</summary>
    private static Linear Zeroed(int inputs, int outputs)
    {
        var layer = nn.Linear(inputs, outputs);
        foreach (var parameter in layer.parameters())
        {
            nn.init.zeros_(parameter);
        }

        return layer;
    }
}
