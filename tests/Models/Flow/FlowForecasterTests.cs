using CsCheck;
using MathNet.Numerics.Distributions;
using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Flow;

public class FlowForecasterTests
{
    private static readonly double?[] Values = [.. Enumerable.Range(0, 96).Select(hour => (double?)(100 + hour * hour % 37))];

    [Theory]
    [InlineData("sd")]
    [InlineData("dsd")]
    public void With_no_lag_terms_a_forecast_only_undoes_the_differences(string variant)
    {
        var (isDouble, job) = (variant == "dsd", new FlowJob([new("a", Values, [])], new TimeAxis(new DateTime(2025, 1, 6), 60), 95, 95, 24, [1, 24], [], null, 1, 4, 100));
        var posterior = new FlowPosterior(new FlowChoice(isDouble ? FlowVariant.Dsd : FlowVariant.Sd, true), 95, [[.. VarmaState.For(job.Detectors, job.Lags).Pack()]]);

        var forecast = Assert.Single(FlowForecaster.Forecast(job, posterior, [95]));

        // Equation 16. The doubly differenced forecast's errors add up like a random walk's.
        Assert.All(Enumerable.Range(0, 24), step =>
        {
            Statistics.AssertClose((Values[72 + step] + (isDouble ? Values[95] - Values[71] : 0)) ?? 0, forecast.Means[0, step], 1e-9);
            Statistics.AssertClose(isDouble ? Math.Sqrt(step + 1) : 1, forecast.Sds[0, step] / forecast.Sds[0, 0], 1e-6);
        });
    }

    [Fact]
    public void A_normal_cut_off_at_zero_has_the_mean_and_the_CRPS_of_its_quantiles() => Gen.Select(Gen.Double[-3, 9], Gen.Double[0.5, 4], Gen.Int[0, 10]).ForAll(drawn =>
    {
        var expected = new SampleDistribution(Enumerable.Range(0, 20_000).Select(i => Math.Max(0, Normal.InvCDF(drawn.Item1, drawn.Item2, (i + 0.5) / 20_000)))).Score(drawn.Item3, 0.5);

        var actual = new NonNegativeNormal(drawn.Item1, drawn.Item2).Score(drawn.Item3);

        Assert.All([(expected.Mean, actual.Mean), (expected.Crps, actual.Crps), (expected.Pit ?? 0, actual.Pit ?? 1)], pair => Statistics.AssertClose(pair.Item1, pair.Item2, 1e-3));
    }, count: 20);

    [Fact]
    public void An_axis_of_weekdays_goes_from_Friday_to_Monday_and_back() => Gen.Select(Gen.Int[0, 4], Gen.Int[-500, 5000]).ForAll(drawn =>
    {
        var axis = new TimeAxis(new DateTime(2025, 1, 6 + drawn.Item1), 60) { SkipsWeekends = true };
        var time = axis[drawn.Item2];

        Assert.Equal(drawn.Item2, axis.IndexOf(time.AddMinutes(59)));
        Assert.Equal(time.AddHours(time is { DayOfWeek: DayOfWeek.Friday, Hour: 23 } ? 49 : 1), axis[drawn.Item2 + 1]);
    });
}
