namespace RoadRisk.Models.Flow;

/// <summary>
/// The priors of Mai et al., equation 9, for series that have been scaled to a variance of about 1. They are
/// independent, but φ and θ are confined to where the model is stationary and invertible.
/// </summary>
/// <remarks>Each entry of α₀ is standard normal, like the series itself. A missing value's prior is flat.</remarks>
internal static class FlowPriors
{
    /// <summary>β is normal with mean zero and this small sd, since every variant has taken out the mean.</summary>
    public const double MeanSd = 0.05;

    /// <summary>
    /// Σ is inverse Wishart, with the identity as its scale and this many more degrees of freedom than detectors. That
    /// is the fewest with which it has a mean, and the mean is then the identity.
    /// </summary>
    public const int ExtraFreedom = 2;

    /// <summary>A detector's own past. This is nearly flat over the stable range, which is within ±1.</summary>
    private const double OwnLagSd = 1;

    /// <summary>An upstream detector's past is expected to say less than a detector's own.</summary>
    private const double UpstreamLagSd = 0.3;

    /// <summary>After its smoothed profile, auto expects little of yesterday or of a neighbour.</summary>
    private const double AfterProfileLagSd = 0.1;

    /// <summary>
    /// In steps. A longer lag is treated as yesterday's is: even hourly readings have 24 steps a day.
    /// </summary>
    private const int LongestRecentLag = 12;

    /// <summary>The sd of an entry's normal prior, whose mean is zero, in φ and θ alike.</summary>
    public static double LagSd(LagEntry entry, FlowVariant variant)
    {
        var isUpstream = entry.To != entry.From;
        if (variant == FlowVariant.Smooth && (entry.Lag > LongestRecentLag || isUpstream))
        {
            return AfterProfileLagSd;
        }

        return isUpstream ? UpstreamLagSd : OwnLagSd;
    }
}
