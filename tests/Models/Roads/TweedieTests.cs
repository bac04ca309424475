using CsCheck;
using MathNet.Numerics.Integration;
using RoadRisk.Models.Roads;

namespace RoadRisk.Tests.Models.Roads;

public class TweedieTests
{
    [Fact]
    public void The_density_and_the_CDF_are_those_of_R()
    {
        // Both sum the whole series, so only rounding parts them.
        const double Tolerance = 1e-10;
        var reference = Csv.Read(Needs.Shared("reference/tweedie.csv"));

        Assert.All(reference, row =>
        {
            var tweedie = Tweedie.FromMeanDispersionAndPower(row["mu"], row["phi"], row["power"]);
            Statistics.AssertClose(row["density"], tweedie.Density(row["y"]), Tolerance);
            Statistics.AssertClose(row["cdf"], 1 - tweedie.ProbabilityAbove(row["y"]), Tolerance);
        });
    }

    [Fact]
    public void The_mass_sums_to_one_with_the_stated_mean()
    {
        var means = Gen.Double[0.01, 3];
        var dispersions = Gen.Double[0.5, 4];
        var powers = Gen.Double[1.1, 1.6];

        Gen.Select(means, dispersions, powers).ForAll(Check, count: 25);

        static void Check((double Mean, double Dispersion, double Power) drawn)
        {
            // These allow for the quadrature's error, and for the tail that it leaves out, which weighs more in a mean.
            const double MassTolerance = 1e-7;
            const double MeanTolerance = 1e-6;
            var tweedie = Tweedie.FromMeanDispersionAndPower(drawn.Mean, drawn.Dispersion, drawn.Power);

            var mass = tweedie.ProbabilityOfZero + IntegralAboveZero(tweedie.Density);
            var mean = IntegralAboveZero(value => value * tweedie.Density(value));

            Statistics.AssertClose(1, mass, MassTolerance);
            Statistics.AssertClose(drawn.Mean, mean, MeanTolerance);
        }
    }

    /// <summary>Up to 150, over the fourth root of the value, which takes away the density's pole at zero.</summary>
    private static double IntegralAboveZero(Func<double, double> function)
    {
        const double LargestRoot = 3.5;
        double OfRoot(double root) => function(Math.Pow(root, 4)) * 4 * Math.Pow(root, 3);

        return GaussLegendreRule.Integrate(OfRoot, 0, LargestRoot, order: 256);
    }
}
