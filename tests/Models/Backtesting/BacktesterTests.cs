using CsCheck;
using RoadRisk.Models.Backtesting;

namespace RoadRisk.Tests.Models.Backtesting;

public sealed class BacktesterTests
{
    private const int Cases = 500;

    [Theory]
    [InlineData(null, 9)]
    [InlineData(4, 4)]
    [InlineData(9, 9)]
    [InlineData(30, 9)]
    public void The_origin_is_the_time_asked_for_or_the_end_of_the_data(int? asked, int origin)
    {
        Assert.Equal(new Backtester(origin, Last: 9), Backtester.Until(asked, last: 9));
    }

    [Fact]
    public void A_backtest_forecasts_each_later_time_exactly_once()
    {
        var random = new PCG(stream: 1, seed: 1);
        for (var index = 0; index < Cases; index++)
        {
            var (origin, later, stride) = Gen.Select(Gen.Int[0, 50], Gen.Int[0, 50], Gen.Int[1, 15])
                .Generate(random, null, out _);
            var backtester = new Backtester(origin, Last: origin + later);

            var origins = backtester.RollingOrigins(stride);

            var forecast = origins.SelectMany(start => Enumerable.Range(start + 1, stride));
            Assert.Equal(Enumerable.Range(origin + 1, later), forecast.Where(time => time <= backtester.Last));
            Assert.All(origins, start => Assert.True(start < backtester.Last));
        }
    }

    [Fact]
    public void A_rehearsal_is_scored_on_the_last_stretch_of_what_was_known()
    {
        var rehearsal = new Backtester(Origin: 2024, Last: 2024).Rehearsal(stretch: 2);

        Assert.Equal(new Backtester(Origin: 2022, Last: 2024), rehearsal);
    }

    [Fact]
    public void There_is_no_rehearsal_with_later_data_or_with_no_stretch_to_spare()
    {
        Assert.Null(new Backtester(Origin: 20, Last: 21).Rehearsal(stretch: 3));
        Assert.Null(new Backtester(Origin: 20, Last: 20).Rehearsal(stretch: 0));
    }

    [Fact]
    public void Holding_out_a_stretch_never_reaches_past_the_origin()
    {
        Assert.Equal(new Backtester(Origin: 15, Last: 20), new Backtester(Origin: 20, Last: 30).WithoutLast(5));
    }

    [Fact]
    public void What_is_known_ends_at_the_origin_and_skips_gaps()
    {
        double?[] series = [3, null, 5, 7];

        Assert.Equal([3, null, 5], Backtester.KnownAt(origin: 2, series));
        Assert.Equal([0, 2], Backtester.KnownTimes(origin: 2, series));
        Assert.Equal(series, Backtester.KnownAt(origin: 10, series));
        Assert.Empty(Backtester.KnownAt(origin: -1, series));
    }
}
