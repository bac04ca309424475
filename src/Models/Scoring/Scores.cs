using MathNet.Numerics.Statistics;
using static MathNet.Numerics.Statistics.Correlation;

namespace RoadRisk.Models.Scoring;

/// <summary>A method's hold-out scores. A score that the method or the data cannot give is null.</summary>
/// <param name="Coverage">The share of outcomes inside the 95% interval.</param>
/// <param name="TopCapture">The share of all that happened at the 5% of places with the highest forecasts.</param>
/// <param name="PitHistogram">How many PIT values fall in each tenth.</param>
internal sealed record Scores(
    double Mse,
    double Mae,
    double? Correlation,
    double Crps,
    double? LogScore,
    double? Coverage,
    double? TopCapture,
    int[]? PitHistogram
)
{
    /// <summary>The share of places that <see cref="TopCapture"/> counts as the top.</summary>
    public const double TopShare = 0.05;

    /// <summary>Keeps a whole number of top places from being rounded up by an error in its last digit.</summary>
    private const double RoundingAllowance = 1e-9;

    private const int PitBins = 10;

    /// <param name="periods">
    /// The outcomes of each forecast period; the top places are chosen within each. At least one is not empty.
    /// </param>
    public static Scores Of(IReadOnlyList<Outcome[]> periods)
    {
        var all = periods.SelectMany(period => period).ToArray();
        var correlation = Pearson(all.Select(outcome => outcome.Mean), all.Select(outcome => outcome.Observed));
        var totalObserved = all.Sum(outcome => outcome.Observed);
        return new Scores(
            Mse: all.Average(outcome => outcome.SquaredError()),
            Mae: all.Average(outcome => outcome.AbsoluteError()),
            Correlation: double.IsFinite(correlation) ? correlation : null,
            Crps: all.Average(outcome => outcome.Crps),
            LogScore: all.Average(outcome => outcome.LogScore),
            Coverage: all.Average(CoverageIndicator),
            TopCapture: totalObserved > 0 ? periods.Sum(CaughtByTop) / totalObserved : null,
            PitHistogram: all[0].Pit is null ? null : Histogram(all)
        );
    }

    /// <summary>
    /// The mean of per-place differences in a loss and its standard error, which says whether one method's lead could
    /// be chance. The error is null with one place.
    /// </summary>
    public static (double Mean, double? Error) PairedDifference(double[] differences)
    {
        var mean = differences.Mean();
        if (differences.Length < 2)
        {
            return (mean, null);
        }

        return (mean, differences.StandardDeviation() / Math.Sqrt(differences.Length));
    }

    private static double? CoverageIndicator(Outcome outcome) =>
        outcome.Covered switch
        {
            true => 1,
            false => 0,
            null => null,
        };

    /// <summary>
    /// What happened at the top places. Those tied at the cut share the remaining slots equally, so that ties neither
    /// help nor depend on order.
    /// </summary>
    private static double CaughtByTop(Outcome[] period)
    {
        if (period.Length == 0)
        {
            return 0;
        }

        var slots = (int)Math.Ceiling(period.Length * TopShare - RoundingAllowance);
        var forecasts = Array.ConvertAll(period, outcome => outcome.Mean);
        Array.Sort(forecasts);
        var cut = forecasts[^slots];

        var above = Array.FindAll(period, outcome => outcome.Mean > cut);
        var tied = period.Where(outcome => outcome.Mean == cut);
        var slotsLeft = slots - above.Length;
        return above.Sum(outcome => outcome.Observed) + slotsLeft * tied.Average(outcome => outcome.Observed);
    }

    private static int[] Histogram(Outcome[] outcomes)
    {
        var counts = new int[PitBins];
        foreach (var outcome in outcomes)
        {
            var bin = (int)(outcome.Pit.GetValueOrDefault() * PitBins);
            counts[Math.Clamp(bin, 0, PitBins - 1)]++;
        }

        return counts;
    }
}
