namespace RoadRisk.Models.Scoring;

/// <summary>
/// One forecast beside what happened. A point forecast has no log score, coverage or PIT, and its CRPS is its absolute
/// error.
/// </summary>
/// <param name="Crps">The continuous ranked probability score.</param>
/// <param name="LogScore">
/// Minus the log probability of what happened, so that lower is better as for the other scores.
/// </param>
/// <param name="Covered">What happened lay inside the central 95% interval.</param>
/// <param name="Pit">The probability integral transform, which is uniform for a calibrated forecast.</param>
internal sealed record Outcome(double Observed, double Mean, double Crps, double? LogScore, bool? Covered, double? Pit)
{
    /// <summary>The probability below the central 95% interval.</summary>
    public const double LowerTail = 0.025;

    /// <summary>The probability below that interval's upper end.</summary>
    public const double UpperTail = 0.975;

    /// <param name="uniform">A random number, which spreads the PIT of a count.</param>
    public static Outcome Of(CountDistribution forecast, int observed, double uniform) =>
        new(
            Observed: observed,
            Mean: forecast.Mean,
            Crps: forecast.Crps(observed),
            LogScore: -forecast.LogProbability(observed),
            Covered: forecast.Quantile(LowerTail) <= observed && observed <= forecast.Quantile(UpperTail),
            Pit: forecast.RandomisedPit(observed, uniform)
        );

    public static Outcome OfPoint(double forecast, double observed) =>
        new(observed, Mean: forecast, Crps: Math.Abs(forecast - observed), LogScore: null, Covered: null, Pit: null);

    public double AbsoluteError() => Math.Abs(Mean - Observed);

    public double SquaredError() => (Mean - Observed) * (Mean - Observed);
}
