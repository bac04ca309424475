using System.Runtime.InteropServices;
using System.Runtime.Loader;
using RoadRisk.Models.Roads;
using RoadRisk.Models.Scoring;
using static TorchSharp.torch;

namespace RoadRisk.Trainer.Tests;

public class NetworkTests
{
    private const int Roads = 6;
    private const int LastDay = 239;
    private const int Horizon = 14;

    private static readonly double[] Observed = [0, 1, 0, 3, 7, 0];

    /// <summary>A ring of five roads, and one that touches none.</summary>
    private static readonly RoadGraph Ring = new(
        Metres: [50, 80, 120, 60, 200, 90],
        Class: ["a", "a", "b", "b", "a", "b"],
        Street: [0, 0, 1, 1, -1, -1],
        SpeedLimit: new double[Roads],
        Traffic: new double[Roads],
        Neighbours:
        [
            [1, 4],
            [0, 2],
            [1, 3],
            [2, 4],
            [3, 0],
            [],
        ]
    );

    /// <summary>The tests borrow the trainer's libtorch, to save a second copy.</summary>
    static NetworkTests()
    {
        var home = AppContext.BaseDirectory.Replace(Path.Combine("tests", "Trainer"), Path.Combine("src", "Trainer"));
        TorchLoader.Prepare(home);
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) => LoadFrom(home, name);
    }

    public static TheoryData<string> Models => [.. Architecture.All.Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Models))]
    public void The_gradient_of_the_loss_matches_finite_differences(string name)
    {
        using var scope = NewDisposeScope();
        var model = Architecture.All.Single(one => one.Name == name);
        manual_seed(1);
        var outputs = randn(4, Observed.Length, float64) / 2;

        Tensor Loss(Tensor at)
        {
            var parameters = Heads.Parameters(model, at.unbind(), logRate: tensor(-1.0), meanScore: 1.3);
            return Heads.Loss(model.Head, parameters, tensor(Observed));
        }

        AssertGradient(outputs, Loss);
    }

    [Fact]
    public void The_losses_are_the_negative_logs_of_the_distributions_that_are_published()
    {
        const double ExtraZeros = 0.3;
        const double Mean = 0.8;
        const double Dispersion = 1.7;
        const double Power = 1.3;
        const double Size = 0.6;

        // Both sides are in double precision, so only rounding parts them.
        const double Tolerance = 1e-10;

        using var scope = NewDisposeScope();
        var tweedie = Tweedie.FromMeanDispersionAndPower(Mean, Dispersion, Power);
        static double NegativeBinomial(double score) =>
            Math.Exp(CountDistribution.LogProbability((int)score, Mean, Size));

        var tweedieLoss = LossInEveryCell(Head.ZeroInflatedTweedie, ExtraZeros, Mean, Dispersion, Power);
        var negativeBinomialLoss = LossInEveryCell(Head.ZeroInflatedNegativeBinomial, ExtraZeros, Mean, Size);

        Assert.Equal(InflatedLoss(ExtraZeros, tweedie.Density), tweedieLoss, Tolerance);
        Assert.Equal(InflatedLoss(ExtraZeros, NegativeBinomial), negativeBinomialLoss, Tolerance);
    }

    [Fact]
    public void Attention_over_the_edge_list_equals_a_masked_softmax_over_the_whole_matrix()
    {
        const int AttentionHeads = 3;
        const int HeadWidth = 2;
        const int Width = AttentionHeads * HeadWidth;
        const double SinglePrecisionRounding = 1e-6;

        using var scope = NewDisposeScope();
        manual_seed(2);
        var layer = new GraphLayer(Width, hasAttention: true);
        var input = randn(Roads, Width);
        var weights = layer.state_dict();
        var values = input.mm(weights["project.weight"].t()) + weights["project.bias"];
        var scores = values.mm(weights["attend.weight"].t());

        Tensor DenseAttention(int head)
        {
            var ofSource = scores.select(1, head).unsqueeze(0);
            var ofTarget = scores.select(1, AttentionHeads + head).unsqueeze(1);
            var ofPairs = nn.functional.leaky_relu(ofSource + ofTarget, negative_slope: 0.2);
            var attention = ofPairs.masked_fill(PairsWithNoEdge(), float.NegativeInfinity).softmax(1);
            return attention.mm(values.narrow(1, HeadWidth * head, HeadWidth));
        }

        var dense = cat([.. Enumerable.Range(0, AttentionHeads).Select(DenseAttention)], dim: 1);
        var expected = nn.functional.elu(dense, alpha: 1);

        var actual = layer.forward(input, Edges.Of(Ring, CPU));

        Assert.True(expected.allclose(actual, atol: SinglePrecisionRounding));
    }

    [Fact]
    public void The_whole_networks_gradient_matches_a_finite_difference_along_it()
    {
        const int Origin = 200;
        using var scope = NewDisposeScope();
        manual_seed(3);
        var net = new RoadNet(Architecture.Gnn);
        var edges = Edges.Of(Ring, CPU);
        var history = History();
        var features = RoadFeatures.At(Ring, history, Origin, Horizon, RoadFeatures.AttributesOf(Ring));
        var observed = history.Observed(Origin, Horizon, Roads);
        Tensor Loss() => Heads.Loss(Head.ZeroInflatedTweedie, net.forward(features, edges), tensor(observed));

        // Some layers start at zero, which would leave those before them with no gradient.
        foreach (var parameter in net.parameters())
        {
            Shift(parameter, randn_like(parameter) / 30);
        }

        Loss().backward();

        foreach (var (name, parameter) in net.named_parameters().Where(entry => entry.name.Contains("weight")))
        {
            var gradient = parameter.grad ?? zeros_like(parameter);
            var slope = gradient.norm().item<float>();
            var measured = SlopeAlong(gradient / gradient.norm(), parameter, Loss);

            // Single precision limits the agreement to about a percent.
            var tolerance = 0.02 * slope + 0.002;
            Assert.True(slope > 0 && Math.Abs(measured - slope) < tolerance, $"{name}: {slope} against {measured}");
        }
    }

    [Fact]
    public void A_checkpoint_carries_training_on_exactly()
    {
        var job = new RoadJob(
            Ring,
            History(),
            RoadMethod.Gnn,
            Origins: [LastDay],
            Horizon,
            Seed: 1,
            Epochs: 3,
            Compare: false,
            HasWeights: false
        );
        using var first = new Learner(Architecture.Gnn, job, CPU);
        var training = new Training(first, job, "gnn");
        var saved = training.Epoch(training.Start());
        using var second = new Learner(Architecture.Gnn, job, CPU);
        second.Weights = saved.Weights;
        second.OptimiserState = saved.Optimiser;

        var uninterrupted = training.Epoch(saved);
        var resumed = new Training(second, job, "gnn").Epoch(saved);

        Assert.Equal(uninterrupted.Weights, resumed.Weights);
    }

    private static nint LoadFrom(string home, string library)
    {
        var runtimes = Path.Combine(home, "runtimes");
        foreach (var file in Directory.EnumerateFiles(runtimes, $"*{library}.*", SearchOption.AllDirectories))
        {
            if (NativeLibrary.TryLoad(file, out var handle))
            {
                return handle;
            }
        }

        return 0;
    }

    /// <summary>A crash on three days a week, scattered over the ring. A few are serious.</summary>
    private static RoadHistory History()
    {
        int[] days = [.. Enumerable.Range(0, LastDay + 1).Where(day => day * day % 7 < 2)];
        return new RoadHistory(
            First: new DateOnly(2024, 1, 1),
            LastDay: LastDay,
            Days: days,
            Roads: Array.ConvertAll(days, day => day % 11 % 5),
            Scores: Array.ConvertAll(days, day => day % 9 == 0 ? 2f : 1),
            Rain: [],
            Frost: []
        );
    }

    /// <summary>Targets by sources, true where a road does not attend to the other.</summary>
    private static Tensor PairsWithNoEdge()
    {
        var isApart = new bool[Roads * Roads];
        for (var target = 0; target < Roads; target++)
        {
            for (var source = 0; source < Roads; source++)
            {
                isApart[target * Roads + source] = source != target && !Ring.Neighbours[target].Contains(source);
            }
        }

        return tensor(isApart, [Roads, Roads]);
    }

    /// <summary>The trainer's loss of the observed scores, when every cell has the same parameters.</summary>
    private static double LossInEveryCell(Head head, params double[] parameters)
    {
        var perCell = Array.ConvertAll(parameters, value => full(Observed.Length, value, float64));
        return Heads.Loss(head, perCell, tensor(Observed)).item<double>();
    }

    /// <summary>The same loss from its definition.</summary>
    private static double InflatedLoss(double extraZeros, Func<double, double> density)
    {
        double Inflated(double score) => (score == 0 ? extraZeros : 0) + (1 - extraZeros) * density(score);

        return -Observed.Sum(score => Math.Log(Inflated(score)));
    }

    private static void Shift(Tensor parameter, Tensor by)
    {
        using var untracked = no_grad();
        parameter.add_(by);
    }

    /// <summary>By a central difference along a direction of length 1. It leaves the parameter where it was.</summary>
    private static float SlopeAlong(Tensor direction, Tensor parameter, Func<Tensor> loss)
    {
        const int StepsPerUnit = 100;
        var step = direction / StepsPerUnit;

        Shift(parameter, step);
        var above = loss().item<float>();
        Shift(parameter, -2 * step);
        var below = loss().item<float>();
        Shift(parameter, step);

        return (above - below) * (StepsPerUnit / 2);
    }

    private static void AssertGradient(Tensor point, Func<Tensor, Tensor> loss)
    {
        const double Step = 1e-6;

        // The difference divides the loss's rounding error by the step.
        const double Tolerance = 1e-5;

        point.requires_grad_();
        var exact = autograd.grad([loss(point)], [point])[0].flatten();
        for (var i = 0; i < point.numel(); i++)
        {
            var isShifted = arange(point.numel()) == i;
            var shift = Step * isShifted.to_type(float64).reshape(point.shape);
            var rise = loss(point + shift) - loss(point - shift);
            Assert.Equal(rise.item<double>() / (2 * Step), exact[i].item<double>(), Tolerance);
        }
    }
}
