using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Flags;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

internal sealed class RunCommand : Command
{
    /// <summary>The shared options that mean the same to every forecast, whatever its files and its steps.</summary>
    private static readonly string[] ForEveryForecast =
    [
        nameof(AnalysisSettings.Since),
        nameof(AnalysisSettings.Until),
        nameof(AnalysisSettings.Backtest),
        nameof(AnalysisSettings.Seed),
    ];

    private readonly Screen screen;
    private readonly SettingFlag[] settings;
    private readonly Option<string> output = CommonFlags.Out(CommonFlags.ResultsFolder);
    private readonly Option<string> storage = CommonFlags.Storage();

    private readonly Argument<string> folder = new("study")
    {
        HelpName = "STUDY_DIR",
        Description = "A folder of input files, with a study.json if you have settings.",
    };

    private readonly Option<bool> refit = new("--refit")
    {
        Description = "Fit flow and roads again, where they would forecast from their last fit.",
    };

    private readonly Option<string> studyName;

    public RunCommand(Screen screen)
        : base("run", "Run every analysis that a folder's files allow, and write one briefing.")
    {
        this.screen = screen;
        settings = Array.ConvertAll(ForEveryForecast, name => new SettingFlag(DeclaredOptions.SharedNamed(name)));
        studyName = Flag.From<string>(CommonFlags.StudyHelp with { Default = "the folder's name" });

        Add(folder);
        Add(output);
        foreach (var setting in settings)
        {
            Add(setting.Option);
        }

        Add(refit);
        Add(storage);
        Add(studyName);
        SetAction(RunAsync);
    }

    private Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var path = parsed.GetRequiredValue(folder);
        var overrides = new JsonObject();
        foreach (var setting in settings)
        {
            setting.Apply(parsed, overrides);
        }

        var study = StudyOf(parsed, path);
        var run = new StudyRun(screen, parsed.GetRequiredValue(output), parsed.GetValue(storage));
        return run.RunAsync(path, study, overrides, parsed.GetValue(refit), stop);
    }

    private Study StudyOf(ParseResult parsed, string path)
    {
        if (parsed.GetValue(studyName) is { } name)
        {
            return Study.Named(name);
        }

        // An empty path is refused later, in words for the user.
        var folderName = path.Length == 0 ? "" : new DirectoryInfo(path).Name;
        return new Study(SafeNames.ForStoredFile(folderName));
    }
}
