using RoadRisk.Models.Inference;
using RoadRisk.Models.Roads;
using TorchSharp;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>One network with its optimiser. Nothing here awaits, since a dispose scope belongs to its thread.</summary>
internal sealed class Learner : IDisposable
{
    private const double EncoderRate = 0.002, DirectRate = 0.03, WeightDecay = 0.02;

    private readonly Architecture model;
    private readonly RoadJob job;
    private readonly RoadNet net;
    private readonly Adam optimiser;
    private readonly Edges edges;
    private readonly float[] attributes;

    public Learner(Architecture model, RoadJob job, Device device)
    {
        (this.model, this.job, edges, attributes) = (model, job, Edges.Of(job.Graph, device), RoadFeatures.AttributesOf(job.Graph));
        manual_seed((long)(new RandomStream(job.Seed, model.Name, 0).Uniform() * int.MaxValue));
        net = new RoadNet(model).to(device);
        var direct = net.DirectParameters.Select(parameter => parameter.Handle).ToHashSet();
        optimiser = optim.Adam(
        [
            new Adam.ParamGroup(net.parameters().Where(parameter => !direct.Contains(parameter.Handle)), lr: EncoderRate, weight_decay: WeightDecay),
            new Adam.ParamGroup(net.DirectParameters, lr: DirectRate, weight_decay: WeightDecay / 10),
        ]);
    }

    public byte[] Weights
    {
        get => Saved(writer => net.save(writer));
        set => Load(value, reader => net.load(reader));
    }

    public byte[] OptimiserState
    {
        get => Saved(optimiser.save_state_dict);
        set => Load(value, optimiser.load_state_dict);
    }

    /// <summary>One step of Adam on the days after an origin. Returns the loss per cell.</summary>
    /// <param name="pace">The share of the full learning rate.</param>
    public double Step(int origin, double pace)
    {
        using var scope = NewDisposeScope();
        foreach (var (group, rate) in optimiser.ParamGroups.Zip([EncoderRate, DirectRate]))
        {
            group.LearningRate = rate * pace;
        }

        var (features, observed) = (Features(origin), job.History.Observed(origin, job.Horizon, job.Graph.Count()));
        var loss = Heads.Loss(model.Head, net.forward(features, edges), tensor(observed, device: edges.From.device));

        // Per crash expected, so that the gradient's size does not depend on the size of the town or on how quiet it is.
        var expected = job.Horizon * features.LogRates.Sum(log => Math.Exp(log));
        optimiser.zero_grad();
        (loss / (model.Head == Head.Gaussian ? observed.Length : model.Head == Head.Point ? expected * expected / observed.Length : expected)).backward();
        if (double.IsFinite(nn.utils.clip_grad_norm_(net.parameters(), 2)))
        {
            optimiser.step();
        }

        return loss.item<float>() / observed.Length;
    }

    public RoadForecast Forecast(int origin)
    {
        using var scope = NewDisposeScope();
        using var inference = no_grad();
        return new RoadForecast(model.Head, job.Graph.Count(), Array.ConvertAll(net.forward(Features(origin), edges), parameter => parameter.cpu().contiguous().data<float>().ToArray()));
    }

    public void Dispose()
    {
        optimiser.Dispose();
        net.Dispose();
        edges.From.Dispose();
        edges.To.Dispose();
    }

    private static byte[] Saved(Action<BinaryWriter> save)
    {
        using var scope = NewDisposeScope();
        var bytes = new MemoryStream();
        save(new BinaryWriter(bytes));
        return bytes.ToArray();
    }

    private static void Load(byte[] bytes, Action<BinaryReader> load) => load(new BinaryReader(new MemoryStream(bytes)));

    private RoadFeatures Features(int origin) => RoadFeatures.At(job.Graph, job.History, origin, job.Horizon, attributes);
}
