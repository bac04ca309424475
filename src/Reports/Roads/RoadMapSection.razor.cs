using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Roads;

public sealed partial class RoadMapSection
{
    /// <summary>Keeps a large network's map small, and quick to draw.</summary>
    private const int MaxRoads = 40_000;

    private readonly RoadResult result;
    private readonly int[] shown;

    /// <param name="ranked">The roads, riskiest first.</param>
    internal RoadMapSection(RoadResult result, int[] ranked)
    {
        this.result = result;
        shown = [.. ranked.Take(MaxRoads)];
    }

    /// <summary>Its first step is the whole period, and the rest are the days.</summary>
    private Map Chances()
    {
        var steps = Enumerable.Range(0, result.Job.Horizon).ToArray();
        var overall = Array.ConvertAll(shown, road => 100 * result.Chances[road]);
        return new Map(
            Array.ConvertAll(shown, result.FeatureOf),
            AreAreas: false,
            RoadWording.MapMeaning,
            Values: [overall, .. steps.Select(PercentsOn)],
            Steps: [$"All of {result.Ahead}", .. steps.Select(DayName)],
            Cuts: Map.TopHeavy
        );
    }

    private double[] PercentsOn(int step) =>
        Array.ConvertAll(shown, road => 100 * result.Forecasts[0].Chance(result.CellOf(road, step)));

    private string DayName(int step) => result.Axis[result.Origin + 1 + step].ToString("ddd yyyy-MM-dd");
}
