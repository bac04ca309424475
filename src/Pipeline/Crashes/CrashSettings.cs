using RoadRisk.Data.Crashes;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Crashes;

/// <summary>The settings of prepare. Every analysis that starts from crash records carries a copy.</summary>
internal sealed record CrashSettings : AnalysisSettings
{
    /// <summary>Which of a study's files is the network.</summary>
    public string? Network { get; init; }

    /// <summary>Which of a study's files has the zones.</summary>
    public string? Zones { get; init; }

    public string? Id { get; init; }

    public string? Time { get; init; }

    public string? Severity { get; init; }

    public string? SeverityCodes { get; init; }

    public string? Killed { get; init; }

    public string? Serious { get; init; }

    public string? Slight { get; init; }

    public string? Injured { get; init; }

    public string? X { get; init; }

    public string? Y { get; init; }

    public string? Crs { get; init; }

    public string? Zone { get; init; }

    public string? RoadId { get; init; }

    public double SnapMetres { get; init; } = 30;

    public bool KeepFootways { get; init; }

    public override void Check()
    {
        base.Check();
        CheckRange("--snap-metres", SnapMetres, 0.1, 500);
        _ = (ForReader(), SeverityReader.ParseCodes(SeverityCodes ?? ""));
    }

    public CrashOptions ForReader() => new()
    {
        Table = TableOptions(),
        Id = Id,
        Time = Time,
        Severity = Severity,
        SeverityCodes = SeverityCodes,
        Killed = Killed,
        Serious = Serious,
        Slight = Slight,
        Injured = Injured,
        X = X,
        Y = Y,
        Crs = Crs is null ? null : Data.Geo.Crs.Parse(Crs, "--crs"),
        Zone = Zone,
        RoadId = RoadId,
        SnapMetres = SnapMetres,
        KeepFootways = KeepFootways,
        Since = Periods().Since,
        Until = Periods().Until,
    };
}

/// <summary>The settings of an analysis that can start from crash records.</summary>
internal abstract record CrashAnalysisSettings : AnalysisSettings
{
    /// <summary>study.json's section of that name.</summary>
    public CrashSettings? Prepare { get; init; }

    public override void Check()
    {
        base.Check();
        Prepare?.Check();
    }
}
