using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Pipeline.Roads;

[Ignores(nameof(Count))]
internal sealed record RoadSettings : CrashAnalysisSettings
{
    public const int DefaultHorizon = 14;

    private const int MaxScore = 20;

    [Option("`gnn` improves on `eb`, empirical Bayes; `auto` takes the better; `paper` is Gao et al.")]
    public RoadMethod Model { get; init; } = RoadMethod.Auto;

    [Option("How many days to forecast.", Takes = "DAYS")]
    [Range(1, 56)]
    [Default(DefaultHorizon)]
    public override int? Horizon { get; init; }

    [Option(Recurring.WeatherHelp, IsFile = true)]
    public string? Weather { get; init; }

    [Option(Recurring.RainThresholdHelp, Takes = "AMOUNT")]
    [Range(0, Recurring.MaxRainThreshold)]
    public double RainThreshold { get; init; } = WeatherReader.UsualRainThreshold;

    [Option(
        "The risk scores of a slight, a serious, a fatal and any other crash, each from 1 to {0}.",
        MaxScore,
        Takes = "S,S,F,O"
    )]
    public string Scores { get; init; } = "1,2,3,1";

    [Option("Also train and score the paper's comparison models.")]
    public bool Compare { get; init; }

    [Option("The most epochs that training takes.")]
    [Range(1, 1000)]
    public int Epochs { get; init; } = 20;

    [Option("The most origins that a backtest has.")]
    [Range(1, 1000)]
    public int MaxOrigins { get; init; } = 26;

    [Option("The most time that training takes. After this, empirical Bayes is published instead.", Takes = "M")]
    [Range(0.001, 240)]
    public double DeadlineMinutes { get; init; } = 120;

    [Option("Newer crashes are forecast from the saved weights until those are this many days old.", StudyOnly = true)]
    [Range(0, 3650)]
    public int RetrainDays { get; init; } = 180;

    public int HorizonOrDefault() => Horizon ?? DefaultHorizon;

    public override void Check()
    {
        base.Check();

        // This refuses text that it cannot parse.
        _ = ScoresBySeverity();
    }

    public Dictionary<Severity, float> ScoresBySeverity()
    {
        var given = WholeNumbers.Parse(Scores, lowest: 1, highest: MaxScore);
        if (given is not [var slight, var serious, var fatal, var other])
        {
            throw new InputException(
                $"--scores must be four whole numbers from 1 to {MaxScore}, "
                    + "for a slight, a serious, a fatal and any other crash, such as 1,2,3,1."
            );
        }

        var scores = new Dictionary<Severity, float>();
        foreach (var severity in Enum.GetValues<Severity>())
        {
            scores[severity] = severity switch
            {
                Severity.Slight => slight,
                Severity.Serious => serious,
                Severity.Fatal => fatal,
                _ => other,
            };
        }

        return scores;
    }
}
