using RoadRisk.Models;
using RoadRisk.Models.Inference;

namespace RoadRisk.Tests.Models;

public class ForecastsTests
{
    private static readonly DateOnly Monday = new(2024, 1, 1);

    [Fact]
    public void Each_model_carries_on_a_plain_pattern()
    {
        const int August = 7;
        const int Sunday = 6;
        const int RushHour = 8;
        var random = new RandomStream(seed: 1, "", chain: 0);
        var sites = Enumerable.Range(1, 8).ToDictionary(site => $"{site}", site => Series(6, _ => 10 * site, random));
        var zones = new Dictionary<string, int?[]>
        {
            ["a"] = Series(60, month => month % 12 == August ? 50 : 100, random),
            ["b"] = Series(60, month => month % 12 == August ? 40 : 80, random),
        };
        var days = Series(140, day => day % 7 == Sunday ? 40 : 80, random);
        var volumes = Series(14 * 24, hour => hour % 24 == RushHour ? 300 : 100, random);

        var nextYear = Forecasts.Hotspots(sites);
        var nextMonths = Forecasts.Months(Monday, zones);
        var nextDays = Forecasts.Days(Monday, days);
        var nextHours = Forecasts.Flow(Monday, stepMinutes: 60, volumes);

        AssertNear(60, nextYear["6"]);
        AssertNear(50, nextMonths["a"][August]);
        AssertNear(40, nextDays[Sunday]);
        AssertNear(300, nextHours[RushHour]);
    }

    [Fact]
    public void Counts_that_cannot_be_fitted_are_refused()
    {
        int?[] tooFew = [1, 2, 3];
        var unequal = new Dictionary<string, int?[]> { ["a"] = [1, 2], ["b"] = [1] };
        var negative = new Dictionary<string, int?[]> { ["a"] = [1, -2] };

        Assert.Throws<ArgumentException>(() => Forecasts.Days(Monday, tooFew));
        Assert.Throws<ArgumentException>(() => Forecasts.Hotspots(unequal));
        Assert.Throws<ArgumentException>(() => Forecasts.Hotspots(negative));
    }

    /// <summary>Poisson counts around the usual ones. The second is unknown.</summary>
    private static int?[] Series(int length, Func<int, int> usual, RandomStream random)
    {
        var counts = new int?[length];
        for (var time = 0; time < length; time++)
        {
            counts[time] = time == 1 ? null : random.PoissonFromMean(usual(time));
        }

        return counts;
    }

    private static void AssertNear(double expected, Prediction actual)
    {
        // Over two standard errors of the least certain mean, which rests on five counts of about 50.
        const double RelativeTolerance = 0.15;

        Assert.True(actual.Converged);
        Assert.InRange(expected, actual.Lower, actual.Upper);
        Assert.True(Math.Abs(actual.Mean / expected - 1) < RelativeTolerance, $"{actual.Mean}");
    }
}
