using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>
/// Sees a whole study through for a user who is waiting: each analysis into a folder of its own, and then the briefing.
/// </summary>
internal sealed class StudyRun(Screen screen, string output, string? storage)
{
    /// <summary>The longest analysis's name, and a space.</summary>
    private const int NameWidth = 9;

    private readonly ResultFolder folder = new(output);

    /// <summary>Returns the exit code, which is that of the worst failure.</summary>
    public async Task<int> RunAsync(string path, Study study, JsonObject overrides, bool refit, CancellationToken stop)
    {
        var now = DateTimeOffset.UtcNow;
        folder.Check();
        var files = StudyFolder.Open(path, output, overrides);

        await using var host = await LocalHost.StartAsync(folder.Store, storage, NullLoggerFactory.Instance);
        var reuse = refit ? FitReuse.Never : FitReuse.OnUpload;
        var requests = await StudyRequests.OfAsync(host.Backend, study, files, Analyses.All, now, reuse);
        CheckSomethingCanRun(requests, path);
        await StudyStatus.RecordAsync(host.Backend.Artifacts, study, now, [.. files.Notices]);

        var exit = CommandLine.Succeeded;
        foreach (var request in requests)
        {
            exit = Worse(exit, await TryAsync(host, request, stop));
        }

        var briefing = await WriteBriefingAsync(host.Backend, study, requests);
        await host.TidyAsync(study);
        Show(briefing);
        if (exit == CommandLine.BadInput)
        {
            screen.Note(
                $"A study takes its options from {StudySettings.FileName}. To try one for reading and save it there, "
                    + $"add it to: roadrisk inspect \"{path}\" --write"
            );
        }

        return exit;
    }

    private static void CheckSomethingCanRun(List<RunRequest> requests, string path)
    {
        if (requests.Exists(request => request.Refusal is null))
        {
            return;
        }

        var firstRefusal = requests.FirstOrDefault()?.Refusal;
        throw new InputException(firstRefusal ?? $"There is nothing to analyse in {path}. Add {Analyses.Needs}.");
    }

    /// <summary>A failure is worse than bad input, though its exit code is lower.</summary>
    private static int Worse(int exit, int other) =>
        exit == CommandLine.Failed || other == CommandLine.Succeeded ? exit : other;

    /// <summary>Runs one analysis and returns its exit code, so that the others can go on if it fails.</summary>
    private async Task<int> TryAsync(LocalHost host, RunRequest request, CancellationToken stop)
    {
        var name = request.Analysis.Name;
        try
        {
            var manifest = await RunAnalysisAsync(host, request, stop);
            var ownFolder = new ResultFolder(folder.PathOf(name));
            await ownFolder.ReceiveAsync(host.Backend.Artifacts, manifest.Ref());
            return CommandLine.Succeeded;
        }
        catch (Exception error) when (error is InputException or StepFailedException)
        {
            screen.Error($"{name}: {error.Message}");
            return error is InputException ? CommandLine.BadInput : CommandLine.Failed;
        }
    }

    private async Task<Manifest> RunAnalysisAsync(LocalHost host, RunRequest request, CancellationToken stop)
    {
        var name = request.Analysis.Name;
        var runId = request.ToManifest(claim: "").Run;
        var earlier = await new RunBook(host.Backend).FindAsync(request.Study, runId);
        if (earlier is { Status: RunStatus.Succeeded, IsStopgap: false })
        {
            screen.Note($"{name}: nothing that it depends on has changed.");
            return await host.RunAsync(request, report: _ => { }, stop);
        }

        var fileNames = Words.List(request.Files.Select(file => file.Name));
        screen.Note($"{name}: {fileNames}");
        return await screen.WithProgressAsync(name, report => host.RunAsync(request, report, stop));
    }

    private async Task<Briefing> WriteBriefingAsync(Backend backend, Study study, List<RunRequest> requests)
    {
        var reader = new BriefingReader(backend, study);
        var briefing = await reader.ReadAsync(requests.Select(request => request.Analysis));
        PendingFile[] files =
        [
            new(Briefing.Workbook, () => reader.WorkbookAsync(briefing)),
            new(ResultFile.Summary, () => Task.FromResult(briefing.SummaryJson())),
            new(ResultFile.Report, () => Task.FromResult(FrontPage.Render(briefing, LinkTo))),
        ];
        await folder.WriteAsync(files);
        return briefing;
    }

    /// <summary>Where the front page finds a chapter's report, or the workbook if it names no chapter.</summary>
    private static string LinkTo(Chapter? chapter) =>
        chapter is null ? Briefing.Workbook : $"{chapter.Analysis}/{ResultFile.Report}";

    private void Show(Briefing briefing)
    {
        foreach (var notice in briefing.Notices)
        {
            screen.Warn(notice);
        }

        screen.Say("");
        foreach (var chapter in briefing.Chapters)
        {
            screen.Say($"{chapter.Analysis, -NameWidth}{Outcome(chapter)}{chapter.Line()}{WarningCount(chapter)}");
        }

        screen.Say("");
        screen.Say($"Tables: {folder.PathOf(Briefing.Workbook)}");
        screen.Say($"Report: {folder.ReportPath()}");
    }

    private static string Outcome(Chapter chapter) =>
        chapter.Status() switch
        {
            "failed" => "Failed. ",
            "locked" => "Not run. ",
            _ => "",
        };

    private static string WarningCount(Chapter chapter)
    {
        var count = chapter.Finding?.Digest.Warnings.Length ?? 0;
        if (chapter.Problem is not null || count == 0)
        {
            return "";
        }

        return $" ({Words.Count(count, "warning")} in its report)";
    }
}
