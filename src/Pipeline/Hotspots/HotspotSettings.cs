using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models.Hotspots;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Pipeline.Hotspots;

[Ignores(nameof(TimeZone))]
internal sealed record HotspotSettings : CrashAnalysisSettings
{
    private const int DefaultDraws = 1000;

    /// <summary>
    /// Large studies get shorter chains, which still clear the ESS limit or are extended until they do.
    /// </summary>
    private const int DefaultDrawsForManySites = 250;

    private const int ManySites = 20_000;

    [Option("`auto` learns how fast the past fades; `paper` is Fawcett et al. (2017); `eb` is empirical Bayes.")]
    public HotspotMethod Model { get; init; } = HotspotMethod.Auto;

    [Option("How many years to forecast. Each is ranked on its own.", Takes = "YEARS")]
    [Range(1, 10)]
    [Default(SiteOptions.DefaultHorizon)]
    public override int? Horizon { get; init; }

    [Option("Rank by the chance of more than N crashes.")]
    [Range(0, Limits.Count)]
    [DefaultInWords(
        "what at most {0}% of sites exceeded in the last {1} fitted years",
        100 / HotspotModel.CountsPerExceedance,
        HotspotModel.ThresholdYears
    )]
    public int? Threshold { get; init; }

    [Option(
        "Rank by the chance of exceeding the threshold, by the forecast, "
            + "or by its excess over what the APM expects of similar sites."
    )]
    public RankBy RankBy { get; init; } = RankBy.Exceedance;

    [Option(
        "Columns, `log(…)`, `log1p(…)` and `factor(…)`, as in `\"log1p(volume),urban,factor(speed_limit)\"`, "
            + "or `none`.",
        Takes = "TERMS"
    )]
    [DefaultInWords("chosen from the columns")]
    public string? Covariates { get; init; }

    [Option("An offset: what crashes are proportional to, such as length or vehicle-kilometres.", Takes = "COLUMN")]
    public string? Exposure { get; init; }

    [Option("Your own model's expected crashes, in place of the APM.", Takes = "COLUMN")]
    public string? Expected { get; init; }

    [Option("Your own dispersion γ, where a count's variance is mean + mean² / GAMMA.", Takes = "GAMMA")]
    [Range(0.001, 1e6)]
    [DefaultInWords("estimated")]
    public double? Dispersion { get; init; }

    [Option("The column that names the site.", Takes = "COLUMN", ReadsFile = true)]
    public string? Site { get; init; }

    [Option("The column of years.", Takes = "COLUMN", ReadsFile = true)]
    public string? Year { get; init; }

    [Option("A site with no count in a year had no crashes.")]
    public bool MissingAsZero { get; init; }

    [Option("Chains per site.")]
    [Range(Recurring.MinChains, Recurring.MaxChains)]
    public int Chains { get; init; } = Recurring.DefaultChains;

    [Option("Draws per chain, before any extension.")]
    [Range(12, 50_000)]
    [DefaultInWords("`{0}`, or `{1}` above {2:N0} sites", DefaultDraws, DefaultDrawsForManySites, ManySites)]
    public int? Draws { get; init; }

    [Option("Sites per unit of work. It never changes the result.")]
    [Range(1, Limits.Sites)]
    public int BatchSize { get; init; } = 250;

    public int HorizonOrDefault() => Horizon ?? SiteOptions.DefaultHorizon;

    public int DrawsOrDefault(int sites) => Draws ?? (sites > ManySites ? DefaultDrawsForManySites : DefaultDraws);

    public override void Check()
    {
        base.Check();

        var shapesTheApm = Covariates is not null || Exposure is not null;
        if (Expected is not null && shapesTheApm)
        {
            throw new InputException(
                "--expected replaces the APM, so it cannot go with --covariates or --exposure. Give one or the other."
            );
        }
    }

    public SiteOptions ForReader() =>
        new()
        {
            Table = TableOptions(),
            Site = Site,
            Year = Year,
            Count = Count,
            Covariates = Covariates,
            Exposure = Exposure,
            Expected = Expected,
            Dispersion = Dispersion,
            Since = Periods().Since,
            Until = Periods().Until,
            Horizon = HorizonOrDefault(),
            MissingAsZero = MissingAsZero,
        };
}
