using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Studies;

/// <summary>How a model's hold-out error compares with the simple method's.</summary>
internal enum Standing
{
    /// <summary>There were too few forecasts to tell.</summary>
    Untested,
    Unclear,
    Better,
    Worse,
}

/// <param name="Measure">An error, so that lower is better.</param>
/// <param name="Method">What the simple method is called.</param>
internal sealed record Contest(string Measure, double Model, double Simple, string Method, Standing Standing)
{
    /// <summary>A little over two standard errors, since they come from as few as a dozen blocks.</summary>
    private const double Errors = 2.2;

    /// <param name="difference">The model's error less the simple method's.</param>
    public static Standing Judge(double? difference, double? standardError) => difference is not { } gap || standardError is not { } error ? Standing.Untested
        : Math.Abs(gap) <= Errors * error + 1e-12 ? Standing.Unclear : gap < 0 ? Standing.Better : Standing.Worse;

    /// <summary>To follow the two errors.</summary>
    public string Judgement() => Standing switch
    {
        Standing.Better => $"It beat {Method} by more than chance.",
        Standing.Worse => $"The simple method, {Method}, did better by more than chance.",
        Standing.Unclear => $"The difference from {Method} could be chance.",
        _ => "That is too few forecasts to say which method is better.",
    };
}

/// <summary>One analysis's part of the front page, beside its digest.</summary>
/// <param name="Contest">Null where nothing could be held out.</param>
/// <param name="Title">Of the chart or the map.</param>
/// <param name="IsRanking">The digest's rows are a top ten, whose newcomers are worth naming.</param>
internal sealed record Highlight(Contest? Contest, string Title, Chart? Chart = null, Map? Map = null, bool IsRanking = false)
{
    private const int MaxContext = 6000;

    /// <summary>The top few in colour, over an even sample of the rest in grey.</summary>
    /// <param name="ranked">Highest first.</param>
    public static Map? MapOfTop(IReadOnlyList<(MapFeature Feature, double Value)> ranked, int top, string meaning)
    {
        var shown = ranked.Where((_, rank) => rank < top || rank % (ranked.Count / MaxContext + 1) == 0).Select((place, rank) => rank < top ? place : (Feature: place.Feature with { Name = "" }, Value: double.NaN)).ToArray();
        return shown.Length == 0 ? null : new Map(Array.ConvertAll(shown, place => place.Feature), AreAreas: false, meaning, [Array.ConvertAll(shown, place => place.Value)], [], [0.5, 0.8]);
    }
}
