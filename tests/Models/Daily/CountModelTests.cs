using CsCheck;
using MathNet.Numerics.Distributions;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Daily;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Daily;

public class CountModelTests
{
    private static readonly CountDynamics Dynamics = new(
        Size: 60,
        LevelSd: 0.01,
        SpellSd: 0.08,
        SpellMemory: 0.7,
        SeasonSd: 0.1,
        SeasonDecay: 1
    );

    private static readonly Term[] Terms =
    [
        new("level", TermKind.Level, Values: []),
        new("spell", TermKind.Level, Values: []),
        new("rain", TermKind.Weather, Values: []),
    ];

    [Fact]
    public void One_update_agrees_with_a_fine_grid()
    {
        var priorMeans = Gen.Double[-1, 6];
        var priorVariances = Gen.Double[0.001, 0.3];
        var surprises = Gen.Double[-1.5, 1.5];
        var sizes = Gen.Double[5, 500];

        Gen.Select(priorMeans, priorVariances, surprises, sizes).ForAll(Check, count: 40);

        static void Check((double PriorMean, double PriorVariance, double Surprise, double Size) drawn)
        {
            var count = (int)Math.Exp(drawn.PriorMean + drawn.Surprise);
            var (mean, sd) = PosteriorOnGrid(count, drawn.Size, drawn.PriorMean, drawn.PriorVariance);

            var update = CountUpdate.Of(count, drawn.Size, drawn.PriorMean, drawn.PriorVariance);

            // Five points are exact for a normal posterior, and within a percent of a standard deviation for a count's.
            var tolerance = 0.01 * sd;
            Statistics.AssertClose(mean, update.Mean, tolerance);
            Statistics.AssertClose(sd, Math.Sqrt(update.Variance), tolerance);
        }
    }

    [Fact]
    public void The_filter_is_calibrated_on_series_from_its_own_prior()
    {
        const int Series = 400;
        var random = new RandomStream(seed: 1, "", chain: 0);
        double[] wetDays = [.. Enumerable.Range(0, 150).Select(day => day % 3 == 0 ? 1.0 : 0)];

        double[][] ranks = [.. Enumerable.Range(0, Series).Select(_ => RanksOfTruth(wetDays, random))];

        double[] RanksOf(int term) => [.. ranks.Select(ofSeries => ofSeries[term])];
        Assert.All(Terms, (term, index) => Statistics.AssertUniform(RanksOf(index), term.Name));
    }

    /// <summary>Of the log mean, on a grid that reaches 5 to either side of the prior's.</summary>
    private static (double Mean, double Sd) PosteriorOnGrid(
        int count,
        double size,
        double priorMean,
        double priorVariance
    )
    {
        double Posterior(double logMean)
        {
            var logLikelihood = CountDistribution.LogProbability(count, Math.Exp(logMean), size);
            return Math.Exp(logLikelihood - Math.Pow(logMean - priorMean, 2) / (2 * priorVariance));
        }

        double[] grid = [.. Enumerable.Range(-6000, 12001).Select(point => priorMean + point / 1200.0)];
        var weights = Array.ConvertAll(grid, Posterior);
        double Expected(Func<double, double> of) =>
            grid.Zip(weights, (logMean, weight) => of(logMean) * weight).Sum() / weights.Sum();

        var mean = Expected(logMean => logMean);
        var variance = Expected(logMean => Math.Pow(logMean - mean, 2));
        return (mean, Math.Sqrt(variance));
    }

    /// <summary>Filters one series drawn from the prior. Returns where each true term lies in its posterior.</summary>
    private static double[] RanksOfTruth(double[] wetDays, RandomStream random)
    {
        const double StartingLevel = 3;
        const double MissingChance = 0.1;
        double Entry(int day, int term) => Terms[term].Kind == TermKind.Level ? 1 : wetDays[day];
        var filter = new CountFilter(Terms, Dense.Of(wetDays.Length, Terms.Length, Entry), Dynamics, StartingLevel);

        // The filter's priors are written out here, so that the test is independent of it.
        var level = random.NormalFromMeanAndSd(StartingLevel, 1);
        var spell = random.NormalFromMeanAndSd(0, Dynamics.SpellSd);
        var rainEffect = random.NormalFromMeanAndSd(0, 0.15);
        var spellStepSd = Dynamics.SpellSd * Math.Sqrt(1 - Math.Pow(Dynamics.SpellMemory, 2));
        foreach (var wet in wetDays)
        {
            var isShift = random.Uniform() < CountDynamics.ShiftChance;
            level += random.NormalFromMeanAndSd(0, isShift ? CountDynamics.ShiftSd : Dynamics.LevelSd);
            spell = Dynamics.SpellMemory * spell + random.NormalFromMeanAndSd(0, spellStepSd);
            var isOdd = random.Uniform() < CountDynamics.OddChance;
            var oddity = isOdd ? random.NormalFromMeanAndSd(0, CountDynamics.OddSd) : 0;

            var mean = Math.Exp(level + spell + wet * rainEffect + oddity);
            var isMissing = random.Uniform() < MissingChance;
            filter.Step(isMissing ? null : random.NegativeBinomialFromMeanAndSize(mean, Dynamics.Size));
        }

        double Rank(double value, int term) =>
            Normal.CDF(filter.Mean[term], Math.Sqrt(filter.Covariance[term, term]), value);

        double[] truth = [level, spell, rainEffect];
        return [.. truth.Select(Rank)];
    }
}
