using RoadRisk.Models.Scoring;

namespace RoadRisk.Tests.Models.Scoring;

public class ScoresTests
{
    [Fact]
    public void Scores_equal_a_hand_calculation()
    {
        var scores = Scores.Of([[new Outcome(4, 2, 1, 3, false, 0.99), new Outcome(0, 1, 0.5, 1, true, 0.05)]]);
        Assert.Equal((2.5, 1.5, 0.75, 2, 0.5, 1), (scores.Mse, scores.Mae, scores.Crps, scores.LogScore, scores.Coverage, scores.TopCapture));
        Assert.Equal([1, 0, 0, 0, 0, 0, 0, 0, 0, 1], scores.PitHistogram ?? []);
    }

    [Fact]
    public void Places_tied_at_the_top_share_the_slots()
    {
        // Forty places have two slots: the leader's 10 crashes, and the average of the two tied next, out of 53.
        Outcome[] places = [Outcome.OfPoint(9, 10), Outcome.OfPoint(5, 6), Outcome.OfPoint(5, 0), .. Enumerable.Repeat(Outcome.OfPoint(1, 1), 37)];
        Assert.Equal(13.0 / 53, Scores.Of([places]).TopCapture);
    }

    [Fact]
    public void What_cannot_be_scored_is_null()
    {
        var scores = Scores.Of([[Outcome.OfPoint(1, 0), Outcome.OfPoint(1, 0)]]);
        Assert.All([scores.Correlation, scores.LogScore, scores.Coverage, scores.TopCapture], score => Assert.Null(score));
    }
}
