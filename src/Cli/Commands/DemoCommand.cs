using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create(Screen screen)
    {
        var (output, storage) = (SharedOptions.Out("roadrisk-demo"), SharedOptions.Storage());
        var seed = Setting.Whole("--seed", "N", "Another seed makes another town. [default: 1]");
        var command = new Command("demo", "Simulate a town, analyse it, and print the report's path.") { output, seed.Option, storage };
        command.SetAction(async (parsed, stop) =>
        {
            var (folder, analysis, town) = (new ResultFolder(parsed.GetRequiredValue(output), []), new HotspotAnalysis(), seed.Value(parsed)?.GetValue<long>() ?? 1);
            var file = new UserFile(HotspotAnalysis.Sites, "demo-sites.csv", SampleTables.Sites(town, count: 400).ToCsv());
            folder.Check();
            AtomicFile.Write(folder.PathOf(file.Name), file.Bytes);
            screen.Note($"Simulated a town. {folder.PathOf(file.Name)} shows what a table of sites looks like.");

            var study = Study.Named("demo");
            var request = new RunRequest(study.Id(), analysis, [file], analysis.Settle(new JsonObject { ["seed"] = town }), DateTimeOffset.UtcNow);
            await CommandRun.RunAsync(screen, folder, parsed.GetValue(storage), study, request, stop);
        });
        return command;
    }
}
