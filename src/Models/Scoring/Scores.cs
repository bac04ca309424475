using MathNet.Numerics.Statistics;

namespace RoadRisk.Models.Scoring;

/// <summary>A method's hold-out scores. A score that the method or the data cannot give is null.</summary>
/// <param name="Coverage">The share of outcomes inside the 95% interval.</param>
/// <param name="TopCapture">The share of all that happened at the 5% of places with the highest forecasts.</param>
/// <param name="PitHistogram">How many PIT values fall in each tenth.</param>
internal sealed record Scores(
    double Mse, double Mae, double? Correlation, double Crps, double? LogScore, double? Coverage, double? TopCapture, int[]? PitHistogram)
{
    public const double TopShare = 0.05;

    /// <param name="periods">The outcomes of each forecast period; the top places are chosen within each. At least one is not empty.</param>
    public static Scores Of(IReadOnlyList<Outcome[]> periods)
    {
        var all = periods.SelectMany(period => period).ToArray();
        var correlation = MathNet.Numerics.Statistics.Correlation.Pearson(all.Select(o => o.Mean), all.Select(o => o.Observed));
        var total = all.Sum(o => o.Observed);
        return new Scores(
            all.Average(o => o.SquaredError()),
            all.Average(o => Math.Abs(o.Mean - o.Observed)),
            double.IsFinite(correlation) ? correlation : null,
            all.Average(o => o.Crps),
            all.Average(o => o.LogScore),
            all.Average(o => o.Covered is { } covered ? covered ? 1.0 : 0.0 : (double?)null),
            total > 0 ? periods.Sum(CaughtByTop) / total : null,
            all[0].Pit is null ? null : Histogram(all));
    }

    /// <summary>
    /// The mean of per-place differences in a loss and its standard error, which says whether one method's lead could be chance.
    /// The error is null with one place.
    /// </summary>
    public static (double Mean, double? Error) PairedDifference(double[] differences) =>
        (differences.Mean(), differences.Length > 1 ? differences.StandardDeviation() / Math.Sqrt(differences.Length) : null);

    /// <summary>Places tied at the cut share the remaining slots equally, so that ties neither help nor depend on order.</summary>
    private static double CaughtByTop(Outcome[] period)
    {
        if (period.Length == 0)
        {
            return 0;
        }

        var slots = (int)Math.Ceiling(period.Length * TopShare - 1e-9);
        var forecasts = Array.ConvertAll(period, o => o.Mean);
        Array.Sort(forecasts);
        var cut = forecasts[^slots];
        var above = Array.FindAll(period, o => o.Mean > cut);
        return above.Sum(o => o.Observed) + (slots - above.Length) * period.Where(o => o.Mean == cut).Average(o => o.Observed);
    }

    private static int[] Histogram(Outcome[] outcomes)
    {
        var bins = new int[10];
        foreach (var outcome in outcomes)
        {
            bins[Math.Clamp((int)(outcome.Pit.GetValueOrDefault() * bins.Length), 0, bins.Length - 1)]++;
        }

        return bins;
    }
}
