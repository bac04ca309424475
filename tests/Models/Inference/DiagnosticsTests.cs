using CsCheck;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Inference;

public class DiagnosticsTests
{
    private const int Chains = 4;

    [Fact]
    public void Rhat_and_both_sample_sizes_equal_those_of_Rs_posterior_package()
    {
        // The algorithm is the same, so only the rounding of the reference files is allowed for.
        const double Tolerance = 1e-6;
        var draws = Csv.Read(Needs.Shared("reference/chains.csv"));
        var references = Csv.Read(Needs.Shared("reference/chains_diagnostics.csv"));
        var chains = draws.Select(row => row["chain"]).Distinct().Count();

        Assert.All(references, expected =>
        {
            double[] variable = [.. draws.Select(row => row[expected.Text("variable")])];

            var actual = new Diagnostics(chains, draws.Length / chains).Of(variable);

            AssertClose(expected["rhat"], actual.Rhat, Tolerance);
            AssertClose(expected["ess_bulk"], actual.EssBulk, Tolerance);
            AssertClose(expected["ess_tail"], actual.EssTail, Tolerance);
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void An_autoregressive_chain_has_its_theoretical_sample_size(double correlation)
    {
        const int Length = 10_000;
        var draws = Autoregressive(seed: 1, Length, correlation);

        var actual = new Diagnostics(Chains, Length).Of(draws).EssBulk;

        // The estimate's own relative error is about 5% at the highest correlation.
        var expected = Chains * Length * (1 - correlation) / (1 + correlation);
        AssertClose(expected, actual, 0.15 * expected);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0, 3)]
    public void One_chain_with_another_centre_or_spread_is_unconverged(double shift, double scale)
    {
        const int Length = 500;
        var alike = Autoregressive(seed: 2, Length, correlation: 0);
        var oddChain = alike[..Length].Select(draw => shift + scale * draw);
        double[] withOddChain = [.. oddChain, .. alike[Length..]];

        Assert.True(new Diagnostics(Chains, Length).Of(alike).IsReached());
        Assert.False(new Diagnostics(Chains, Length).Of(withOddChain).IsReached());
    }

    [Fact]
    public void Constant_draws_are_never_called_converged()
    {
        const int Length = 500;

        var convergence = new Diagnostics(Chains, Length).Of(new double[Chains * Length]);

        Assert.False(convergence.IsReached());
    }

    [Fact]
    public void Sample_sizes_are_unchanged_by_any_increasing_transformation()
    {
        var cases = Gen.Select(Gen.Long, Gen.Int[12, 301], Gen.Double[-0.5, 0.95]);
        cases.ForAll(chain =>
        {
            var (seed, length, correlation) = chain;
            var draws = Autoregressive(seed, length, correlation);
            var diagnostics = new Diagnostics(Chains, length);

            var plain = diagnostics.Of(draws);
            var transformed = diagnostics.Of([.. draws.Select(draw => Math.Exp(3 * draw) - 7)]);

            Assert.Equal(plain.EssBulk, transformed.EssBulk);
            Assert.Equal(plain.EssTail, transformed.EssTail);
        });
    }

    [Fact]
    public void The_sort_orders_values_that_differ_only_in_their_last_digits()
    {
        // Single precision cannot tell the nudges apart, nor hold the magnitudes 1e-50 and 1e50 at all.
        static double Value(int whole, int nudge, int exponent) =>
            whole * (1 + nudge * 1e-9) * Math.Pow(10, exponent / 50 * 50);

        var nearTies = Gen.Select(Gen.Int[-2, 2], Gen.Int[-20, 20], Gen.Int[-60, 60], Value).Array[1, 300];
        nearTies.ForAll(values =>
        {
            var sorted = new double[values.Length];
            var order = new int[values.Length];

            new RadixSort(values.Length).Sort(values, sorted, order);

            Assert.Equal(values.Order(), sorted);
            Assert.Equal(sorted, order.Distinct().Select(position => values[position]));
        });
    }

    /// <summary>Stationary AR(1) chains with a variance of 1, one after another.</summary>
    private static double[] Autoregressive(long seed, int length, double correlation)
    {
        var noiseSd = Math.Sqrt(1 - correlation * correlation);
        var draws = new List<double>();
        for (var chain = 0; chain < Chains; chain++)
        {
            var random = new RandomStream(seed, "x", chain);
            var state = random.NormalFromMeanAndSd(0, 1);
            for (var i = 0; i < length; i++)
            {
                state = random.NormalFromMeanAndSd(correlation * state, noiseSd);
                draws.Add(state);
            }
        }

        return [.. draws];
    }
}
