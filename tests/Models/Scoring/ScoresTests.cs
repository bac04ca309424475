using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Scoring;

public class ScoresTests
{
    [Fact]
    public void Scores_equal_a_hand_calculation()
    {
        Outcome[] period =
        [
            new(Observed: 4, Mean: 2, Crps: 1, LogScore: 3, Covered: false, Pit: 0.99),
            new(Observed: 0, Mean: 1, Crps: 0.5, LogScore: 1, Covered: true, Pit: 0.05),
        ];

        var scores = Scores.Of([period]);

        Assert.Equal(2.5, scores.Mse);
        Assert.Equal(1.5, scores.Mae);
        Assert.Equal(0.75, scores.Crps);
        Assert.Equal(2, scores.LogScore);
        Assert.Equal(0.5, scores.Coverage);
        Assert.Equal(1, scores.TopCapture);
        Assert.Equal([1, 0, 0, 0, 0, 0, 0, 0, 0, 1], scores.PitHistogram ?? []);
    }

    [Fact]
    public void Places_tied_at_the_top_share_the_slots()
    {
        Outcome[] places =
        [
            Outcome.OfPoint(forecast: 9, observed: 10),
            Outcome.OfPoint(forecast: 5, observed: 6),
            Outcome.OfPoint(forecast: 5, observed: 0),
            .. Enumerable.Repeat(Outcome.OfPoint(forecast: 1, observed: 1), 37),
        ];

        var scores = Scores.Of([places]);

        // Forty places have two slots: the leader's 10 crashes, and the average of the two tied next, out of 53.
        Assert.Equal(13.0 / 53, scores.TopCapture);
    }

    [Fact]
    public void What_cannot_be_scored_is_null()
    {
        var nothingHappened = Outcome.OfPoint(forecast: 1, observed: 0);
        Outcome[] period = [nothingHappened, nothingHappened];

        var scores = Scores.Of([period]);

        Assert.Null(scores.Correlation);
        Assert.Null(scores.LogScore);
        Assert.Null(scores.Coverage);
        Assert.Null(scores.TopCapture);
    }
}
