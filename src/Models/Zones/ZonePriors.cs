using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The prior of a positive number: log-normal, or else a gamma on its reciprocal, as the paper has for precisions.
/// </summary>
/// <param name="Median">Of the log-normal.</param>
/// <param name="LogSd">The standard deviation of the log-normal's logarithm.</param>
/// <param name="Shape">Of the gamma.</param>
/// <param name="Rate">Of the gamma, whose mean is its shape over its rate.</param>
internal sealed record Prior(double? Median = null, double? LogSd = null, double? Shape = null, double? Rate = null)
{
    /// <summary>Chains start this far apart on the log scale, so that R-hat can tell if they fail to meet.</summary>
    private const double StartLogSd = 0.5;

    public static Prior LogNormal(double median, double logSd) => new(Median: median, LogSd: logSd);

    public bool IsValid()
    {
        var isLogNormal = this is { Median: > 0, LogSd: > 0, Shape: null, Rate: null };
        var isGamma = this is { Median: null, LogSd: null, Shape: > 0, Rate: > 0 };
        return isLogNormal || isGamma;
    }

    /// <summary>
    /// The log density of the number's logarithm, up to a constant, with its slope. The Jacobian is included.
    /// </summary>
    public (double LogDensity, double Slope) At(double logValue)
    {
        if (this is { Shape: { } shape, Rate: { } rate })
        {
            var pull = rate * Math.Exp(-logValue);
            return (-shape * logValue - pull, pull - shape);
        }

        var sd = LogSd ?? 1;
        var distance = logValue - Math.Log(Median ?? 1);
        return (-distance * distance / (2 * sd * sd), -distance / (sd * sd));
    }

    /// <summary>The logarithm at which a chain starts, scattered around the median.</summary>
    /// <param name="guess">Stands in for the median if the prior is a gamma.</param>
    public double DrawLogStart(double guess, RandomStream random) =>
        Math.Log(Median ?? guess) + StartLogSd * random.StandardNormal();
}

/// <summary>
/// The priors that a user has set, on the model's scale. The rest come from <see cref="AutoPriors"/> or
/// <see cref="PaperPriors"/>.
/// </summary>
/// <param name="Noise">The paper's V, a variance.</param>
/// <param name="Drift">The paper's W, a variance.</param>
/// <param name="SharedDriftSd">The paper's σ₃.</param>
/// <param name="SeasonalSd">The paper's σ₁ and σ₂.</param>
/// <param name="Decay">The paper's φ, per km.</param>
/// <param name="SeasonalMean">The paper's m₁ and m₂.</param>
internal sealed record ZonePriors(
    Prior? Noise = null,
    Prior? Drift = null,
    Prior? SharedDriftSd = null,
    Prior? SeasonalSd = null,
    Prior? Decay = null,
    double? SeasonalMean = null
);
