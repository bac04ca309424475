using System.Diagnostics;
using RoadRisk.Models.Roads;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>
/// The encoder of Gao et al.: a GRU over each road's recent scores, then two graph-attention layers, then the head.
/// </summary>
internal sealed class RoadNet : nn.Module<RoadFeatures, Edges, Tensor[]>
{
    /// <summary>Of each road's state, as in the paper.</summary>
    public const int Width = 42;

    /// <summary>One for each parameter of the zero-inflated Tweedie. The other heads use fewer.</summary>
    private const int Outputs = 4;

    /// <summary>
    /// A day's outputs mix this many of the road's, by weights from the day's calendar, so one set of weights serves
    /// any horizon. The first always has a weight of 1.
    /// </summary>
    private const int DayPatterns = 3;

    /// <summary>The days that the convolution over time spans.</summary>
    private const int KernelDays = 3;

    /// <summary>Gives one day's crash back some of the weight that a mean over the whole window takes away.</summary>
    private const int HistoryGain = RoadFeatures.Window / 4;

    /// <summary>The days ahead are counted in fortnights, so that they run from 0 to 1 by default.</summary>
    private const float DaysAheadUnit = 14;

    private readonly Architecture model;

    // The names and the order of these fields are the format of saved weights and checkpoints.
    private readonly GRU? recurrent;
    private readonly Conv1d? convolution;
    private readonly Linear embed;
    private readonly Linear decode;
    private readonly Linear dayPatterns;
    private readonly Linear directRoad;
    private readonly Linear directDay;
    private readonly GraphLayer near;
    private readonly GraphLayer far;

    public RoadNet(Architecture model)
        : base(nameof(RoadNet))
    {
        this.model = model;
        var stepWidth = 1 + RoadFeatures.CalendarWidth;
        var roadWidth = RoadFeatures.AttributeWidth + (model.HasLongRun ? RoadFeatures.LongRunWidth : 0);

        // Each layer draws its initial weights as it is made, so a seed's results depend on this order.
        if (model.IsConvolutional)
        {
            convolution = nn.Conv1d(stepWidth, 2 * Width, KernelDays);
        }
        else
        {
            recurrent = nn.GRU(stepWidth, Width, batchFirst: true);
        }

        near = new GraphLayer(Width, hasAttention: !model.IsConvolutional);
        far = new GraphLayer(Width, hasAttention: !model.IsConvolutional);
        embed = nn.Linear(roadWidth, Width);
        decode = Zeroed(Width, Outputs * DayPatterns);
        dayPatterns = nn.Linear(RoadFeatures.CalendarWidth + 1, DayPatterns - 1);
        directRoad = Zeroed(roadWidth, Outputs);
        directDay = Zeroed(RoadFeatures.CalendarWidth, Outputs);
        RegisterComponents();
    }

    /// <summary>
    /// The linear paths that go round the encoder. They carry most of what little signal there is, and can learn
    /// faster.
    /// </summary>
    public IEnumerable<Parameter> DirectParameters => directRoad.parameters().Concat(directDay.parameters());

