using Microsoft.Extensions.Logging.Abstractions;
using RoadRisk.Cli.Hosting;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

/// <summary>Sees a request through for a user who is waiting: progress, then the files, then the result in brief.</summary>
internal static class CommandRun
{
    public static async Task RunAsync(Screen screen, ResultFolder folder, string? storage, Study study, RunRequest request, CancellationToken stop)
    {
        folder.Check($"{request.Analysis.Name}.csv", ResultFile.Summary);
        await using var host = await LocalHost.StartAsync(folder.Store, storage, NullLoggerFactory.Instance);
        var store = host.Backend.Artifacts;
        await StudyStatus.RegisterAsync(store, study);
        var run = (await screen.WithProgressAsync(request.Analysis.Name, report => host.RunAsync(request, report, stop))).Ref();
        var result = await store.GetAsync<RunResult>(RunResult.NameIn(run));
        await folder.ReceiveAsync(store, run, result.Files);
        await host.TidyAsync(study);
        screen.Show(result.Digest);
        screen.Say("");
        screen.Say($"Files:  {string.Join(", ", result.Files.Where(name => name != ResultFile.Report).Select(folder.PathOf))}");
        screen.Say($"Report: {Path.GetFullPath(folder.PathOf(ResultFile.Report))}");
    }
}
