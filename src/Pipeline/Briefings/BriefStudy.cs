using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Pipeline.Briefings;

/// <summary>
/// Writes the study's front page, summary and workbook beside its runs, for those who read results straight from
/// storage.
/// </summary>
internal sealed class BriefStudy(Backend backend) : Step<Study, bool>(backend)
{
    protected override (string? Study, string? Run) Subject(Study input) => (input.Id(), null);

    /// <summary>
    /// If a run ends meanwhile, it writes again, so that a slow writer never leaves an older briefing over a newer one.
    /// </summary>
    protected override async Task<bool> WorkAsync(Study input)
    {
        var reader = new BriefingReader(Backend, input);
        var folder = $"runs/{input.Id()}/";
        byte[] written = [];
        while (true)
        {
            var briefing = await reader.ReadAsync();
            var summary = briefing.SummaryJson();
            if (summary.SequenceEqual(written))
            {
                return true;
            }

            await Store.ReplaceAsync(folder + Briefing.Workbook, await reader.WorkbookAsync(briefing));
            await Store.ReplaceAsync(folder + ResultFile.Report, FrontPage.Render(briefing, LinkTo));
            await Store.ReplaceAsync(folder + ResultFile.Summary, summary);
            written = summary;
        }

        // A chapter's report, or with no chapter the workbook, relative to the front page.
        string LinkTo(Chapter? chapter)
        {
            if (chapter is null)
            {
                return Briefing.Workbook;
            }

            var report = reader.RefOf(chapter).File(ResultFile.Report);
            return report[folder.Length..];
        }
    }
}
