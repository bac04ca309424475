using RoadRisk.Models;
using RoadRisk.Models.Roads;
using RoadRisk.Reports.Pages;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Roads;

/// <param name="Path">Longitude, latitude, longitude…</param>
internal sealed record RoadShape(string Id, string Name, double[] Path);

/// <summary>All that is known of a run before anything is trained.</summary>
internal sealed record RoadSetup(
    string[] Files,
    RoadShape[] Roads,
    bool IsBacktest,
    string[] Choices,
    string[] Warnings
);

/// <param name="UsesNetwork">Otherwise the forecasts are those of empirical Bayes.</param>
/// <param name="Failure">Why training failed, if it did.</param>
/// <param name="Forecasts">From each of the job's origins.</param>
/// <param name="Scores">Of every network that was trained, then of the simple methods.</param>
internal sealed record RoadResult(
    RoadSetup Setup,
    RoadJob Job,
    bool UsesNetwork,
    TrainingOutcome? Training,
    string? Failure,
    RoadForecast[] Forecasts,
    RoadScores[] Scores
)
{
    /// <summary>With fewer log losses than this, a standard error is itself too uncertain to call a winner.</summary>
    private const int FewestToJudge = 6;

    /// <summary>Each road's chance of at least one crash over the whole forecast.</summary>
    public double[] Chances { get; } = ChancesOf(Forecasts[0], Setup.Roads.Length, Job.Horizon);

    public double[] PastCounts { get; } = new RoadRates(Job.Graph, Job.History, Job.Origins[0]).Counts;

    public TimeAxis Axis => new(Job.History.First.ToDateTime(TimeOnly.MinValue), TimeAxis.Day);

    /// <summary>The last day that the published forecast had seen.</summary>
    public int Origin => Job.Origins[0];

    /// <summary>The days that are forecast.</summary>
    public string Ahead => Axis.Span(Origin + 1, Origin + Job.Horizon);

    /// <summary>The name of the model that made the forecasts.</summary>
    public string Used
    {
        get
        {
            if (!UsesNetwork)
            {
                return RoadScorer.Eb;
            }

            return Job.Method == RoadMethod.Paper ? "paper" : "gnn";
        }
    }

    public RoadScores? Own => ScoresOf(Used);

    public RoadScores? Eb => ScoresOf(RoadScorer.Eb);

    public RoadScores? PastCount => ScoresOf(RoadScorer.PastCount);

    /// <summary>The simple method that the model has to beat.</summary>
    public RoadScores? Rival => UsesNetwork ? Eb : PastCount;

    /// <summary>Riskiest first.</summary>
    public int[] Ranked() => [.. Enumerable.Range(0, Chances.Length).OrderByDescending(road => Chances[road])];

    /// <summary>Where a forecast keeps a road's values for a step ahead.</summary>
    public int CellOf(int road, int step) => step * Setup.Roads.Length + road;

    /// <summary>The label of each day that is forecast from an origin.</summary>
    public string[] DaysAfter(int origin) => [.. Enumerable.Range(origin + 1, Job.Horizon).Select(Axis.Label)];

    /// <summary>Its name followed by its id, or its id alone.</summary>
    public string Label(int road)
    {
        var shape = Setup.Roads[road];
        return string.IsNullOrEmpty(shape.Name) ? shape.Id : $"{shape.Name} ({shape.Id})";
    }

    public MapFeature FeatureOf(int road) => new(Label(road), [Setup.Roads[road].Path]);

    public Contest? Contest()
    {
        if (Own is not { } own || Rival is not { } rival)
        {
            return null;
        }

        double[] differences = [.. own.LogLosses.Zip(rival.LogLosses, (ours, theirs) => ours - theirs)];
        var (difference, error) = Models.Scoring.Scores.PairedDifference(differences);
        var standing = Studies.Contest.Judge(difference, own.LogLosses.Length < FewestToJudge ? null : error);

        var method = UsesNetwork ? "empirical Bayes" : "the past count";
        return new Contest("log loss", own.Overall.LogLoss, rival.Overall.LogLoss, method, standing);
    }

    public byte[] SummaryJson()
    {
        var metrics = MetricsByModel();
        var details = new
        {
            Setup.Files,
            Roads = Chances.Length,
            Origin = Axis.Label(Origin),
            Job.Horizon,
            Used,
            TrainingFailed = Failure is not null,
            Training?.Device,
            Training?.Weights,
            Holdout = Setup.IsBacktest ? null : metrics,
            Backtest = Setup.IsBacktest ? metrics : null,
            Steps = Scores.ToDictionary(scores => scores.Model, scores => scores.Steps),
        };
        var digest = RoadWording.Digest(this);
        return Summary.ToJson("roads", Json.Word(Job.Method), Job.Seed, mixing: null, digest, details);
    }

    /// <summary>The model that was used comes first, as "model", and again under its own name.</summary>
    private Dictionary<string, RoadMetrics>? MetricsByModel()
    {
        if (Scores.Length == 0)
        {
            return null;
        }

        var metrics = new Dictionary<string, RoadMetrics> { ["model"] = (Own ?? Scores[0]).Overall };
        foreach (var scores in Scores)
        {
            metrics.Add(scores.Model, scores.Overall);
        }

        return metrics;
    }

    private RoadScores? ScoresOf(string model) => Array.Find(Scores, scores => scores.Model == model);

    /// <summary>Takes a road's days as independent.</summary>
    private static double[] ChancesOf(RoadForecast forecast, int roads, int days)
    {
        var chances = new double[roads];
        for (var road = 0; road < roads; road++)
        {
            var chanceOfNone = 1.0;
            for (var day = 0; day < days; day++)
            {
                chanceOfNone *= 1 - forecast.Chance(day * roads + road);
            }

            chances[road] = 1 - chanceOfNone;
        }

        return chances;
    }
}
