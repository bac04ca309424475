using CsCheck;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Inference;

public class DiagnosticsTests
{
    [Fact]
    public void Rhat_and_both_sample_sizes_equal_those_of_Rs_posterior_package()
    {
        var draws = Csv.Read(Needs.Shared("reference/chains.csv"));
        var chains = draws.Select(row => row["chain"]).Distinct().Count();
        Assert.All(Csv.Read(Needs.Shared("reference/chains_diagnostics.csv")), expected =>
        {
            var actual = new Diagnostics(chains, draws.Length / chains).Of([.. draws.Select(row => row[expected.Text("variable")])]);
            AssertClose(expected["rhat"], actual.Rhat, 1e-6);
            AssertClose(expected["ess_bulk"], actual.EssBulk, 1e-6);
            AssertClose(expected["ess_tail"], actual.EssTail, 1e-6);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void An_autoregressive_chain_has_its_theoretical_sample_size(double correlation)
    {
        // The estimate's own relative error is about 5% at the highest correlation.
        var expected = 40_000 * (1 - correlation) / (1 + correlation);
        AssertClose(expected, new Diagnostics(4, 10_000).Of(Chains(1, 10_000, correlation)).EssBulk, 0.15 * expected);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0, 3)]
    public void One_chain_with_another_centre_or_spread_is_unconverged(double shift, double scale)
    {
        var draws = Chains(2, 500, 0);
        Assert.True(new Diagnostics(4, 500).Of(draws).IsReached());
        Assert.False(new Diagnostics(4, 500).Of([.. draws.Select((draw, i) => i < 500 ? shift + scale * draw : draw)]).IsReached());
    }

    [Fact]
    public void Constant_draws_are_never_called_converged() => Assert.False(new Diagnostics(4, 500).Of(new double[2000]).IsReached());

    [Fact]
    public void Sample_sizes_are_unchanged_by_any_increasing_transformation() => Gen.Select(Gen.Long, Gen.Int[12, 301], Gen.Double[-0.5, 0.95]).ForAll(chain =>
    {
        var (draws, diagnostics) = (Chains(chain.Item1, chain.Item2, chain.Item3), new Diagnostics(4, chain.Item2));
        var (plain, transformed) = (diagnostics.Of(draws), diagnostics.Of([.. draws.Select(draw => Math.Exp(3 * draw) - 7)]));
        Assert.Equal((plain.EssBulk, plain.EssTail), (transformed.EssBulk, transformed.EssTail));
    });

    [Fact]
    public void The_sort_orders_values_that_differ_only_in_their_last_digits() => Gen.Select(Gen.Int[-2, 2], Gen.Int[-20, 20], Gen.Int[-60, 60]).Array[1, 300].ForAll(parts =>
    {
        double[] values = [.. parts.Select(part => part.Item1 * (1 + part.Item2 * 1e-9) * Math.Pow(10, part.Item3 / 50 * 50))];
        var (sorted, order) = (new double[values.Length], new int[values.Length]);
        new RadixSort(values.Length).Sort(values, sorted, order);
        Assert.Equal(values.Order(), sorted);
        Assert.Equal(sorted, order.Distinct().Select(position => values[position]));
    });

    private static double[] Chains(long seed, int length, double correlation) => [.. Enumerable.Range(0, 4).SelectMany(chain =>
    {
        var random = new RandomStream(seed, "x", chain);
        var state = random.NormalFromMeanAndSd(0, 1);
        return Enumerable.Range(0, length).Select(_ => state = random.NormalFromMeanAndSd(correlation * state, Math.Sqrt(1 - correlation * correlation)));
    })];
}
