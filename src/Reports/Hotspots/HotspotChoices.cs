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
            yield return $"Chose a threshold of {HotspotWording.Crashes(chosen)}, "
                + "which at most one site in twenty passed in the last fitted years. Set your own with --threshold.";
        }

        if (method == HotspotMethod.Auto && model.Fading is { } fading)
        {
            yield return Learned(fading);
        }
    }

    private static string Learned(Fading fading)
    {
        if (fading.ShockVariances.Length == 0)
        {
            return "No site has two years of counts to learn from, so the model is classical empirical Bayes.";
        }

        var worth = Figures.WholePercent(fading.Discount);
        var movement = Figures.WholePercent(Math.Sqrt(fading.ShockVariances[0]));
        return $"Learned that a year's count is worth {worth} of the next year's, "
            + $"and that a site's risk moves by about {movement} in a year. {Trends(fading)}";
    }

    private static string Trends(Fading fading)
    {
        if (fading.TrendShare > 0)
        {
            var share = Figures.WholePercent(fading.TrendShare);
            var size = Figures.WholePercent(fading.TrendSd);
            return $"About {share} of sites have a trend of their own, typically {size} a year.";
        }

        return "Giving sites their own trends did not improve forecasts of past years, so they have none.";
    }
}
