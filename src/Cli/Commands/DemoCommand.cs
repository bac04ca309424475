using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Flags;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

internal sealed class DemoCommand : Command
{
    private readonly Screen screen;
    private readonly Option<string> output = CommonFlags.Out("roadrisk-demo");
    private readonly Option<string> storage = CommonFlags.Storage();
    private readonly SettingFlag seed = new(DeclaredOptions.SharedNamed(nameof(AnalysisSettings.Seed)));

    public DemoCommand(Screen screen)
        : base("demo", "Simulate a town, run all five analyses on it, and print the briefing's path.")
    {
        this.screen = screen;
        seed.Option.Description = $"Another seed makes another town. [default: {AnalysisSettings.DefaultSeed}]";

        Add(output);
        Add(seed.Option);
        Add(storage);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var folder = parsed.GetRequiredValue(output);
        var townSeed = seed.ValueIn(parsed)?.GetValue<long>() ?? AnalysisSettings.DefaultSeed;
        new ResultFolder(folder).Check();

        var inputs = Path.Combine(folder, "study");
        await WriteTownAsync(inputs, townSeed);
        screen.Note($"Simulated a town. {inputs} shows what a study's files look like.");

        var study = Study.Named(townSeed == AnalysisSettings.DefaultSeed ? "Demo town" : $"Demo town {townSeed}");
        var overrides = new JsonObject { ["seed"] = townSeed };
        var run = new StudyRun(screen, folder, parsed.GetValue(storage));
        return await run.RunAsync(inputs, study, overrides, refit: false, stop);
    }

    private static Task WriteTownAsync(string folder, long townSeed)
    {
        var tables = SampleTables.Town(townSeed);
        var files = tables.Select(table => new PendingFile(table.Name, () => Task.FromResult(table.Make())));
        return new ResultFolder(folder).WriteAsync([.. files]);
    }
}
