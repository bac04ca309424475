namespace RoadRisk.Models.Zones;

/// <summary>The prior of a positive number: log-normal, or else a gamma on its reciprocal, as the paper has for precisions.</summary>
internal sealed record Prior(double? Median = null, double? LogSd = null, double? Shape = null, double? Rate = null)
{
    public bool IsValid() => this is { Median: > 0, LogSd: > 0, Shape: null, Rate: null } or { Median: null, LogSd: null, Shape: > 0, Rate: > 0 };

    /// <summary>Of the number's logarithm, up to a constant, with its slope.</summary>
    public (double LogDensity, double Slope) At(double logValue)
    {
        if (this is { Shape: { } shape, Rate: { } rate })
        {
            var pull = rate * Math.Exp(-logValue);
            return (-shape * logValue - pull, pull - shape);
        }

        var (sd, distance) = (LogSd ?? 1, logValue - Math.Log(Median ?? 1));
        return (-distance * distance / (2 * sd * sd), -distance / (sd * sd));
    }
}

/// <summary>The priors that a user has set, on the model's scale. The rest are scaled to the data.</summary>
/// <param name="Noise">The paper's V.</param>
/// <param name="Drift">The paper's W.</param>
/// <param name="SharedDriftSd">The paper's σ₃.</param>
/// <param name="SeasonalSd">The paper's σ₁ and σ₂.</param>
/// <param name="Decay">The paper's φ, per km.</param>
/// <param name="SeasonalMean">The paper's m₁ and m₂.</param>
internal sealed record ZonePriors(Prior? Noise = null, Prior? Drift = null, Prior? SharedDriftSd = null, Prior? SeasonalSd = null, Prior? Decay = null, double? SeasonalMean = null);
