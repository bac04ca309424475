namespace RoadRisk.Models.Flow;

/// <summary>How the readings are made stationary.</summary>
internal enum FlowVariant
{
    /// <summary>auto's own: less a smoothed profile for that kind of day, over the spread that such a volume has.</summary>
    Smooth,

    /// <summary>Less the mean profile (equation 13).</summary>
    Mp,

    /// <summary>The seasonal difference (equation 11).</summary>
    Sd,

    /// <summary>The first and the seasonal difference (equation 12).</summary>
    Dsd,
}

internal sealed record FlowChoice(FlowVariant Variant, bool IsUnivariate)
{
    public override string ToString() => $"{Variant.ToString().ToLowerInvariant()}{(IsUnivariate ? "_u" : "")}";
}

/// <param name="Values">Null where unknown. They start at a midnight.</param>
/// <param name="Upstream">The names of the detectors whose past it may use.</param>
/// <param name="IsForecast">False for one that is here only as another's upstream.</param>
internal sealed record Detector(string Name, double?[] Values, string[] Upstream, bool IsForecast = true);

/// <summary>Detectors that are fitted together.</summary>
/// <param name="Origin">The last fitted time.</param>
/// <param name="LastScored">The last time at which forecasts are scored. It is the origin if there is nothing later.</param>
/// <param name="Trials">The variants that are tried with short chains.</param>
/// <param name="Choice">Null to take the best of them.</param>
internal sealed record FlowJob(Detector[] Detectors, TimeAxis Axis, int Origin, int LastScored, int Horizon, int[] Lags, FlowChoice[] Trials, FlowChoice? Choice, long Seed, int Chains, int Draws)
{
    public int Season() => TimeAxis.Day / Axis.Minutes;

    public Detector[] Targets() => Array.FindAll(Detectors, detector => detector.IsForecast);

    /// <summary>The sets of detectors that share a model.</summary>
    public Detector[][] Blocks(FlowChoice choice) => choice.IsUnivariate ? [.. Targets().Select(detector => (Detector[])[detector])] : [Detectors];

    /// <summary>The days' worth of fitted readings of the detector with fewest.</summary>
    public double FewestDays() => Detectors.Min(detector => detector.Values.Take(Origin + 1).Count(value => value is not null)) / (double)Season();

    /// <summary>The same job without its last few days, which it is then scored on. Null if it has too few to spare any.</summary>
    public FlowJob? Rehearsal() => Math.Min(5, (int)FewestDays() / 4) is > 0 and var days && this with { Origin = Origin - days * Season(), LastScored = Origin } is var earlier && earlier.FewestDays() >= 3 ? earlier : null;
}
