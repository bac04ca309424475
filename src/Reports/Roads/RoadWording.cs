using RoadRisk.Models;
using RoadRisk.Models.Roads;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Roads;

/// <summary>The result in an analyst's words, shared by the terminal, the summary and the report.</summary>
internal static class RoadWording
{
    public const string MapMeaning = "Chance of a crash (%)";

    /// <summary>Which of <see cref="Columns"/> names the road.</summary>
    public const int NameColumn = 1;

    public static readonly string[] Columns = ["Rank", "Road", "Chance of a crash", "Length (m)", "Past crashes"];

    public static Digest Digest(RoadResult result)
    {
        var ranked = result.Ranked();
        return new Digest(
            Headline(result, ranked),
            Columns,
            Rows: [.. Rows(result, ranked).Take(Reports.Digest.TopRows).Select(Cell.Texts)],
            NameColumn,
            Evidence: [Verdict(result)],
            Choices: Choices(result),
            Warnings: Warnings(result)
        );
    }

    /// <param name="ranked">The roads, riskiest first.</param>
    public static IEnumerable<Cell[]> Rows(RoadResult result, int[] ranked)
    {
        foreach (var (index, road) in ranked.Index())
        {
            yield return
            [
                new($"{index + 1}", Order: index),
                new(result.Label(road)),
                Cell.Percent(result.Chances[road]),
                Cell.Fixed(result.Job.Graph.Metres[road], decimals: 0),
                Cell.Fixed(result.PastCounts[road], decimals: 0),
            ];
        }
    }

    public static string Verdict(RoadResult result)
    {
        if (result is not { Own: { } own, Rival: { } rival } || result.Contest() is not { } contest)
        {
            return "The forecasts were not checked in this run, which had no days to hold out.";
        }

        var origins = result.Job.ScoredOrigins();
        var lastDay = Math.Min(result.Job.History.LastDay, origins[^1] + result.Job.Horizon);
        var check = Phrases.CheckedOn(result.Axis.Span(origins[0] + 1, lastDay), wasRefitted: false);
        return $"{check}: its top 20% of roads held {Figures.Percent(own.Overall.HitRate)} of those with a crash, "
            + $"with a log loss of {contest.Model:F5}, "
            + $"against {Figures.Percent(rival.Overall.HitRate)} and {contest.Simple:F5} for {contest.Method}. "
            + contest.Judgement();
    }

    private static string Headline(RoadResult result, int[] ranked)
    {
        var roadsWithCrashes = result.Chances.Sum();
        var topTwentieth = (ranked.Length + 19) / 20;
        var percentAtTop = 100 * ranked[..topTwentieth].Sum(road => result.Chances[road]) / roadsWithCrashes;
        return $"Expect crashes on about {roadsWithCrashes:N0} of {Words.Count(ranked.Length, "road")} "
            + $"in {result.Ahead}, {percentAtTop:F0}% of them among the riskiest {topTwentieth:N0}.";
    }

    private static string[] Choices(RoadResult result)
    {
        if (result.Job.Method != RoadMethod.Auto || result.Training is not { } training)
        {
            return result.Setup.Choices;
        }

        var chosen = result.UsesNetwork ? "the network" : "empirical Bayes";
        var choice =
            $"Chose {chosen}: on the validation days "
            + $"the network's log loss was {training.Weights.Validation:F6}, "
            + $"and that of empirical Bayes {training.Weights.EbValidation:F6}.";
        return [.. result.Setup.Choices, choice];
    }

    private static string[] Warnings(RoadResult result)
    {
        if (result.Failure is null)
        {
            return result.Setup.Warnings;
        }

        var warning = $"Training failed, so this is the empirical Bayes forecast. {result.Failure}";
        return [.. result.Setup.Warnings, warning];
    }
}
