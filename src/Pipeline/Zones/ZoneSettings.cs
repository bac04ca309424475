using RoadRisk.Data;
using RoadRisk.Data.Zones;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Crashes;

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
    public ZoneMethod Model { get; init; }

    /// <summary>Which of a study's files says where the zones are.</summary>
    public string? Zones { get; init; }

    public string? Crs { get; init; }

    public string? Zone { get; init; }

    public string? Time { get; init; }

    public string? Exposure { get; init; }

    public string? Covariates { get; init; }

    public PaperScale? Scale { get; init; }

    public ZonePriors? Priors { get; init; }

    public int Chains { get; init; } = 4;

    public int Draws { get; init; } = 1000;

    public ZoneScale ModelScale() => Model == ZoneMethod.Auto ? ZoneScale.Root : Scale switch { PaperScale.Raw => ZoneScale.Raw, PaperScale.Log => ZoneScale.Log, _ => ZoneScale.Relative };

    public override void Check()
    {
        base.Check();
        CheckRange("--horizon", Horizon, 1, 60);
        CheckRange("--chains", Chains, 2, 16);
        CheckRange("--draws", Draws, 12, 20_000);
        _ = ForReader();
        if (Model == ZoneMethod.Auto ? Scale is not null : Covariates is not null)
        {
            throw new InputException(Scale is not null && Model == ZoneMethod.Auto ? "--scale is for --model paper and single; auto has its own." : "--covariates is for --model auto; the paper's models have none.");
        }

        if (Priors is { } given && Array.Exists([given.Noise, given.Drift, given.SharedDriftSd, given.SeasonalSd, given.Decay], prior => prior?.IsValid() == false))
        {
            throw new InputException("Each of the priors needs a median and a log_sd, or else a shape and a rate, all above zero.");
        }
    }

    public ZoneOptions ForReader() => new(
        SeriesOptions(ZoneOptions.Usual, Zone, Time), Horizon ?? ZonePanel.Season, Exposure, Covariates, Crs is null ? null : Data.Geo.Crs.Parse(Crs, "--crs"), WithCalendar: Model == ZoneMethod.Auto);
}
