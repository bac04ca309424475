using CsCheck;
using MathNet.Numerics.Distributions;
using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Flow;

public class FlowForecasterTests
{
    // Four days of hourly readings.
    private const int Day = 24;
    private const int Origin = 4 * Day - 1;

    private static readonly DateTime Monday = new(2025, 1, 6);

    /// <summary>They do not repeat from day to day, so no difference of them is all zeros.</summary>
    private static readonly double?[] Values =
    [
        .. Enumerable.Range(0, Origin + 1).Select(hour => 100.0 + hour * hour % 37),
    ];

    [Theory]
    [InlineData("sd")]
    [InlineData("dsd")]
    public void With_no_lag_terms_a_forecast_only_undoes_the_differences(string variant)
    {
        // Both allow only for rounding. The standard deviations come from a difference of squares, which loses more.
        const double MeanTolerance = 1e-9;
        const double SdTolerance = 1e-6;
        var isDouble = variant == "dsd";
        var job = DayAheadJob();
        var choice = new FlowChoice(isDouble ? FlowVariant.Dsd : FlowVariant.Sd, IsUnivariate: true);
        float[] drawOfZeros = [.. VarmaState.For(job.Detectors, job.Lags).Pack()];
        var posterior = new FlowPosterior(choice, Origin, Blocks: [drawOfZeros]);

        var forecast = Assert.Single(FlowForecaster.Forecast(job, posterior, origins: [Origin]));

        // Equation 16. The doubly differenced forecast's errors add up like a random walk's.
        var changeFromYesterday = isDouble ? Values[Origin] - Values[Origin - Day] : 0;
        Assert.All(Enumerable.Range(0, Day), step =>
        {
            var expectedMean = Values[Origin + 1 + step - Day] + changeFromYesterday;
            var expectedGrowth = isDouble ? Math.Sqrt(step + 1) : 1;
            Statistics.AssertClose(expectedMean ?? 0, forecast.Means[0, step], MeanTolerance);
            Statistics.AssertClose(expectedGrowth, forecast.Sds[0, step] / forecast.Sds[0, 0], SdTolerance);
        });
    }

    [Fact]
    public void A_normal_cut_off_at_zero_has_the_mean_and_the_CRPS_of_its_quantiles()
    {
        // The reference is only as fine as its grid of quantiles.
        const int Quantiles = 20_000;
        const double Tolerance = 1e-3;

        static void Check((double Centre, double Sd, int Observed) drawn)
        {
            var (centre, sd, observed) = drawn;
            var probabilities = Enumerable.Range(0, Quantiles).Select(i => (i + 0.5) / Quantiles);
            var quantiles = probabilities.Select(probability => Math.Max(0, Normal.InvCDF(centre, sd, probability)));
            var expected = new SampleDistribution(quantiles).Score(observed, uniform: 0.5);

            var actual = new NonNegativeNormal(centre, sd).Score(observed);

            Statistics.AssertClose(expected.Mean, actual.Mean, Tolerance, "The mean");
            Statistics.AssertClose(expected.Crps, actual.Crps, Tolerance, "The CRPS");
            Statistics.AssertClose(expected.Pit ?? 0, actual.Pit ?? 1, Tolerance, "The PIT");
        }

        Gen.Select(Gen.Double[-3, 9], Gen.Double[0.5, 4], Gen.Int[0, 10]).ForAll(Check, count: 20);
    }

    [Fact]
    public void An_axis_of_weekdays_goes_from_Friday_to_Monday_and_back()
    {
        const int WeekendHours = 48;
        var cases = Gen.Select(Gen.Int[0, 4], Gen.Int[-500, 5000]);

        cases.ForAll(drawn =>
        {
            var (daysFromMonday, index) = drawn;
            var axis = new TimeAxis(Monday.AddDays(daysFromMonday), Minutes: 60) { SkipsWeekends = true };

            var time = axis[index];

            var endsWeek = time is { DayOfWeek: DayOfWeek.Friday, Hour: 23 };
            var hoursToNext = endsWeek ? WeekendHours + 1 : 1;
            Assert.Equal(index, axis.IndexOf(time.AddMinutes(59)));
            Assert.Equal(time.AddHours(hoursToNext), axis[index + 1]);
        });
    }

    private static FlowJob DayAheadJob()
    {
        return new FlowJob(
            Detectors: [new Detector("a", Values, Upstream: [])],
            Axis: new TimeAxis(Monday, Minutes: 60),
            Origin: Origin,
            LastScored: Origin,
            Horizon: Day,
            Lags: [1, Day],
            Trials: [],
            Choice: null,
            Seed: 1,
            Chains: 4,
            Draws: 100
        );
    }
}
