using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Pipeline.Briefings;

/// <summary>Writes the study's front page, summary and workbook beside its runs, for those who read results straight from storage.</summary>
internal sealed class BriefStudy(Backend backend) : Step<Study, bool>(backend)
{
    protected override (string? Study, string? Run) Subject(Study input) => (input.Id(), null);

    /// <summary>If a run ends meanwhile, it writes again, so that a slow writer never leaves an older briefing over a newer one.</summary>
    protected override async Task<bool> WorkAsync(Study input)
    {
        var (reader, written) = (new BriefingReader(Backend, input), (byte[])[]);
        while (await reader.ReadAsync() is var briefing && !briefing.SummaryJson().SequenceEqual(written))
        {
            var folder = $"runs/{input.Id()}/";
            await Store.ReplaceAsync(folder + Briefing.Workbook, await reader.WorkbookAsync(briefing));
            await Store.ReplaceAsync(folder + ResultFile.Report, FrontPage.Render(briefing, chapter => chapter is null ? Briefing.Workbook : reader.RefOf(chapter).File(ResultFile.Report)[folder.Length..]));
            await Store.ReplaceAsync(folder + ResultFile.Summary, written = briefing.SummaryJson());
        }

        return true;
    }
}
