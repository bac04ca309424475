using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>The subcommand of one analysis: it turns a file and options into a request.</summary>
internal sealed class AnalysisCommand : Command
{
    /// <param name="input">Named after the role of its file.</param>
    /// <param name="extraFiles">Each is named after its file's role, which is also its key in study.json.</param>
    public AnalysisCommand(Screen screen, Analysis analysis, string description, Argument<string> input, Setting[] settings, params Option<string>[] extraFiles)
        : base(analysis.Name, description)
    {
        var (output, storage) = (SharedOptions.Out("roadrisk-results"), SharedOptions.Storage());
        var studyName = new Option<string>("--study") { HelpName = "NAME", Description = "The study under which the run is stored. [default: the file's name]" };
        Add(input);
        foreach (var option in (Option[])[output, .. extraFiles, .. settings.Select(setting => setting.Option), storage, studyName])
        {
            Add(option);
        }

        SetAction(async (parsed, stop) =>
        {
            var (requested, path) = (DateTimeOffset.UtcNow, parsed.GetRequiredValue(input));
            var file = await InputFiles.ReadAsync(input.Name, path);
            var given = await SettingsBesideAsync(path, analysis, screen);
            foreach (var setting in settings)
            {
                given[setting.Key] = setting.Value(parsed) ?? given[setting.Key]?.DeepClone();
            }

            var (files, paths) = (new List<UserFile> { file }, new List<string> { path });
            foreach (var option in extraFiles)
            {
                var role = option.Name[2..];
                if ((parsed.GetValue(option) ?? (given[role] is { } beside ? Path.Combine(Path.GetDirectoryName(path) ?? "", $"{beside}") : null)) is { } extra)
                {
                    paths.Add(extra);
                    files.Add(await InputFiles.ReadAsync(role, extra));
                }
            }

            var study = parsed.GetValue(studyName) is { } name ? Study.Named(name) : new Study(SafeNames.ForStoredFile(Path.GetFileNameWithoutExtension(file.Name)));
            var request = new RunRequest(study.Id(), analysis, [.. files], analysis.Settle(given), requested);
            await CommandRun.RunAsync(screen, new ResultFolder(parsed.GetRequiredValue(output), [.. paths]), parsed.GetValue(storage), study, request, stop);
        });
    }

    /// <summary>The analysis's section of a study.json in the file's folder, unless that is about another file.</summary>
    private static async Task<JsonObject> SettingsBesideAsync(string path, Analysis analysis, Screen screen)
    {
        var beside = Path.Combine(Path.GetDirectoryName(path) ?? "", StudySettings.FileName);
        if (!File.Exists(beside))
        {
            return [];
        }

        var section = StudySettings.Section((await InputFiles.ReadAsync("settings", beside)).Bytes, analysis.Name);
        if (section.Count == 0 || (section["file"] is { } named && !$"{named}".Equals(Path.GetFileName(path), StringComparison.OrdinalIgnoreCase)))
        {
            return [];
        }

        screen.Note($"Using the settings in {beside}, where no option overrides them.");
        return section;
    }
}
