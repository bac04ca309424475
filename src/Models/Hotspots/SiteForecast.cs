using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Hotspots;

/// <summary>One held-out count beside the forecasts of the model and of the simple methods.</summary>
internal sealed record Comparison(Outcome Model, Outcome EmpiricalBayes, Outcome LastCount, Outcome Apm);

/// <summary>A site's forecast for one year, with its central 95% interval.</summary>
/// <param name="PExceed">The probability of more crashes than the threshold.</param>
/// <param name="Expected">The APM's mean: what a site like this one would see.</param>
/// <param name="EmpiricalBayes">The mean of classical empirical Bayes over all fitted years.</param>
/// <param name="Observed">The year's count, where it is known.</param>
/// <param name="HeldOut">Null unless the year's count and some earlier one are known.</param>
internal sealed record YearForecast(
    double Mean,
    int Lower,
    int Upper,
    double PExceed,
    double Expected,
    double EmpiricalBayes,
    int? Observed,
    Comparison? HeldOut
)
{
    /// <summary>Crashes beyond those of similar sites: what treatment could hope to remove.</summary>
    public double Excess() => Mean - Expected;
}

/// <summary>What the report draws for a site. Each array but the last two has a value per fitted year.</summary>
/// <param name="CurveCounts">Counts across next year's plausible range.</param>
/// <param name="CurveProbabilities">The probability of exceeding each of them.</param>
internal sealed record SiteChart(
    int?[] Counts,
    float[] Expected,
    float[] Rate,
    float[] RateLower,
    float[] RateUpper,
    int[] CurveCounts,
    float[] CurveProbabilities
);

/// <summary>All that is reported of one site.</summary>
/// <param name="Convergence">Of next year's rate.</param>
/// <param name="PTrend">
/// The posterior probability of a trend of the site's own; null where the model allows it none.
/// </param>
internal sealed record SiteForecast(
    string Site,
    Convergence Convergence,
    int DrawsPerChain,
    double? PTrend,
    int? LastCount,
    YearForecast[] Years,
    SiteChart? Chart
);
