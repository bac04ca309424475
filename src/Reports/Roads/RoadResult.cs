using RoadRisk.Models;
using RoadRisk.Models.Roads;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports.Roads;

internal sealed record RoadShape(string Id, string Name, double[] Path);

internal sealed record RoadSetup(string[] Files, RoadShape[] Roads, bool IsBacktest, string[] Choices, string[] Warnings);

/// <param name="UsesNetwork">Otherwise the forecasts are those of empirical Bayes.</param>
/// <param name="Failure">Why training failed, if it did.</param>
/// <param name="Forecasts">From each of the job's origins.</param>
/// <param name="Scores">Of every network that was trained, then of the simple methods.</param>
internal sealed record RoadResult(RoadSetup Setup, RoadJob Job, bool UsesNetwork, TrainingOutcome? Training, string? Failure, RoadForecast[] Forecasts, RoadScores[] Scores)
{
    /// <summary>Each road's chance of at least one crash over the whole forecast, taking its days as independent.</summary>
    public double[] Chances { get; } = [.. Setup.Roads.Select((_, road) => 1 - Enumerable.Range(0, Job.Horizon).Aggregate(1.0, (quiet, day) => quiet * (1 - Forecasts[0].Chance(day * Setup.Roads.Length + road))))];

    public double[] PastCounts { get; } = new RoadRates(Job.Graph, Job.History, Job.Origins[0]).Counts;

    public TimeAxis Axis => new(Job.History.First.ToDateTime(default), TimeAxis.Day);

    public string Ahead => Axis.Span(Job.Origins[0] + 1, Job.Origins[0] + Job.Horizon);

    public string Used => !UsesNetwork ? RoadScorer.Eb : Job.Method == RoadMethod.Paper ? "paper" : "gnn";

    public RoadScores? Own => Array.Find(Scores, scores => scores.Model == Used);

    public RoadScores? Eb => Array.Find(Scores, scores => scores.Model == RoadScorer.Eb);

    private RoadScores? Rival => UsesNetwork ? Eb : Array.Find(Scores, scores => scores.Model == RoadScorer.PastCount);

    /// <summary>Riskiest first.</summary>
    public int[] Ranked() => [.. Enumerable.Range(0, Chances.Length).OrderByDescending(road => Chances[road])];

    public string Label(int road) => Setup.Roads[road] is { Name.Length: > 0 } named ? $"{named.Name} ({named.Id})" : Setup.Roads[road].Id;

    public (string Text, double? Order)[] Row(int road, int rank) =>
    [
        ($"{rank + 1}", rank), (Label(road), null), (Figures.Percent(Chances[road]), Chances[road]), (Figures.Fixed(Job.Graph.Metres[road], 0), Job.Graph.Metres[road]), (Figures.Fixed(PastCounts[road], 0), PastCounts[road]),
    ];

    public Digest Digest()
    {
        var (ranked, top) = (Ranked(), (Chances.Length + 19) / 20);
        return new Digest(
            $"Expect crashes on about {Chances.Sum():N0} of {Words.Count(Chances.Length, "road")} in {Ahead}, {100 * ranked[..top].Sum(road => Chances[road]) / Chances.Sum():F0}% of them among the riskiest {top:N0}.",
            ["Rank", "Road", "Chance of a crash", "Length (m)", "Past crashes"],
            [.. ranked.Take(10).Select((road, rank) => Array.ConvertAll(Row(road, rank), cell => cell.Text))],
            NameColumn: 1,
            [Verdict()],
            [.. Setup.Choices, .. Training is { Weights: var weights } && Job.Method == RoadMethod.Auto
                ? [$"Chose {(UsesNetwork ? "the network" : "empirical Bayes")}: on the validation days the network's log loss was {weights.Validation:F6}, and that of empirical Bayes {weights.EbValidation:F6}."] : Array.Empty<string>()],
            [.. Setup.Warnings, .. Failure is null ? Array.Empty<string>() : [$"Training failed, so this is the empirical Bayes forecast. {Failure}"]]);
    }

    public Contest? Contest()
    {
        if (this is not { Own: { } own, Rival: { } rival })
        {
            return null;
        }

        var (difference, error) = Models.Scoring.Scores.PairedDifference([.. own.LogLosses.Zip(rival.LogLosses, (ours, theirs) => ours - theirs)]);
        return new Contest("log loss", own.Overall.LogLoss, rival.Overall.LogLoss, UsesNetwork ? "empirical Bayes" : "the past count", Studies.Contest.Judge(difference, own.LogLosses.Length < 6 ? null : error));
    }

    public string Verdict() => (Own, Rival, Contest(), Job.ScoredOrigins()) is not ({ } own, { } rival, { } contest, var origins) ? "The forecasts were not checked in this run, which had no days to hold out."
        : $"Checked on {Axis.Span(origins[0] + 1, Math.Min(Job.History.LastDay, origins[^1] + Job.Horizon))}, which the model had not seen: its top 20% of roads held {Figures.Percent(own.Overall.HitRate)} of those with a crash, "
            + $"with a log loss of {contest.Model:F5}, against {Figures.Percent(rival.Overall.HitRate)} and {contest.Simple:F5} for {contest.Method}. {contest.Judgement()}";

    public byte[] SummaryJson()
    {
        var scores = Scores.Length == 0 ? null : Scores.ToDictionary(model => model.Model, model => model.Overall).Prepend(new("model", (Own ?? Scores[0]).Overall)).ToDictionary();
        return Summary.ToJson("roads", Json.Word(Job.Method), Job.Seed, null, Digest(), new
        {
            Setup.Files,
            Roads = Chances.Length,
            Origin = Axis.Label(Job.Origins[0]),
            Job.Horizon,
            Used,
            TrainingFailed = Failure is not null,
            Training?.Device,
            Training?.Weights,
            Holdout = Setup.IsBacktest ? null : scores,
            Backtest = Setup.IsBacktest ? scores : null,
            Steps = Scores.ToDictionary(model => model.Model, model => model.Steps),
        });
    }
}
