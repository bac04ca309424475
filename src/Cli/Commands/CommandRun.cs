using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

/// <summary>
/// Sees a request through for a user who is waiting: progress, then the files, then the result in brief.
/// </summary>
internal static class CommandRun
{
    public static async Task RunAsync(
        Screen screen,
        ResultFolder folder,
        string? storage,
        Study study,
        RunRequest request,
        CancellationToken stop
    )
    {
        var name = request.Analysis.Name;
        folder.Check($"{name}.csv", ResultFile.Summary);

        await using var host = await LocalHost.StartAsync(folder.Store, storage, NullLoggerFactory.Instance);
        var store = host.Backend.Artifacts;
        await StudyStatus.RegisterAsync(store, study);

        var manifest = await screen.WithProgressAsync(name, report => host.RunAsync(request, report, stop));
        var result = await folder.ReceiveAsync(store, manifest.Ref());
        await host.TidyAsync(study);

        Show(screen, folder, result);
    }

    private static void Show(Screen screen, ResultFolder folder, RunResult result)
    {
        var tables = result.Files.Where(name => name != ResultFile.Report).Select(folder.PathOf);
        screen.Show(result.Digest);
        screen.Say("");
        screen.Say($"Files:  {string.Join(", ", tables)}");
        screen.Say($"Report: {folder.ReportPath()}");
    }
}
