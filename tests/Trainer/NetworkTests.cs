using System.Runtime.InteropServices;
using System.Runtime.Loader;
using RoadRisk.Models.Roads;
using RoadRisk.Models.Scoring;
using static TorchSharp.torch;

namespace RoadRisk.Trainer.Tests;

public class NetworkTests
{
    private static readonly double[] Observed = [0, 1, 0, 3, 7, 0];

    /// <summary>A ring of five roads, and one that touches none.</summary>
    private static readonly RoadGraph Ring = new(
        [50, 80, 120, 60, 200, 90], ["a", "a", "b", "b", "a", "b"], [0, 0, 1, 1, -1, -1], new double[6], new double[6], [[1, 4], [0, 2], [1, 3], [2, 4], [3, 0], []]);

    static NetworkTests()
    {
        var home = AppContext.BaseDirectory.Replace(Path.Combine("tests", "Trainer"), Path.Combine("src", "Trainer"));
        TorchLoader.Prepare(home);
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) =>
            Directory.EnumerateFiles(Path.Combine(home, "runtimes"), $"*{name}.*", SearchOption.AllDirectories).Select(file => NativeLibrary.TryLoad(file, out var handle) ? handle : 0).FirstOrDefault(handle => handle != 0);
    }

    public static TheoryData<string> Models => [.. All.Select(model => model.Name)];

    private static Architecture[] All => [Architecture.Gnn, Architecture.Paper, .. Architecture.Comparisons];

    [Theory]
    [MemberData(nameof(Models))]
    public void The_gradient_of_the_loss_matches_finite_differences(string name)
    {
        using var scope = NewDisposeScope();
        var model = All.Single(one => one.Name == name);
        manual_seed(1);
        AssertGradient(randn(4, Observed.Length, float64) / 2, outputs => Heads.Loss(model.Head, Heads.Parameters(model, outputs.unbind(), tensor(-1.0), 1.3), tensor(Observed)));
    }

    [Fact]
    public void The_losses_are_the_negative_logs_of_the_distributions_that_are_published()
    {
        using var scope = NewDisposeScope();
        const double Extra = 0.3, Mean = 0.8, Dispersion = 1.7, Power = 1.3, Size = 0.6;
        double Loss(Head head, params double[] parameters) => Heads.Loss(head, Array.ConvertAll(parameters, value => full(Observed.Length, value, float64)), tensor(Observed)).item<double>();
        static double Inflated(Func<double, double> density) => -Observed.Sum(score => Math.Log((score == 0 ? Extra : 0) + (1 - Extra) * density(score)));

        Assert.Equal(Inflated(Tweedie.FromMeanDispersionAndPower(Mean, Dispersion, Power).Density), Loss(Head.ZeroInflatedTweedie, Extra, Mean, Dispersion, Power), 1e-10);
        Assert.Equal(Inflated(score => Math.Exp(CountDistribution.LogProbability((int)score, Mean, Size))), Loss(Head.ZeroInflatedNegativeBinomial, Extra, Mean, Size), 1e-10);
    }

    [Fact]
    public void Attention_over_the_edge_list_equals_a_masked_softmax_over_the_whole_matrix()
    {
        using var scope = NewDisposeScope();
        manual_seed(2);
        var (layer, input, edges) = (new GraphLayer(6, hasAttention: true), randn(6, 6), Edges.Of(Ring, CPU));
        var weights = layer.state_dict();
        var values = input.mm(weights["project.weight"].t()) + weights["project.bias"];
        var scores = values.mm(weights["attend.weight"].t());
        var apart = tensor([.. Enumerable.Range(0, 36).Select(cell => cell / 6 != cell % 6 && !Ring.Neighbours[cell / 6].Contains(cell % 6))], [6, 6]);

        var dense = cat([.. Enumerable.Range(0, 3).Select(head =>
            nn.functional.leaky_relu(scores.select(1, head).unsqueeze(0) + scores.select(1, 3 + head).unsqueeze(1), 0.2).masked_fill(apart, float.NegativeInfinity).softmax(1).mm(values.narrow(1, 2 * head, 2)))], 1);

        Assert.True(nn.functional.elu(dense, 1).allclose(layer.forward(input, edges), atol: 1e-6));
    }

    [Fact]
    public void The_whole_networks_gradient_matches_a_finite_difference_along_it()
    {
        using var scope = NewDisposeScope();
        manual_seed(3);
        var (net, edges, history) = (new RoadNet(Architecture.Gnn), Edges.Of(Ring, CPU), History());
        var features = RoadFeatures.At(Ring, history, 200, 14, RoadFeatures.AttributesOf(Ring));
        Tensor Loss() => Heads.Loss(Head.ZeroInflatedTweedie, net.forward(features, edges), tensor(history.Observed(200, 14, 6)));
        static void Shift(Tensor parameter, Tensor by)
        {
            using var untracked = no_grad();
            parameter.add_(by);
        }

        net.parameters().ToList().ForEach(parameter => Shift(parameter, randn_like(parameter) / 30));
        Loss().backward();

        // Single precision limits the agreement to about a percent.
        foreach (var (name, parameter) in net.named_parameters().Where(entry => entry.name.Contains("weight")))
        {
            var gradient = parameter.grad ?? zeros_like(parameter);
            var (slope, step) = (gradient.norm().item<float>(), gradient / gradient.norm() / 100);
            Shift(parameter, step);
            var above = Loss().item<float>();
            Shift(parameter, -2 * step);
            var below = Loss().item<float>();
            Shift(parameter, step);
            Assert.True(slope > 0 && Math.Abs((above - below) * 50 - slope) < 0.02 * slope + 0.002, $"{name}: {slope} against {(above - below) * 50}");
        }
    }

    [Fact]
    public void A_checkpoint_carries_training_on_exactly()
    {
        var job = new RoadJob(Ring, History(), RoadMethod.Gnn, [239], 14, 1, 3, false, false);
        using var first = new Learner(Architecture.Gnn, job, CPU);
        var training = new Training(first, job, "gnn");
        var saved = training.Epoch(training.Start());
        using var second = new Learner(Architecture.Gnn, job, CPU) { Weights = saved.Weights, OptimiserState = saved.Optimiser };

        Assert.Equal(training.Epoch(saved).Weights, new Training(second, job, "gnn").Epoch(saved).Weights);
    }

    private static RoadHistory History()
    {
        int[] days = [.. Enumerable.Range(0, 240).Where(day => day * day % 7 < 2)];
        return new RoadHistory(new DateOnly(2024, 1, 1), 239, days, Array.ConvertAll(days, day => day % 11 % 5), Array.ConvertAll(days, day => day % 9 == 0 ? 2f : 1), [], []);
    }

    private static void AssertGradient(Tensor point, Func<Tensor, Tensor> loss)
    {
        const double Step = 1e-6;
        var exact = autograd.grad([loss(point.requires_grad_())], [point])[0].flatten();
        for (var i = 0; i < point.numel(); i++)
        {
            var shift = Step * (arange(point.numel()) == i).to_type(float64).reshape(point.shape);
            Assert.Equal((loss(point + shift) - loss(point - shift)).item<double>() / (2 * Step), exact[i].item<double>(), 1e-5);
        }
    }
}
