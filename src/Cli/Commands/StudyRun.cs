using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>Sees a whole study through for a user who is waiting: each analysis into a folder of its own, and then the briefing.</summary>
internal sealed class StudyRun(Screen screen, string output, string? storage)
{
    /// <summary>Returns the exit code, which is that of the worst failure.</summary>
    public async Task<int> RunAsync(string path, Study study, JsonObject overrides, bool refit, CancellationToken stop)
    {
        var (now, folder, exit) = (DateTimeOffset.UtcNow, new ResultFolder(output, []), 0);
        folder.Check();
        var files = StudyFolder.Open(path, output, overrides);
        await using var host = await LocalHost.StartAsync(folder.Store, storage, NullLoggerFactory.Instance);
        var requests = await StudyRequests.OfAsync(host.Backend, study, files, Analyses.All, now, refit ? FitReuse.Never : FitReuse.OnUpload);
        if (requests.Count == 0 || requests.TrueForAll(request => request.Refusal is not null))
        {
            throw new InputException(requests.FirstOrDefault()?.Refusal ?? $"There is nothing to analyse in {path}. Add {string.Join("; or ", Analyses.All.Select(analysis => analysis.Needs))}.");
        }

        await StudyStatus.RecordAsync(host.Backend.Artifacts, study, now, [.. files.Notices]);
        foreach (var request in requests)
        {
            exit = await TryAsync(host, request, stop) is var code && code == 0 || exit == CommandLine.Failed ? exit : code;
        }

        var reader = new BriefingReader(host.Backend, study);
        var briefing = await reader.ReadAsync(requests.Select(request => request.Analysis));
        await folder.WriteAsync(
        [
            (Briefing.Workbook, () => reader.WorkbookAsync(briefing)),
            (ResultFile.Summary, () => Task.FromResult(briefing.SummaryJson())),
            (ResultFile.Report, () => Task.FromResult(FrontPage.Render(briefing, chapter => chapter is null ? Briefing.Workbook : $"{chapter.Analysis}/{ResultFile.Report}"))),
        ]);
        await host.TidyAsync(study);
        Show(briefing, folder);
        return exit;
    }

    private async Task<int> TryAsync(LocalHost host, RunRequest request, CancellationToken stop)
    {
        var name = request.Analysis.Name;
        try
        {
            var isDone = await new RunBook(host.Backend).FindAsync(request.Study, request.ToManifest("").Run) is { Status: RunStatus.Succeeded, IsStopgap: false };
            screen.Note(isDone ? $"{name}: nothing that it depends on has changed." : $"{name}: {Words.List(request.Files.Select(file => file.Name))}");
            var run = (await (isDone ? host.RunAsync(request, _ => { }, stop) : screen.WithProgressAsync(name, report => host.RunAsync(request, report, stop)))).Ref();
            await new ResultFolder(Path.Combine(output, name), []).ReceiveAsync(host.Backend.Artifacts, run, (await host.Backend.Artifacts.GetAsync<RunResult>(RunResult.NameIn(run))).Files);
            return 0;
        }
        catch (Exception error) when (error is InputException or StepFailedException)
        {
            screen.Error($"{name}: {error.Message}");
            return error is InputException ? CommandLine.BadInput : CommandLine.Failed;
        }
    }

    private void Show(Briefing briefing, ResultFolder folder)
    {
        Array.ForEach(briefing.Notices, notice => screen.Note($"warning: {notice}"));
        screen.Say("");
        foreach (var chapter in briefing.Chapters)
        {
            var warnings = chapter is { Problem: null, Finding.Digest.Warnings.Length: > 0 and var count } ? $" ({Words.Count(count, "warning")} in its report)" : "";
            screen.Say($"{chapter.Analysis,-9}{chapter.Status() switch { "failed" => "Failed. ", "locked" => "Not run. ", _ => "" }}{chapter.Line()}{warnings}");
        }

        screen.Say("");
        screen.Say($"Tables: {folder.PathOf(Briefing.Workbook)}");
        screen.Say($"Report: {Path.GetFullPath(folder.PathOf(ResultFile.Report))}");
    }
}
