namespace RoadRisk.Reports.Studies;

public sealed partial class TrustSection
{
    private static readonly string[] ContestHeadings =
    [
        "Forecast",
        "Beat it?",
        "Simple method",
        "Measure",
        "RoadRisk",
        "Simple",
    ];

    private static readonly string[] RecordHeadings =
    [
        "Forecast",
        "Published",
        "Covering",
        "Expected",
        "Happened",
        "In 95% interval",
        "Error",
        "Simple method's",
    ];

    private readonly FoundChapter[] forecasts;

    internal TrustSection(FoundChapter[] forecasts) => this.forecasts = forecasts;

    private bool HasRecord => forecasts.Any(chapter => chapter.Finding.Record.Length > 0);

    private static string[] ContestRow(FoundChapter chapter)
    {
        var contest = chapter.Finding.Highlight?.Contest;
        return
        [
            chapter.Title,
            DidItWin(contest),
            contest?.Method ?? Figures.None,
            contest?.Measure ?? Figures.None,
            Figures.Significant(contest?.Model, digits: 4),
            Figures.Significant(contest?.Simple, digits: 4),
        ];
    }

    private static string DidItWin(Contest? contest) =>
        contest?.Standing switch
        {
            Standing.Better => "Yes",
            Standing.Worse => "No",
            Standing.Unclear => "Too close to call",
            null => "Not checked",
            _ => "Too little data",
        };

    private static IEnumerable<string[]> RecordRows(FoundChapter chapter)
    {
        foreach (var past in chapter.Finding.Record)
        {
            var score = past.Score;
            yield return
            [
                chapter.Title,
                $"{past.Published:yyyy-MM-dd}",
                score.First == score.Last ? score.First : $"{score.First} to {score.Last}",
                $"{score.Expected:N0}",
                $"{score.Observed:N0}",
                Figures.Percent(score.Coverage),
                Figures.Short(score.Error),
                Figures.Short(score.SimpleError),
            ];
        }
    }
}
