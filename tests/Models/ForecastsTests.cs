using RoadRisk.Models;
using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models;

public class ForecastsTests
{
    private static readonly DateOnly Monday = new(2024, 1, 1);

    [Fact]
    public void Each_model_carries_on_a_plain_pattern()
    {
        var random = new RandomStream(1, "", 0);
        int?[] Series(int length, Func<int, int> usual) => [.. Enumerable.Range(0, length).Select(time => time == 1 ? (int?)null : random.PoissonFromMean(usual(time)))];
        static void AssertNear(double expected, Prediction actual) => Assert.True(actual.Converged && actual.Lower <= expected && expected <= actual.Upper && Math.Abs(actual.Mean / expected - 1) < 0.15, $"{actual.Mean}");

        AssertNear(60, Forecasts.Hotspots(Enumerable.Range(1, 8).ToDictionary(site => $"{site}", site => Series(6, _ => 10 * site)))["6"]);
        AssertNear(50, Forecasts.Months(Monday, new Dictionary<string, int?[]> { ["a"] = Series(60, month => month % 12 == 7 ? 50 : 100), ["b"] = Series(60, month => month % 12 == 7 ? 40 : 80) })["a"][7]);
        AssertNear(40, Forecasts.Days(Monday, Series(140, day => day % 7 == 6 ? 40 : 80))[6]);
        AssertNear(300, Forecasts.Flow(Monday, 60, Series(14 * 24, hour => hour % 24 == 8 ? 300 : 100))[8]);
    }

    [Fact]
    public void Counts_that_cannot_be_fitted_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Forecasts.Days(Monday, [1, 2, 3]));
        Assert.Throws<ArgumentException>(() => Forecasts.Hotspots(new Dictionary<string, int?[]> { ["a"] = [1, 2], ["b"] = [1] }));
        Assert.Throws<ArgumentException>(() => Forecasts.Hotspots(new Dictionary<string, int?[]> { ["a"] = [1, -2] }));
    }
}
