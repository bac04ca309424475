namespace RoadRisk.Models.Flow;

/// <summary>A detector's usual volume at each time, and the spread around it, from its fitted readings only.</summary>
internal static class Profiles
{
    /// <summary>The shares of the volume among which <see cref="Spread"/> chooses.</summary>
    private static readonly double[] SpreadShares = [0, 0.03, 0.06, 0.1, 0.2];

    /// <summary>The paper's: the mean at each time of day, or the overall mean where there is no reading.</summary>
    /// <param name="season">The steps in a day.</param>
    /// <param name="length">How many times are needed.</param>
    public static double[] Mean(double?[] fitted, int season, int length)
    {
        var overall = fitted.Average() ?? 0;
        var readingsBySlot = fitted.Index().ToLookup(reading => reading.Index % season, reading => reading.Item);
        double[] means = [.. Enumerable.Range(0, season).Select(slot => readingsBySlot[slot].Average() ?? overall)];
        return [.. Enumerable.Range(0, length).Select(time => means[time % season])];
    }

    /// <summary>auto's own, which <see cref="SmoothedProfile"/> describes.</summary>
    public static double[] Smoothed(double?[] fitted, TimeAxis axis, int length) =>
        new SmoothedProfile(fitted, axis).Volumes(length);

    /// <summary>
    /// The spread at each time, up to a factor: that of a count, plus a share of the volume that is chosen by
    /// likelihood.
    /// </summary>
    public static double[] Spread(double?[] fitted, double[] profile)
    {
        List<ProfileError> errors = [];
        foreach (var (reading, usual) in fitted.Zip(profile))
        {
            if (reading is { } volume)
            {
                errors.Add(new ProfileError(usual, Squared: Math.Pow(volume - usual, 2)));
            }
        }

        var bestShare = SpreadShares.MinBy(share => Deviance(errors, share));
        return Array.ConvertAll(profile, usual => Math.Sqrt(Variance(usual, bestShare)));
    }

    /// <summary>The 1 keeps it above zero at times that usually have no traffic.</summary>
    private static double Variance(double mean, double share) => mean + 1 + share * share * mean * mean;

    /// <summary>
    /// Minus twice the mean log likelihood of normal errors, up to a constant, with the variances' common factor at
    /// its best value.
    /// </summary>
    private static double Deviance(List<ProfileError> errors, double share)
    {
        var factor = errors.Average(error => error.Squared / Variance(error.Usual, share));
        var meanLogVariance = errors.Average(error => Math.Log(Variance(error.Usual, share)));
        return Math.Log(factor) + meanLogVariance;
    }

    private readonly record struct ProfileError(double Usual, double Squared);
}
