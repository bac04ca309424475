using CsCheck;
using MathNet.Numerics.Integration;
using RoadRisk.Models.Roads;

namespace RoadRisk.Tests.Models.Roads;

public class TweedieTests
{
    [Fact]
    public void The_density_and_the_CDF_are_those_of_R() => Assert.All(Csv.Read(Needs.Shared("reference/tweedie.csv")), row =>
    {
        var tweedie = Tweedie.FromMeanDispersionAndPower(row["mu"], row["phi"], row["power"]);
        Statistics.AssertClose(row["density"], tweedie.Density(row["y"]), 1e-10);
        Statistics.AssertClose(row["cdf"], 1 - tweedie.ProbabilityAbove(row["y"]), 1e-10);
    });

    [Fact]
    public void The_mass_sums_to_one_with_the_stated_mean() => Gen.Select(Gen.Double[0.01, 3], Gen.Double[0.5, 4], Gen.Double[1.1, 1.6]).ForAll(drawn =>
    {
        var tweedie = Tweedie.FromMeanDispersionAndPower(drawn.Item1, drawn.Item2, drawn.Item3);

        // Over the fourth root of the value, which takes away the pole at zero.
        double Integral(Func<double, double> weight) => GaussLegendreRule.Integrate(root => Math.Pow(root, 4) is var y ? weight(y) * tweedie.Density(y) * 4 * Math.Pow(root, 3) : 0, 0, 3.5, 256);

        Statistics.AssertClose(1, tweedie.ProbabilityOfZero + Integral(_ => 1), 1e-7);
        Statistics.AssertClose(drawn.Item1, Integral(y => y), 1e-6);
    }, count: 25);
}
