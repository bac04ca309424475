using System.Text.Json;

namespace RoadRisk.Reports.Studies;

/// <summary>
/// Where one analysis stands in a study. With neither a finding nor a problem, the study lacks its files.
/// </summary>
/// <param name="Problem">Why its newest run has no result. Any finding is then from an earlier one.</param>
internal sealed record Chapter(string Analysis, string Title, string Needs, Finding? Finding, string? Problem)
{
    public string Status()
    {
        if (Problem is not null)
        {
            return "failed";
        }

        return Finding is null ? "locked" : "succeeded";
    }

    public string Line() => Problem ?? Finding?.Digest.Headline ?? $"Add {Needs}.";
}

/// <summary>A study's results in brief: the front page and its summary.json.</summary>
internal sealed record Briefing(string Study, Chapter[] Chapters, string[] Notices)
{
    public const string Workbook = "tables.xlsx";

    public byte[] SummaryJson()
    {
        var summary = new
        {
            Summary.FormatVersion,
            Study,
            Warnings = Notices,
            Analyses = Chapters.ToDictionary(chapter => chapter.Analysis, Summarise),
        };
        return JsonSerializer.SerializeToUtf8Bytes(summary, Json.Indented);
    }

    private static object Summarise(Chapter chapter) =>
        new
        {
            Status = chapter.Status(),
            Message = chapter.Line(),
            chapter.Finding?.Run,
            chapter.Finding?.Inputs,
            Holdout = chapter.Finding?.Highlight?.Contest,
            chapter.Finding?.Digest.Warnings,
            chapter.Finding?.Changes,
            chapter.Finding?.Record,
        };
}
