using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Crashes;

namespace RoadRisk.Pipeline.Roads;

internal sealed record RoadSettings : CrashAnalysisSettings
{
    public RoadMethod Model { get; init; }

    /// <summary>Which of a study's files has the weather.</summary>
    public string? Weather { get; init; }

    public double RainThreshold { get; init; } = WeatherReader.UsualRainThreshold;

    /// <summary>Of a slight, a serious, a fatal and any other crash.</summary>
    public string Scores { get; init; } = "1,2,3,1";

    public bool Compare { get; init; }

    public int Epochs { get; init; } = 20;

    /// <summary>The most that a backtest has.</summary>
    public int MaxOrigins { get; init; } = 26;

    public double DeadlineMinutes { get; init; } = 120;

    public int RetrainDays { get; init; } = 180;

    public override void Check()
    {
        base.Check();
        CheckRange("--horizon", Horizon, 1, 56);
        CheckRange("--rain-threshold", RainThreshold, 0, 1000);
        CheckRange("--epochs", Epochs, 1, 1000);
        CheckRange("--max-origins", MaxOrigins, 1, 1000);
        CheckRange("--deadline-minutes", DeadlineMinutes, 0.001, 240);
        CheckRange("retrain_days", RetrainDays, 0, 3650);
        _ = ScoresBySeverity();
    }

    public Dictionary<Severity, float> ScoresBySeverity() =>
        Array.ConvertAll(Scores.Split(','), text => int.TryParse(text, out var score) && score is > 0 and <= 20 ? score : 0) is [> 0 and var slight, > 0 and var serious, > 0 and var fatal, > 0 and var other]
            ? Enum.GetValues<Severity>().ToDictionary(severity => severity, float (severity) => severity switch { Severity.Slight => slight, Severity.Serious => serious, Severity.Fatal => fatal, _ => other })
            : throw new InputException("--scores must be four whole numbers from 1 to 20, for a slight, a serious, a fatal and any other crash, such as 1,2,3,1.");
}
