using System.Text.Json;
using CsCheck;
using RoadRisk.Models.Roads;

namespace RoadRisk.Tests.Models.Roads;

public class RoadFeaturesTests
{
    private const int Roads = 10;
    private const int Origin = 60;
    private const int LastDay = 99;

    /// <summary>Ever longer roads, end to end, with four to a street.</summary>
    private static readonly RoadGraph Line = new(
        Metres: EachRoad(road => 20.0 * (road + 1)),
        Class: EachRoad(_ => "street"),
        Street: EachRoad(road => road / 4),
        SpeedLimit: new double[Roads],
        Traffic: new double[Roads],
        Neighbours: EachRoad(road => Array.FindAll([road - 1, road + 1], other => other is >= 0 and < Roads))
    );

    [Fact]
    public void No_feature_sees_the_future_and_all_see_the_last_day()
    {
        var pasts = CrashesBetween(0, Origin);
        var futures = CrashesBetween(Origin + 1, LastDay);

        Gen.Select(pasts, futures).ForAll(Check);

        static void Check((ScoredCrash[] Past, ScoredCrash[] Future) drawn)
        {
            var onLastDay = new ScoredCrash(Day: Origin, Road: 0, Score: 1);

            var seen = FeaturesAsText(drawn.Past);

            Assert.Equal(seen, FeaturesAsText([.. drawn.Past, .. drawn.Future]));
            Assert.NotEqual(seen, FeaturesAsText([.. drawn.Past, onLastDay]));
        }
    }

    [Fact]
    public void The_metrics_are_those_worked_out_by_hand()
    {
        const double Rounding = 1e-12;
        var onRiskiest = new ScoredCrash(Day: Origin + 1, Road: 9, Score: 2);
        var onSafest = new ScoredCrash(Day: Origin + 1, Road: 0, Score: 1);
        var scorer = new RoadScorer("point", Line, History([onRiskiest, onSafest]), horizon: 1);
        var means = EachRoad(road => (road + 1) / 16f);

        // The eight quiet roads have means of 2/16 to 9/16, which are both their errors and their log losses.
        const double OfQuietRoads = 44 / 16.0;
        const double SafestError = 15 / 16.0;
        const double RiskiestError = 22 / 16.0;
        var safestLoss = -Math.Log(1 - Math.Exp(-1 / 16.0));
        var riskiestLoss = -Math.Log(1 - Math.Exp(-10 / 16.0));

        scorer.Add(new RoadForecast(Head.Point, Roads, [means]), Origin);

        var scores = scorer.Scores().Overall;
        Assert.Equal(0.5, scores.HitRate);
        Assert.Equal(0.6, scores.ZeroRate);
        Statistics.AssertClose((SafestError + OfQuietRoads + RiskiestError) / Roads, scores.Mae, Rounding);
        Statistics.AssertClose((SafestError + RiskiestError / onRiskiest.Score) / 2, scores.Mape ?? 0, Rounding);
        Statistics.AssertClose((OfQuietRoads + safestLoss + riskiestLoss) / Roads, scores.LogLoss, Rounding);
    }

    [Fact]
    public void Ties_do_not_inflate_the_hit_rate()
    {
        var onEveryRoad = EachRoad(road => new ScoredCrash(Day: Origin + 1, road, Score: 1));
        var scorer = new RoadScorer("flat", Line, History(onEveryRoad), horizon: 1);

        scorer.Add(new RoadForecast(Head.Point, Roads, [new float[Roads]]), Origin);

        Assert.Equal(0.2, scorer.Scores().Overall.HitRate);
    }

    private static T[] EachRoad<T>(Func<int, T> valueOf) => [.. Enumerable.Range(0, Roads).Select(valueOf)];

    private static Gen<ScoredCrash[]> CrashesBetween(int firstDay, int lastDay)
    {
        var days = Gen.Int[firstDay, lastDay];
        var roads = Gen.Int[0, Roads - 1];
        var scores = Gen.Int[1, 3];
        return Gen.Select(days, roads, scores, (day, road, score) => new ScoredCrash(day, road, score)).Array[1, 80];
    }

    private static string FeaturesAsText(ScoredCrash[] crashes)
    {
        var features = RoadFeatures.At(Line, History(crashes), Origin, horizon: 14, RoadFeatures.AttributesOf(Line));
        return JsonSerializer.Serialize(features);
    }

    private static RoadHistory History(ScoredCrash[] crashes)
    {
        var sorted = crashes.OrderBy(crash => crash.Day).ToArray();
        return new RoadHistory(
            First: new DateOnly(2024, 1, 1),
            LastDay: LastDay,
            Days: [.. sorted.Select(crash => crash.Day)],
            Roads: [.. sorted.Select(crash => crash.Road)],
            Scores: [.. sorted.Select(crash => (float)crash.Score)],
            Rain: [],
            Frost: []
        );
    }

    private sealed record ScoredCrash(int Day, int Road, int Score);
}
