using RoadRisk.Models;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Roads;

internal static class RoadReport
{
    public static byte[] Render(RoadResult result)
    {
        var ranked = result.Ranked();
        var report = new Report
        {
            Title = "Road risk for the days ahead",
            Subtitle = Phrases.Subtitle(
                Words.List(result.Setup.Files),
                Words.Count(ranked.Length, "road"),
                $"fitted to {result.Axis.Span(0, result.Origin)}",
                $"model {result.Used}"
            ),
            Digest = RoadWording.Digest(result),
            Tiles = Tiles(result, riskiest: ranked[0]),
            Sections = [.. Sections(result, ranked)],
        };
        return report.Render();
    }

    private static Tile[] Tiles(RoadResult result, int riskiest) =>
        [
            new(
                Figures.Percent(result.Chances[riskiest]),
                $"chance of a crash on {result.Label(riskiest)}, the highest"
            ),
            new(Figures.Percent(result.Own?.Overall.HitRate), "of held-out roads with a crash were in the top fifth"),
            new(Figures.Percent(result.Eb?.Overall.HitRate), "for empirical Bayes"),
        ];

    private static IEnumerable<Section> Sections(RoadResult result, int[] ranked)
    {
        yield return new("where", "Where", new RoadMapSection(result, ranked));
        yield return new("top", "The riskiest roads", new RiskiestSection(result, ranked));
        yield return new("evidence", "Hold-out check", new RoadEvidence(result));
        if (result.Training is { Weights.Curve.Length: > 0 } training)
        {
            yield return new("training", "Training", new TrainingSection(training));
        }
    }
}
