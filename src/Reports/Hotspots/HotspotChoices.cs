using RoadRisk.Models.Hotspots;

namespace RoadRisk.Reports.Hotspots;

/// <summary>Says what the model chose for the user.</summary>
internal static class HotspotChoices
{
    /// <param name="threshold">Null if the user gave it.</param>
    public static IEnumerable<string> Of(HotspotMethod method, HotspotModel model, int? threshold)
    {
        if (threshold is { } chosen)
        {
            yield return $"Chose a threshold of {HotspotWording.Crashes(chosen)}, which at most one site in twenty passed in the last fitted years. Set your own with --threshold.";
        }

        if (method != HotspotMethod.Auto || model.Fading is not { } fading)
        {
            yield break;
        }

        yield return fading.ShockVariances.Length == 0
            ? "No site has two years of counts to learn from, so the model is classical empirical Bayes."
            : $"Learned that a year's count is worth {100 * fading.Discount:F0}% of the next year's, and that a site's risk moves by about {100 * Math.Sqrt(fading.ShockVariances[0]):F0}% in a year. "
                + (fading.TrendShare > 0
                    ? $"About {100 * fading.TrendShare:F0}% of sites have a trend of their own, typically {100 * fading.TrendSd:F0}% a year."
                    : "Giving sites their own trends did not improve forecasts of past years, so they have none.");
    }
}
