using System.Text.Json;
using CsCheck;
using RoadRisk.Models.Roads;

namespace RoadRisk.Tests.Models.Roads;

public class RoadFeaturesTests
{
    private const int Roads = 10, Origin = 60;

    private static readonly RoadGraph Line = new(
        [.. Enumerable.Range(1, Roads).Select(road => 20.0 * road)], [.. Enumerable.Repeat("street", Roads)], [.. Enumerable.Range(0, Roads).Select(road => road / 4)], new double[Roads], new double[Roads],
        [.. Enumerable.Range(0, Roads).Select(road => Array.FindAll([road - 1, road + 1], other => other is >= 0 and < Roads))]);

    [Fact]
    public void No_feature_sees_the_future_and_all_see_the_last_day()
    {
        static Gen<(int, int, int)[]> Crashes(int first, int last) => Gen.Select(Gen.Int[first, last], Gen.Int[0, Roads - 1], Gen.Int[1, 3]).Array[1, 80];
        static string Seen((int, int, int)[] crashes) => JsonSerializer.Serialize(RoadFeatures.At(Line, History(crashes), Origin, 14, RoadFeatures.AttributesOf(Line)));

        Gen.Select(Crashes(0, Origin), Crashes(Origin + 1, 99)).ForAll(drawn =>
        {
            Assert.Equal(Seen(drawn.Item1), Seen([.. drawn.Item1, .. drawn.Item2]));
            Assert.NotEqual(Seen(drawn.Item1), Seen([.. drawn.Item1, (Origin, 0, 1)]));
        });
    }

    [Fact]
    public void The_metrics_are_those_worked_out_by_hand()
    {
        var scorer = new RoadScorer("point", Line, History([(Origin + 1, 9, 2), (Origin + 1, 0, 1)]), 1);
        float[] means = [.. Enumerable.Range(1, Roads).Select(road => road / 16f)];

        scorer.Add(new RoadForecast(Head.Point, Roads, [means]), Origin);

        var scores = scorer.Scores().Overall;
        Assert.Equal((0.5, 0.6), (scores.HitRate, scores.ZeroRate));
        Statistics.AssertClose((15 / 16.0 + 44 / 16.0 + 22 / 16.0) / Roads, scores.Mae, 1e-12);
        Statistics.AssertClose((15 / 16.0 + 11 / 16.0) / 2, scores.Mape ?? 0, 1e-12);
        Statistics.AssertClose((44 / 16.0 - Math.Log(1 - Math.Exp(-1 / 16.0)) - Math.Log(1 - Math.Exp(-10 / 16.0))) / Roads, scores.LogLoss, 1e-12);
    }

    [Fact]
    public void Ties_do_not_inflate_the_hit_rate()
    {
        var scorer = new RoadScorer("flat", Line, History([.. Enumerable.Range(0, Roads).Select(road => (Origin + 1, road, 1))]), 1);

        scorer.Add(new RoadForecast(Head.Point, Roads, [new float[Roads]]), Origin);

        Assert.Equal(0.2, scorer.Scores().Overall.HitRate);
    }

    private static RoadHistory History((int Day, int Road, int Score)[] crashes)
    {
        var sorted = crashes.OrderBy(crash => crash.Day).ToArray();
        return new RoadHistory(new DateOnly(2024, 1, 1), 99, [.. sorted.Select(crash => crash.Day)], [.. sorted.Select(crash => crash.Road)], [.. sorted.Select(crash => (float)crash.Score)], [], []);
    }
}
