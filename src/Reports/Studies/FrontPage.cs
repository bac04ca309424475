using RoadRisk.Models;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Studies;

/// <summary>The study's briefing: each answer in a sentence, then its picture, then how far it can be trusted.</summary>
internal static class FrontPage
{
    /// <param name="linkTo">The address of an analysis's report or of the workbook, or null where the page cannot link to it.</param>
    public static byte[] Render(Briefing briefing, Func<Chapter?, string?> linkTo)
    {
        var found = briefing.Chapters.SelectMany(chapter => chapter.Finding is { } finding ? [(Chapter: chapter, Finding: finding)] : Array.Empty<(Chapter Chapter, Finding Finding)>()).ToArray();
        var (forecasts, missing) = (Array.FindAll(found, one => one.Finding.Highlight is not null), Array.FindAll(briefing.Chapters, chapter => chapter.Status() != "succeeded"));
        var changed = Array.FindAll(forecasts, one => one.Finding.Changes.Length > 0);
        Html Link(Chapter? chapter, string text) => linkTo(chapter) is { } address ? Html.Of($"<p class=\"screen\"><a href=\"{address}\">{text}</a></p>") : Html.Empty;
        return Report.Frame(
            $"Road safety briefing: {briefing.Study}",
            found.Length == 0 ? "No result yet" : $"Updated {found.Max(one => one.Finding.Published):yyyy-MM-dd} · from {Words.List(found.SelectMany(one => one.Finding.Inputs).Distinct())}",
            $"""
                <dl id="answers">{Html.Each(forecasts, one => $"<dt><a href=\"#{one.Chapter.Analysis}\">{one.Chapter.Title}</a></dt><dd>{one.Finding.Digest.Headline}</dd>\n")}</dl>
                {Html.Each(missing.Where(chapter => chapter.Problem is not null), chapter => $"<p class=\"alert\">{chapter.Title}: the newest run has no result{(chapter.Finding is null ? "" : ", so an earlier one is shown")}. {chapter.Problem}</p>")}
                {Link(null, "Download every table as one workbook")}
                """,
            [
                changed.Length == 0 ? null : new("changes", "What changed", Html.Each(changed, one => $"<h3>{one.Chapter.Title}</h3>{Page.List(one.Finding.Changes, "choices")}")),
                .. forecasts.Select(one => new Section(one.Chapter.Analysis, one.Chapter.Title, $"{Body(one.Chapter.Analysis, one.Finding)}{Link(one.Chapter, "Read the full report")}")),
                forecasts.Length == 0 ? null : Trust(forecasts),
                new("data", "The data", $"""
                    {Html.Each(found.Except(forecasts), one => $"<p>{one.Finding.Digest.Headline}</p>{Link(one.Chapter, "Read the data-quality report")}")}
                    {Page.List(briefing.Notices, "warnings")}
                    {Page.List(missing.Where(chapter => chapter.Problem is null).Select(chapter => $"For \"{chapter.Title}\" ({chapter.Analysis}), add {chapter.Needs}."), "choices")}
                    """),
            ]);
    }

    private static Html Body(string id, Finding finding)
    {
        var (digest, highlight) = (finding.Digest, finding.Highlight);
        int[] order = [digest.NameColumn, .. Enumerable.Range(digest.NameColumn + 1, digest.Columns.Length - digest.NameColumn - 1)];
        return $"""
            <p>{digest.Headline}</p>
            {highlight?.Map?.Figure($"{id}-map", highlight.Title, "The rest are in grey.") ?? highlight?.Chart?.Figure($"{id}-chart", highlight.Title, "Nineteen outcomes in twenty should fall in the band.") ?? Html.Empty}
            {Page.Table(Array.ConvertAll(order, column => digest.Columns[column]), digest.Rows.Select(row => Array.ConvertAll(order, column => row[column])), $"{id}-top")}
            {(digest.Warnings.Length == 0 ? Html.Empty : $"<details open><summary>{Words.Count(digest.Warnings.Length, "warning")}</summary>{Page.List(digest.Warnings, "warnings")}</details>")}
            """;
    }

    private static Section Trust((Chapter Chapter, Finding Finding)[] forecasts)
    {
        static string Answer(Contest? contest) => contest?.Standing switch { Standing.Better => "Yes", Standing.Worse => "No", Standing.Unclear => "Too close to call", null => "Not checked", _ => "Too little data" };
        string[][] record = [.. forecasts.SelectMany(one => one.Finding.Record.Select(past => past.Score is var score ? (string[])
        [
            one.Chapter.Title, $"{past.Published:yyyy-MM-dd}", score.First == score.Last ? score.First : $"{score.First} to {score.Last}", $"{score.Expected:N0}", $"{score.Observed:N0}", Figures.Percent(score.Coverage),
            Figures.Short(score.Error), Figures.Short(score.SimpleError),
        ] : []))];
        return new Section("trust", "Can it be trusted?", $"""
            <p>Each forecast was tried on data that it had not seen, beside a simple method. Lower errors are better.</p>
            {Page.Table(["Forecast", "Beat it?", "Simple method", "Measure", "RoadRisk", "Simple"], forecasts.Select(one => one.Finding.Highlight?.Contest is var contest ? (string[])
                [one.Chapter.Title, Answer(contest), contest?.Method ?? Figures.None, contest?.Measure ?? Figures.None, Figures.Significant(contest?.Model, 4), Figures.Significant(contest?.Simple, 4)] : []), "contests")}
            <h3>How earlier forecasts turned out</h3>
            {(record.Length == 0 ? Html.Of($"<p>None can be scored yet. Once later data arrives, the forecasts published so far are scored against it here.</p>") : Html.Of($"""
                {Page.Table(["Forecast", "Published", "Covering", "Expected", "Happened", "In 95% interval", "Error", "Simple method's"], record, "record")}
                <p class="note">Errors are root mean squares. For roads, the totals are of risk scores.</p>
                """))}
            """);
    }
}
