using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Studies;

/// <summary>One analysis's part of the front page, beside its digest.</summary>
/// <param name="Contest">Null where nothing could be held out.</param>
/// <param name="Title">Of the chart or the map.</param>
/// <param name="IsRanking">The digest's rows are a top ten, whose newcomers are worth naming.</param>
internal sealed record Highlight(
    Contest? Contest,
    string Title,
    Chart? Chart = null,
    Map? Map = null,
    bool IsRanking = false
)
{
    /// <summary>About the most features that are drawn in grey, which keeps the front page small.</summary>
    private const int MaxContext = 6000;

    /// <summary>Three colours: for the lower half of the top few, the next 30% and the highest fifth.</summary>
    private static readonly double[] Cuts = [0.5, 0.8];

    /// <summary>The top few in colour, over an even sample of the rest in grey.</summary>
    /// <param name="ranked">Highest first.</param>
    public static Map? MapOfTop(IReadOnlyList<(MapFeature Feature, double Value)> ranked, int top, string meaning)
    {
        if (ranked.Count == 0)
        {
            return null;
        }

        var stride = ranked.Count / MaxContext + 1;
        var features = new List<MapFeature>();
        var values = new List<double>();
        for (var rank = 0; rank < ranked.Count; rank++)
        {
            var (feature, value) = ranked[rank];
            if (rank < top)
            {
                features.Add(feature);
                values.Add(value);
            }
            else if (rank % stride == 0)
            {
                features.Add(feature with { Name = "" });
                values.Add(double.NaN);
            }
        }

        return new Map([.. features], AreAreas: false, meaning, Values: [values.ToArray()], Steps: [], Cuts);
    }
}
