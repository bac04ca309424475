using RoadRisk.Data;
using RoadRisk.Data.Zones;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Pipeline.Zones;

/// <summary>The scales that a user may choose.</summary>
internal enum PaperScale
{
    Relative,
    Raw,
    Log,
}

internal sealed record ZoneSettings : CrashAnalysisSettings
{
    private const int DefaultHorizon = ZonePanel.Season;

    private const PaperScale DefaultScale = PaperScale.Relative;

    [Option("`auto` suits real counts; `paper` is the joint model of Hewett et al.; `single` fits each zone alone.")]
    public ZoneMethod Model { get; init; } = ZoneMethod.Auto;

    [Option("How many months to forecast.", Takes = "MONTHS")]
    [Range(1, 60)]
    [Default(DefaultHorizon)]
    public override int? Horizon { get; init; }

    [Option(
        "Where the zones are: a table with `zone`, `lon` and `lat`, "
            + "or points or polygons as GeoJSON, a GeoPackage, a shapefile or KML.",
        IsFile = true
    )]
    [DefaultInWords("every pair of zones is equally alike")]
    public string? Zones { get; init; }

    [Option(Recurring.ZonesLayerHelp, Takes = "NAME")]
    public string? ZonesLayer { get; init; }

    [Option(Recurring.CrsHelp, Takes = "EPSG:N", ReadsFile = true)]
    public string? Crs { get; init; }

    [Option("The column that names the zone.", Takes = "COLUMN", ReadsFile = true)]
    public string? Zone { get; init; }

    [Option(Recurring.TimeHelp, Takes = "COLUMN", ReadsFile = true)]
    public string? Time { get; init; }

    [Option("What crashes are proportional to, such as traffic or population.", Takes = "COLUMN")]
    [DefaultInWords("a column called `exposure`")]
    public string? Exposure { get; init; }

    [Option(
        "For `auto`: columns that change over time, with `log(…)` and `log1p(…)`, as in `\"rain,log(fuel_price)\"`.",
        Takes = "TERMS"
    )]
    public string? Covariates { get; init; }

    [Option("For `paper` and `single`: values over the zone's mean, as they are, or logged.")]
    [Default(DefaultScale)]
    public PaperScale? Scale { get; init; }

    [Option("Your own priors, on the model's scale.", StudyOnly = true)]
    [DefaultInWords("scaled to the data")]
    public ZonePriors? Priors { get; init; }

    [Option("How many chains are sampled.")]
    [Range(Recurring.MinChains, Recurring.MaxChains)]
    public int Chains { get; init; } = Recurring.DefaultChains;

    [Option("Draws per chain, before any extension.")]
    [Range(12, 20_000)]
    public int Draws { get; init; } = 1000;

    public int HorizonOrDefault() => Horizon ?? DefaultHorizon;

    public ZoneScale ModelScale()
    {
        if (Model == ZoneMethod.Auto)
        {
            return ZoneScale.Root;
        }

        return (Scale ?? DefaultScale) switch
        {
            PaperScale.Raw => ZoneScale.Raw,
            PaperScale.Log => ZoneScale.Log,
            _ => ZoneScale.Relative,
        };
    }

    public override void Check()
    {
        base.Check();

        // This refuses a coordinate system that it does not know.
        _ = ForReader();

        if (Model == ZoneMethod.Auto && Scale is not null)
        {
            throw new InputException("--scale is for --model paper and single; auto has its own.");
        }

        if (Model != ZoneMethod.Auto && Covariates is not null)
        {
            throw new InputException("--covariates is for --model auto; the paper's models have none.");
        }

        if (Priors is not null)
        {
            CheckPriors(Priors);
        }
    }

    public ZoneOptions ForReader() =>
        new(
            Series: SeriesOptions(ZoneOptions.Usual, Zone, Time),
            Horizon: HorizonOrDefault(),
            Exposure: Exposure,
            Covariates: Covariates,
            Crs: Crs is null ? null : Data.Geo.Crs.Parse(Crs, "--crs"),
            WithCalendar: Model == ZoneMethod.Auto
        )
        {
            ZonesLayer = ZonesLayer ?? Prepare?.ZonesLayer,
        };

    private static void CheckPriors(ZonePriors given)
    {
        Prior?[] priors = [given.Noise, given.Drift, given.SharedDriftSd, given.SeasonalSd, given.Decay];
        if (priors.Any(prior => prior is not null && !prior.IsValid()))
        {
            throw new InputException(
                "Each of the priors needs a median and a log_sd, or else a shape and a rate, all above zero."
            );
        }
    }
}
