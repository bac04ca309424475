using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create(Screen screen)
    {
        var (output, storage) = (SharedOptions.Out("roadrisk-demo"), SharedOptions.Storage());
        var seed = Setting.Whole("--seed", "N", "Another seed makes another town. [default: 1]");
        var command = new Command("demo", "Simulate a town, run all five analyses on it, and print the briefing's path.") { output, seed.Option, storage };
        command.SetAction(async (parsed, stop) =>
        {
            var (folder, town) = (parsed.GetRequiredValue(output), seed.Value(parsed)?.GetValue<long>() ?? 1);
            var inputs = Path.Combine(folder, "study");
            new ResultFolder(folder, []).Check();
            await new ResultFolder(inputs, []).WriteAsync([.. SampleTables.Town(town).Select(file => (file.Name, (Func<Task<byte[]>>)(() => Task.FromResult(file.Make()))))]);
            screen.Note($"Simulated a town. {inputs} shows what a study's files look like.");
            return await new StudyRun(screen, folder, parsed.GetValue(storage)).RunAsync(inputs, Study.Named(town == 1 ? "Demo town" : $"Demo town {town}"), new JsonObject { ["seed"] = town }, refit: false, stop);
        });
        return command;
    }
}
