namespace RoadRisk.Models.Hotspots;

/// <summary>
/// How a site's past bears on its future. <c>auto</c> learns these from the data; empirical Bayes is
/// <see cref="None"/>.
/// </summary>
/// <param name="Discount">What a year's count is worth beside the next year's, from 0 to 1.</param>
/// <param name="TrendShare">The prior probability that a site has a trend of its own.</param>
/// <param name="TrendSd">The standard deviation of such trends, per year on the log scale.</param>
/// <param name="ShockVariances">
/// For each year ahead, the relative variance of that year's rate around the site's level.
/// </param>
internal sealed record Fading(double Discount, double TrendShare, double TrendSd, double[] ShockVariances)
{
    public static Fading None { get; } = new(Discount: 1, TrendShare: 0, TrendSd: 0, ShockVariances: []);

    /// <summary>
    /// The size of the negative binomial forecast when the site's effect is gamma with <paramref name="shape"/>.
    /// It matches the variance of that effect times an independent shock.
    /// </summary>
    public double ForecastSize(double shape, int yearsAhead)
    {
        var shock = ShockVariances.Length == 0 ? 0 : ShockVariances[yearsAhead - 1];
        return shape / (1 + shock * (shape + 1));
    }
}