    /// <summary>The head's parameters, each with a value per cell.</summary>
    public override Tensor[] forward(RoadFeatures input1, Edges input2)
    {
        // TorchSharp fixes the names of the parameters.
        var features = input1;
        var edges = input2;

        var device = edges.From.device;
        var roadInputs = RoadInputs(features, device);
        var calendar = Rows(features.Calendar, RoadFeatures.CalendarWidth, device);

        var state = Encode(features, roadInputs, edges);
        var outputs = Decode(state, roadInputs, calendar);
        var logRates = StartingLogRates(features, days: calendar.shape[0], device);
        return Heads.Parameters(model, outputs, logRates, features.MeanScore);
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

    /// <summary>
    /// An aligned copy. MKL rounds differently by where an array happens to lie, which would make runs differ.
    /// </summary>
    private static Tensor Rows(float[] values, int width, Device device) =>
        tensor(values, [values.Length / width, width], device: device).clone();

    private Tensor RoadInputs(RoadFeatures features, Device device)
    {
        var attributes = Rows(features.Attributes, RoadFeatures.AttributeWidth, device);
        if (!model.HasLongRun)
        {
            return attributes;
        }

        var longRun = Rows(features.LongRun, RoadFeatures.LongRunWidth, device);
        return cat([attributes, longRun], dim: 1);
    }

    /// <summary>Each road's state, from its inputs and recent scores, and those of the roads around it.</summary>
    private Tensor Encode(RoadFeatures features, Tensor roadInputs, Edges edges)
    {
        // Time is read once for each distinct history, which is a few hundred for tens of thousands of roads.
        var device = roadInputs.device;
        var scores = Rows(features.Sequences, RoadFeatures.Window, device).unsqueeze(2);
        var pastCalendar = Rows(features.PastCalendar, RoadFeatures.CalendarWidth, device);
        var steps = cat([scores, pastCalendar.expand(scores.shape[0], -1, -1)], dim: 2);
        var histories = SummariseOverTime(steps);
        var embedded = embed.forward(roadInputs);

        // A history counts by how it differs from the quiet one, so that the calendar of the window alone says nothing.
        var departures = HistoryGain * (histories - histories[0]);
        var departureOfRoad = departures.index_select(0, tensor(features.SequenceOf, device: device));

        var state = nn.functional.elu(embedded + departureOfRoad, alpha: 1);
        state += near.forward(state, edges);
        state += far.forward(state, edges);
        return state;
    }

    /// <summary>From histories × days × inputs to histories × <see cref="Width"/>.</summary>
    private Tensor SummariseOverTime(Tensor steps)
    {
        if (recurrent is not null)
        {
            var (eachDay, _) = recurrent.forward(steps);
            return eachDay.mean([1]);
        }

        if (convolution is not null)
        {
            var valuesAndGates = convolution.forward(steps.transpose(1, 2));
            return nn.functional.glu(valuesAndGates, dim: 1).mean([2]);
        }

        throw new UnreachableException("Every network has a GRU or a convolution.");
    }

    /// <summary>The outputs, each with a value per cell: the encoder's part, plus the road's and the day's.</summary>
    private Tensor[] Decode(Tensor state, Tensor roadInputs, Tensor calendar)
    {
        var roads = state.shape[0];
        var patternWeights = PatternWeights(calendar);
        var patterns = decode.forward(state).t().reshape(Outputs, DayPatterns, roads);
        var ofRoad = directRoad.forward(roadInputs).t().contiguous();
        var ofDay = directDay.forward(calendar).t();

        var outputs = new Tensor[Outputs];
        for (var output = 0; output < Outputs; output++)
        {
            var daysByRoads = patternWeights.mm(patterns[output]) + ofRoad[output] + ofDay[output].unsqueeze(1);
            outputs[output] = daysByRoads.flatten();
        }

        return outputs;
    }

    /// <summary>For each day ahead, the weight of each of a road's patterns.</summary>
    private Tensor PatternWeights(Tensor calendar)
    {
        var days = calendar.shape[0];
        var daysAhead = arange(days, device: calendar.device).unsqueeze(1) / DaysAheadUnit;
        var learnt = dayPatterns.forward(cat([calendar, daysAhead], dim: 1)).tanh();
        return cat([ones(days, 1, device: calendar.device), learnt], dim: 1);
    }

    /// <summary>For each cell: its road's empirical Bayes rate for gnn, and otherwise the mean of all roads.</summary>
    private Tensor StartingLogRates(RoadFeatures features, long days, Device device)
    {
        var roads = features.LogRates.Length;
        var logRates = Rows(features.LogRates, roads, device);
        if (!model.HasLongRun)
        {
            logRates = logRates.exp().mean().log().expand(1, roads);
        }

        return logRates.expand(days, roads).flatten();
    }
}
