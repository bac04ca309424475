using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>The subcommand of one analysis: it turns files and options into a request.</summary>
internal sealed class AnalysisCommand : Command
{
    /// <param name="input">Named after the role of its files.</param>
    /// <param name="extraFiles">Each is named after its file's role, which is also its key in study.json.</param>
    public AnalysisCommand(Screen screen, Analysis analysis, string description, Argument input, Setting[] settings, params Option<string>[] extraFiles)
        : base(analysis.Name, description)
    {
        var (output, storage, studyName) = (SharedOptions.Out("roadrisk-results"), SharedOptions.Storage(), SharedOptions.Study("the file's name"));
        Add(input);
        foreach (var option in (Option[])[output, .. extraFiles, .. settings.Select(setting => setting.Option), storage, studyName])
        {
            Add(option);
        }

        SetAction(async (parsed, stop) =>
        {
            var (requested, paths) = (DateTimeOffset.UtcNow, (parsed.GetResult(input)?.Tokens ?? []).Select(path => (Role: input.Name, Path: path.Value)).ToList());
            var given = await SettingsBesideAsync(paths[0].Path, analysis, screen);
            Array.ForEach(settings, setting => setting.Apply(parsed, given));
            foreach (var (role, option) in extraFiles.Select(option => (option.Name[2..], option)))
            {
                var beside = (given[role] ?? (given["prepare"] as JsonObject)?[role]) is { } name ? Path.Combine(Path.GetDirectoryName(paths[0].Path) ?? "", $"{name}") : null;
                paths.AddRange((parsed.GetValue(option) ?? beside) is { } extra ? [(role, extra)] : []);
            }

            var files = await InputFiles.ReadAllAsync(paths);
            var study = parsed.GetValue(studyName) is { } named ? Study.Named(named) : new Study(SafeNames.ForStoredFile(Path.GetFileNameWithoutExtension(files[0].Name)));
            var request = new RunRequest(study.Id(), analysis, files, analysis.Settle(given), requested);
            try
            {
                await CommandRun.RunAsync(screen, new ResultFolder(parsed.GetRequiredValue(output), [.. paths.Select(file => file.Path)]), parsed.GetValue(storage), study, request, stop);
            }
            catch (InputException refusal) when (NeedsCounts && CrashTable.IsRecognised(files[0].Name, files[0].Bytes, new CrashOptions()))
            {
                throw new InputException($"{files[0].Name} seems to have a row per crash, and {Name} takes counts. Count them with roadrisk prepare, "
                    + $"or put the file in a folder with the road network and use roadrisk run. If it does hold counts: {refusal.Message}");
            }
        });
    }

    /// <summary>Crash records reach this analysis only through a study, or through prepare.</summary>
    public bool NeedsCounts { get; init; }

    public static Argument<string> OneFile(string role, string description) => new(role) { HelpName = role.ToUpperInvariant(), Description = description };

    public static Option<string> FileOption(string role, string description) => new($"--{role}") { HelpName = "FILE", Description = description };

    /// <summary>The analysis's section of a study.json in the file's folder, unless that is about other files.</summary>
    private static async Task<JsonObject> SettingsBesideAsync(string path, Analysis analysis, Screen screen)
    {
        var beside = Path.Combine(Path.GetDirectoryName(path) ?? "", StudySettings.FileName);
        if (!File.Exists(beside))
        {
            return [];
        }

        var section = StudySettings.Section((await InputFiles.ReadAsync("settings", beside)).Bytes, analysis.Name);
        if (section.Count == 0 || (section["file"] is { } named && !$"{named}".Contains(Path.GetFileName(path), StringComparison.OrdinalIgnoreCase)))
        {
            return [];
        }

        screen.Note($"Using the settings in {beside}, where no option overrides them.");
        return section;
    }
}
