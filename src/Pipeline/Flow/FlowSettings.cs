using RoadRisk.Data;
using RoadRisk.Data.Flow;
using RoadRisk.Data.Series;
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
    public FlowMethod Model { get; init; }

    /// <summary>Which of a study's files has the links.</summary>
    public string? Links { get; init; }

    public bool Weekdays { get; init; }

    public bool Univariate { get; init; }

    public bool Compare { get; init; }

    public string? Lags { get; init; }

    public int FitDays { get; init; } = 56;

    public string? Detector { get; init; }

    public string? Time { get; init; }

    public int Chains { get; init; } = 4;

    public int Draws { get; init; } = 600;

    public override void Check()
    {
        base.Check();
        CheckRange("--horizon", Horizon, 1, 672);
        CheckRange("--fit-days", FitDays, 2, 400);
        CheckRange("--chains", Chains, 2, 16);
        CheckRange("--draws", Draws, 20, 20_000);
        _ = LagsFor(1);
    }

    public SeriesOptions ForReader() => SeriesOptions(FlowTable.Usual, Detector, Time);

    public int[] LagsFor(int season) => Lags is null ? [1, season]
        : Array.ConvertAll(Lags.Split(','), text => int.TryParse(text, out var lag) ? lag : 0) is { Length: <= 4 } lags && lags.All(lag => lag is > 0 and <= 2016) ? [.. lags.Distinct().Order()]
        : throw new InputException("--lags must be up to four whole numbers of steps from 1 to 2,016, such as 1,2,96.");
}
