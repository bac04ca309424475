using RoadRisk.Data;
using RoadRisk.Data.Flow;
using RoadRisk.Data.Series;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Flow;

internal enum FlowMethod
{
    Auto,
    Mp,
    Sd,
    Dsd,
}

internal sealed record FlowSettings : AnalysisSettings
{
    /// <summary>Linked detectors' chains mix more slowly, so they start this many times as long.</summary>
    public const int LinkedDrawsFactor = 3;

    /// <summary>A week of 15-minute steps.</summary>
    private const int MaxHorizon = 672;

    private const int MaxLags = 4;

    /// <summary>A week of 5-minute steps.</summary>
    public const int LongestLag = 2016;

    [Option(
        "`mp`, `sd` and `dsd` are the variants of Mai et al.; "
            + "`auto` also tries a smoothed profile, and takes the best."
    )]
    public FlowMethod Model { get; init; } = FlowMethod.Auto;

    [Option("How many steps to forecast. Here `--backtest` moves the origin a step at a time.", Takes = "STEPS")]
    [Range(1, MaxHorizon)]
    [DefaultInWords("a day")]
    public override int? Horizon { get; init; }

    [Option("A table of `upstream` and `downstream` detectors.", IsFile = true)]
    [DefaultInWords("detectors are independent")]
    public string? Links { get; init; }

    [Option("Leave out Saturdays and Sundays, so that Monday follows Friday.")]
    public bool Weekdays { get; init; }

    [Option("Ignore the links, and use no other detector's readings.")]
    public bool Univariate { get; init; }

    [Option("Score every variant, as `auto` does.")]
    public bool Compare { get; init; }

    [Option("Up to {0} AR and MA lags, each from 1 to {1:N0} steps.", MaxLags, LongestLag, Takes = "L,L")]
    [DefaultInWords("one step and a day")]
    public string? Lags { get; init; }

    [Option("How many of the latest days are fitted.")]
    [Range(2, 400)]
    public int FitDays { get; init; } = 56;

    [Option("The column that names the detector.", Takes = "COLUMN", ReadsFile = true)]
    public string? Detector { get; init; }

    [Option(Recurring.TimeHelp, Takes = "COLUMN", ReadsFile = true)]
    public string? Time { get; init; }

    [Option("How many chains are sampled.")]
    [Range(Recurring.MinChains, Recurring.MaxChains)]
    public int Chains { get; init; } = Recurring.DefaultChains;

    [Option("Draws per chain, before any extension. Linked detectors get {0} times as many.", LinkedDrawsFactor)]
    [Range(20, 20_000)]
    public int Draws { get; init; } = 600;

    /// <param name="season">The steps in a day.</param>
    public int HorizonOrDefault(int season) => Horizon ?? season;

    public override void Check()
    {
        base.Check();

        // This refuses text that it cannot parse, whatever the season.
        _ = LagsFor(season: 1);
    }

    public SeriesOptions ForReader() => SeriesOptions(FlowTable.Usual, Detector, Time);

    /// <param name="season">The steps in a day.</param>
    public int[] LagsFor(int season)
    {
        if (Lags is null)
        {
            return [1, season];
        }

        var lags = WholeNumbers.Parse(Lags, lowest: 1, highest: LongestLag);
        if (lags is null || lags.Length > MaxLags)
        {
            throw new InputException(
                $"--lags must be up to four whole numbers of steps from 1 to {LongestLag:N0}, such as 1,2,96."
            );
        }

        return [.. lags.Distinct().Order()];
    }
}
