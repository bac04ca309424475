namespace RoadRisk.Models.Scoring;

/// <summary>One forecast beside what happened. A point forecast has no log score, coverage or PIT, and its CRPS is its absolute error.</summary>
/// <param name="LogScore">Minus the log probability of what happened, so that lower is better as for the other scores.</param>
internal sealed record Outcome(double Observed, double Mean, double Crps, double? LogScore, bool? Covered, double? Pit)
{
    /// <summary>The probabilities that bound the central 95% interval.</summary>
    public const double LowerTail = 0.025, UpperTail = 0.975;

    public static Outcome Of(CountDistribution forecast, int observed, double uniform) => new(
        observed,
        forecast.Mean,
        forecast.Crps(observed),
        -forecast.LogProbability(observed),
        forecast.Quantile(LowerTail) <= observed && observed <= forecast.Quantile(UpperTail),
        forecast.RandomisedPit(observed, uniform));

    public static Outcome OfPoint(double forecast, double observed) => new(observed, forecast, Math.Abs(forecast - observed), null, null, null);

    public double SquaredError() => (Mean - Observed) * (Mean - Observed);
}
