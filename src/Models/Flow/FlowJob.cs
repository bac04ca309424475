using RoadRisk.Models.Backtesting;

namespace RoadRisk.Models.Flow;

/// <summary>How the readings are made stationary.</summary>
internal enum FlowVariant
{
    /// <summary>
    /// auto's own: less a smoothed profile for that kind of day, over the spread that such a volume has.
    /// </summary>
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
    /// <summary>As users see it, such as "mp_u". It also names the chains' random streams.</summary>
    public override string ToString()
    {
        var name = Variant.ToString().ToLowerInvariant();
        return IsUnivariate ? $"{name}_u" : name;
    }
}

/// <param name="Values">Null where unknown. They start at a midnight.</param>
/// <param name="Upstream">The names of the detectors whose past it may use.</param>
/// <param name="IsForecast">False for one that is here only as another's upstream.</param>
internal sealed record Detector(string Name, double?[] Values, string[] Upstream, bool IsForecast = true);

/// <summary>Detectors that are fitted together.</summary>
/// <param name="Origin">The last fitted time.</param>
/// <param name="LastScored">The last time at which forecasts are scored: the origin, if there is nothing later.</param>
/// <param name="Trials">The variants that are tried with short chains.</param>
/// <param name="Choice">Null to take the best of them.</param>
internal sealed record FlowJob(
    Detector[] Detectors,
    TimeAxis Axis,
    int Origin,
    int LastScored,
    int Horizon,
    int[] Lags,
    FlowChoice[] Trials,
    FlowChoice? Choice,
    long Seed,
    int Chains,
    int Draws
)
{
    // A rehearsal holds out one day in four, up to a working week, and must leave three days to fit.
    private const int DaysPerHeldOutDay = 4;
    private const int MaxHeldOutDays = 5;
    private const int FewestRehearsalDays = 3;

    /// <summary>The steps in a day.</summary>
    public int Season() => TimeAxis.Day / Axis.Minutes;

    public Detector[] Targets() => Array.FindAll(Detectors, detector => detector.IsForecast);

    /// <summary>The sets of detectors that share a model.</summary>
    public Detector[][] Blocks(FlowChoice choice)
    {
        if (choice.IsUnivariate)
        {
            return Array.ConvertAll(Targets(), detector => new[] { detector });
        }

        return [Detectors];
    }

    /// <summary>The days' worth of fitted readings of the detector with fewest.</summary>
    public double FewestDays()
    {
        int FittedReadings(Detector detector) => Backtester.KnownTimes(Origin, detector.Values).Count();

        return Detectors.Min(FittedReadings) / (double)Season();
    }

    /// <summary>
    /// The same job without its last few days, which it is then scored on. Null if it has too few to spare any.
    /// </summary>
    public FlowJob? Rehearsal()
    {
        var heldOutDays = Math.Min(MaxHeldOutDays, (int)FewestDays() / DaysPerHeldOutDay);
        if (heldOutDays <= 0)
        {
            return null;
        }

        var rehearsal = new Backtester(Origin, LastScored).WithoutLast(heldOutDays * Season());
        var earlier = this with { Origin = rehearsal.Origin, LastScored = rehearsal.Last };
        return earlier.FewestDays() >= FewestRehearsalDays ? earlier : null;
    }
}
