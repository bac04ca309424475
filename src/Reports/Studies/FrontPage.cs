using RoadRisk.Models;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Studies;

/// <summary>A chapter that has a finding.</summary>
/// <param name="Address">Of its full report, where the page can link to it.</param>
internal sealed record FoundChapter(string Analysis, string Title, Finding Finding, string? Address);

/// <summary>
/// The study's briefing: each answer in a sentence, then its picture, then how far it can be trusted.
/// </summary>
internal static class FrontPage
{
    /// <param name="linkTo">
    /// The address of a chapter's report, or for no chapter that of the workbook. Null where the page cannot link to
    /// it.
    /// </param>
    public static byte[] Render(Briefing briefing, Func<Chapter?, string?> linkTo)
    {
        var found = new List<FoundChapter>();
        foreach (var chapter in briefing.Chapters)
        {
            if (chapter.Finding is { } finding)
            {
                found.Add(new FoundChapter(chapter.Analysis, chapter.Title, finding, linkTo(chapter)));
            }
        }

        // Only a forecast has a highlight. What is left is the preparation of the crash records.
        FoundChapter[] forecasts = [.. found.Where(chapter => chapter.Finding.Highlight is not null)];
        FoundChapter[] preparations = [.. found.Where(chapter => chapter.Finding.Highlight is null)];

        var lead = new BriefingLead(briefing, forecasts, workbookAddress: linkTo(null));
        var data = new Section("data", "The data", new DataSection(briefing, preparations));
        var title = $"Road safety briefing: {briefing.Study}";
        return new Frame(title, Subtitle(found), lead, [.. ForecastSections(forecasts), data]).Render();
    }

    private static string Subtitle(List<FoundChapter> found)
    {
        if (found.Count == 0)
        {
            return "No result yet";
        }

        var updated = found.Max(chapter => chapter.Finding.Published);
        var inputs = found.SelectMany(chapter => chapter.Finding.Inputs).Distinct();
        return Phrases.Subtitle($"Updated {updated:yyyy-MM-dd}", $"from {Words.List(inputs)}");
    }

    private static IEnumerable<Section> ForecastSections(FoundChapter[] forecasts)
    {
        var changed = Array.FindAll(forecasts, chapter => chapter.Finding.Changes.Length > 0);
        if (changed.Length > 0)
        {
            yield return new("changes", "What changed", new ChangesSection(changed));
        }

        foreach (var chapter in forecasts)
        {
            yield return new(chapter.Analysis, chapter.Title, new ChapterSection(chapter));
        }

        if (forecasts.Length > 0)
        {
            yield return new("trust", "Can it be trusted?", new TrustSection(forecasts));
        }
    }
}
