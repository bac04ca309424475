using CsCheck;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Daily;

public class CountModelTests
{
    /// <summary>Five points are exact for a normal posterior, and within a percent of a standard deviation for a count's.</summary>
    [Fact]
    public void One_update_agrees_with_a_fine_grid() => Gen.Select(Gen.Double[-1, 6], Gen.Double[0.001, 0.3], Gen.Double[-1.5, 1.5], Gen.Double[5, 500]).ForAll(drawn =>
    {
        var (mean, variance, surprise, size) = drawn;
        var count = (int)Math.Exp(mean + surprise);
        double[] grid = [.. Enumerable.Range(-6000, 12001).Select(point => mean + point / 1200.0)];
        var weights = Array.ConvertAll(grid, log => Math.Exp(CountDistribution.LogProbability(count, Math.Exp(log), size) - Math.Pow(log - mean, 2) / (2 * variance)));
        var centre = grid.Zip(weights, (log, weight) => log * weight).Sum() / weights.Sum();
        var sd = Math.Sqrt(grid.Zip(weights, (log, weight) => Math.Pow(log - centre, 2) * weight).Sum() / weights.Sum());

        var update = CountUpdate.Of(count, size, mean, variance);

        Statistics.AssertClose(centre, update.Mean, 0.01 * sd);
        Statistics.AssertClose(sd, Math.Sqrt(update.Variance), 0.01 * sd);
    }, count: 40);

    [Fact]
    public void The_filter_is_calibrated_on_series_from_its_own_prior()
    {
        var (dynamics, random) = (new CountDynamics(60, 0.01, 0.08, 0.7, 0.1, 1), new RandomStream(1, "", 0));
        double[] wet = [.. Enumerable.Range(0, 150).Select(day => day % 3 == 0 ? 1.0 : 0)];
        Term[] terms = [new("level", TermKind.Level, []), new("spell", TermKind.Level, []), new("rain", TermKind.Weather, [])];
        var ranks = Enumerable.Range(0, 400).Select(_ =>
        {
            var filter = new CountFilter(terms, Dense.Of(wet.Length, 3, (day, term) => term < 2 ? 1 : wet[day]), dynamics, logMean: 3);
            double[] truth = [random.NormalFromMeanAndSd(3, 1), random.NormalFromMeanAndSd(0, 0.08), random.NormalFromMeanAndSd(0, 0.15)];
            foreach (var rain in wet)
            {
                truth[0] += random.NormalFromMeanAndSd(0, random.Uniform() < CountDynamics.ShiftChance ? CountDynamics.ShiftSd : 0.01);
                truth[1] = 0.7 * truth[1] + random.NormalFromMeanAndSd(0, 0.08 * Math.Sqrt(0.51));
                var odd = random.Uniform() < CountDynamics.OddChance ? random.NormalFromMeanAndSd(0, CountDynamics.OddSd) : 0;
                filter.Step(random.Uniform() < 0.1 ? null : random.NegativeBinomialFromMeanAndSize(Math.Exp(truth[0] + truth[1] + rain * truth[2] + odd), 60));
            }

            return truth.Select((value, term) => MathNet.Numerics.Distributions.Normal.CDF(filter.Mean[term], Math.Sqrt(filter.Covariance[term, term]), value)).ToArray();
        }).ToArray();

        Assert.All(terms.Index(), term => Statistics.AssertUniform([.. ranks.Select(rank => rank[term.Index])], term.Item.Name));
    }
}
