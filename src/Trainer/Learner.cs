using RoadRisk.Models.Inference;
using RoadRisk.Models.Roads;
using TorchSharp;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace RoadRisk.Trainer;

/// <summary>One network with its optimiser. Nothing here awaits, since a dispose scope belongs to its thread.</summary>
internal sealed class Learner : IDisposable
{
    /// <summary>A fifth of the paper's 0.01, which a replication found to diverge.</summary>
    private const double EncoderRate = 0.002;

    /// <summary>The paths that go round the encoder are a plain regression, which can learn faster.</summary>
    private const double DirectRate = 0.03;

    /// <summary>Pulls the encoder towards adding nothing, since crashes are too few to settle its weights.</summary>
    private const double EncoderWeightDecay = 0.02;

    /// <summary>The direct paths carry most of the signal, so they are pulled less.</summary>
    private const double DirectWeightDecay = EncoderWeightDecay / 10;

    /// <summary>A longer gradient is scaled down to this, so that one odd stretch of days cannot dominate.</summary>
    private const double LargestGradientNorm = 2;

    private readonly Architecture model;
    private readonly RoadJob job;
    private readonly Edges edges;
    private readonly float[] attributes;
    private readonly RoadNet net;
    private readonly Adam optimiser;

    public Learner(Architecture model, RoadJob job, Device device)
    {
        this.model = model;
        this.job = job;
        edges = Edges.Of(job.Graph, device);
        attributes = RoadFeatures.AttributesOf(job.Graph);

        // The initial weights come from libtorch's own generator.
        var random = new RandomStream(job.Seed, model.Name, chain: 0);
        manual_seed((long)(random.Uniform() * int.MaxValue));
        net = new RoadNet(model).to(device);
        optimiser = OptimiserOf(net);
    }

    public byte[] Weights
    {
        get => Save(writer => net.save(writer));
        set => net.load(ReaderOf(value));
    }

    public byte[] OptimiserState
    {
        get => Save(optimiser.save_state_dict);
        set => optimiser.load_state_dict(ReaderOf(value));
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

        var features = Features(origin);
        var observed = job.History.Observed(origin, job.Horizon, job.Graph.Count());
        var parameters = net.forward(features, edges);
        var loss = Heads.Loss(model.Head, parameters, tensor(observed, device: edges.From.device));

        optimiser.zero_grad();
        var scaledLoss = loss / LossScale(features, cells: observed.Length);
        scaledLoss.backward();
        var gradientNorm = nn.utils.clip_grad_norm_(net.parameters(), LargestGradientNorm);
        if (double.IsFinite(gradientNorm))
        {
            optimiser.step();
        }

        return loss.item<float>() / observed.Length;
    }

    public RoadForecast Forecast(int origin)
    {
        using var scope = NewDisposeScope();
        using var inference = no_grad();
        var parameters = net.forward(Features(origin), edges);
        return new RoadForecast(model.Head, job.Graph.Count(), Array.ConvertAll(parameters, ValuesOf));
    }

    public void Dispose()
    {
        optimiser.Dispose();
        net.Dispose();
        edges.From.Dispose();
        edges.To.Dispose();
    }

    /// <summary>It has a group for the encoder, and then one for the direct paths.</summary>
    private static Adam OptimiserOf(RoadNet net)
    {
        var directHandles = net.DirectParameters.Select(parameter => parameter.Handle).ToHashSet();
        var encoderParameters = net.parameters().Where(parameter => !directHandles.Contains(parameter.Handle));
        var encoder = new Adam.ParamGroup(encoderParameters, lr: EncoderRate, weight_decay: EncoderWeightDecay);
        var direct = new Adam.ParamGroup(net.DirectParameters, lr: DirectRate, weight_decay: DirectWeightDecay);
        return optim.Adam([encoder, direct]);
    }

    private static byte[] Save(Action<BinaryWriter> write)
    {
        using var scope = NewDisposeScope();
        var bytes = new MemoryStream();
        write(new BinaryWriter(bytes));
        return bytes.ToArray();
    }

    private static BinaryReader ReaderOf(byte[] bytes) => new(new MemoryStream(bytes));

    private static float[] ValuesOf(Tensor parameter) => parameter.cpu().contiguous().data<float>().ToArray();

    /// <summary>
    /// What the loss is divided by, so that the gradient's size does not depend on the size of the town or on how quiet
    /// it is.
    /// </summary>
    private double LossScale(RoadFeatures features, int cells)
    {
        var expectedCrashes = job.Horizon * features.LogRates.Sum(logRate => Math.Exp(logRate));
        return model.Head switch
        {
            Head.Gaussian => cells,
            Head.Point => expectedCrashes * expectedCrashes / cells,
            _ => expectedCrashes,
        };
    }

    private RoadFeatures Features(int origin) =>
        RoadFeatures.At(job.Graph, job.History, origin, job.Horizon, attributes);
}
