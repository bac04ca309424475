using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Flags;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>The subcommand of one analysis: it turns files and flags into a request.</summary>
internal sealed class AnalysisCommand : Command
{
    private readonly Screen screen;
    private readonly Analysis analysis;
    private readonly Argument input;
    private readonly Option<string> output = CommonFlags.Out(CommonFlags.ResultsFolder);
    private readonly Option<string> storage = CommonFlags.Storage();
    private readonly Option<string> studyName = Flag.From<string>(CommonFlags.StudyHelp);

    /// <param name="input">Named after the role of its files.</param>
    /// <param name="ofPrepare">Options of prepare that it offers beside the analysis's own.</param>
    public AnalysisCommand(
        Screen screen,
        Analysis analysis,
        string description,
        Argument input,
        params DeclaredOption[] ofPrepare
    )
        : base(analysis.Name, description)
    {
        this.screen = screen;
        this.analysis = analysis;
        this.input = input;
        Flags = new AnalysisFlags(analysis, ofPrepare);

        Add(input);
        Add(output);
        foreach (var flag in Flags.All)
        {
            Add(flag);
        }

        Add(storage);
        Add(studyName);
        SetAction(RunAsync);
    }

    public AnalysisFlags Flags { get; }

    /// <summary>Crash records reach this analysis only through a study, or through prepare.</summary>
    public bool NeedsCounts { get; init; }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var requested = DateTimeOffset.UtcNow;
        var mainPaths = MainPaths(parsed);
        var firstPath = mainPaths[0].Path;

        var settings = await SettingsBesideAsync(firstPath);
        Flags.Apply(parsed, settings);

        InputPath[] paths = [.. mainPaths, .. FurtherPaths(parsed, settings, firstPath)];
        var files = await InputFiles.ReadAllAsync(paths);
        var first = files[0];
        var study = StudyOf(parsed, first);
        var request = new RunRequest(study.Id(), analysis, files, analysis.Settle(settings), requested);

        var folder = new ResultFolder(parsed.GetRequiredValue(output), [.. paths.Select(file => file.Path)]);
        try
        {
            await CommandRun.RunAsync(screen, folder, parsed.GetValue(storage), study, request, stop);
        }
        catch (InputException refusal) when (NeedsCounts && HoldsCrashRecords(first))
        {
            throw new InputException(
                $"{first.Name} seems to have a row per crash, and {Name} takes counts. "
                    + "Count them with roadrisk prepare, "
                    + "or put the file in a folder with the road network and use roadrisk run. "
                    + $"If it does hold counts: {refusal.Message}"
            );
        }
    }

    private InputPath[] MainPaths(ParseResult parsed)
    {
        var tokens = parsed.GetResult(input)?.Tokens ?? [];
        return [.. tokens.Select(token => new InputPath(input.Name, token.Value))];
    }

    /// <summary>Each further file that a flag gives, or else that study.json names.</summary>
    private IEnumerable<InputPath> FurtherPaths(ParseResult parsed, JsonObject settings, string mainPath)
    {
        var ofPrepare = settings[PrepareAnalysis.Section] as JsonObject;
        foreach (var (role, flag) in Flags.Files)
        {
            if (parsed.GetValue(flag) is { } path)
            {
                yield return new InputPath(role, path);
            }
            else if ((settings[role] ?? ofPrepare?[role]) is { } name)
            {
                yield return new InputPath(role, Beside(mainPath, $"{name}"));
            }
        }
    }

    /// <summary>
    /// The analysis's section of a study.json in the file's folder, unless that is about other files.
    /// </summary>
    private async Task<JsonObject> SettingsBesideAsync(string mainPath)
    {
        var path = Beside(mainPath, StudySettings.FileName);
        if (!File.Exists(path))
        {
            return [];
        }

        var file = await InputFiles.ReadAsync("settings", path);
        var section = StudySettings.Section(file.Bytes, analysis.Name);
        if (section.Count == 0 || IsAboutOtherFiles(section, mainPath))
        {
            return [];
        }

        screen.Note($"Using the settings in {path}, where no option overrides them.");
        return section;
    }

    private Study StudyOf(ParseResult parsed, UserFile first)
    {
        if (parsed.GetValue(studyName) is { } name)
        {
            return Study.Named(name);
        }

        return new Study(SafeNames.ForStoredFile(Path.GetFileNameWithoutExtension(first.Name)));
    }

    private static bool IsAboutOtherFiles(JsonObject section, string mainPath)
    {
        if (section["file"] is not { } named)
        {
            return false;
        }

        return !$"{named}".Contains(Path.GetFileName(mainPath), StringComparison.OrdinalIgnoreCase);
    }

    private static bool HoldsCrashRecords(UserFile file) =>
        CrashTable.IsRecognised(file.Name, file.Bytes, new CrashOptions());

    private static string Beside(string path, string name) => Path.Combine(Path.GetDirectoryName(path) ?? "", name);
}
