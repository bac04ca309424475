using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Flags;
using RoadRisk.Cli.Terminal;
using RoadRisk.Data;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

/// <summary>Shows what each file and column is taken for, and can save that as study.json.</summary>
internal sealed class InspectCommand : Command
{
    /// <summary>Keeps the comments and the layout of the study.json that --write replaces. Studies ignore it.</summary>
    private const string EarlierSettings = ".study.json.old";

    private readonly Screen screen;
    private readonly ReadingFlags flags = new();

    private readonly Argument<string[]> inputs = new("files")
    {
        HelpName = "FILES|STUDY_DIR",
        Description = "The files to look at, or a study's folder.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> write = new("--write")
    {
        Description = "Save what was understood, and any options given here, in the study.json beside the files.",
    };

    public InspectCommand(Screen screen)
        : base("inspect", "Show what each file and column is taken for, before anything is fitted.")
    {
        this.screen = screen;
        Add(inputs);
        Add(write);
        foreach (var flag in flags.All)
        {
            Add(flag);
        }

        SetAction((parsed, _) => RunAsync(parsed));
    }

    private static Dictionary<string, string> PathsOfFiles(string folder, string[] files)
    {
        var paths = new Dictionary<string, string>();
        foreach (var file in files)
        {
            if (!File.Exists(file))
            {
                throw new InputException($"There is no file {Models.Words.Quote(file)}. Name files, or one folder.");
            }

            paths[NameIn(folder, file)] = file;
        }

        var settings = Path.Combine(folder, StudySettings.FileName);
        if (File.Exists(settings))
        {
            paths[StudySettings.FileName] = settings;
        }

        return paths;
    }

    private static string NameIn(string folder, string file) => Path.GetRelativePath(folder, file).Replace('\\', '/');

    private static byte[] Encode(JsonObject settings) => Encoding.UTF8.GetBytes(StudySchema.TextOf(settings));

    private async Task<int> RunAsync(ParseResult parsed)
    {
        var given = parsed.GetRequiredValue(inputs);
        var isFolder = given is [var only] && Directory.Exists(only);
        var folder = isFolder ? given[0] : Path.GetDirectoryName(Path.GetFullPath(given[0])) ?? ".";
        var extras = flags.FilesIn(parsed);
        var paths = isFolder ? StudyFolder.PathsIn(folder) : PathsOfFiles(folder, given);
        foreach (var (name, path) in PathsOfFiles(folder, [.. extras.Values]))
        {
            paths.TryAdd(name, path);
        }

        var saved = await Inspector.SettingsOfAsync(StudyFolder.Of(paths, overrides: []));
        var settingsPath = paths.FirstOrDefault(file => Inspector.IsSettings(file.Key)).Value;
        var dataPaths = paths.Where(file => !Inspector.IsSettings(file.Key)).ToDictionary();
        var names = extras.ToDictionary(extra => extra.Key, extra => NameIn(folder, extra.Value));

        // A flag may be meant for any analysis, so all are given it, and only those that read a file keep it.
        var offered = flags.Apply(parsed, saved, names);
        var study = StudyFolder.Of(dataPaths, overrides: [], Encode(offered));
        var inspection = await new Inspector(study).InspectAsync(offered);
        new InspectionView(screen).Show(inspection);

        if (parsed.GetValue(write))
        {
            Write(settingsPath ?? Path.Combine(folder, StudySettings.FileName), saved, inspection);
        }

        if (inspection.Analyses.Length == 0)
        {
            throw new InputException($"There is nothing to analyse. Add {Analyses.Needs}.");
        }

        var isUnderstood = inspection.Analyses.All(analysis => analysis.Problem is null);
        return isUnderstood ? CommandLine.Succeeded : CommandLine.BadInput;
    }

    private void Write(string path, JsonObject saved, Inspection inspection)
    {
        var settings = saved.DeepClone().AsObject();
        foreach (var read in inspection.Analyses.Where(analysis => analysis.Problem is null))
        {
            if (inspection.Settings[read.Analysis] is JsonObject { Count: > 0 } section)
            {
                settings[read.Analysis] = section.DeepClone();
            }
        }

        if (JsonNode.DeepEquals(settings, saved))
        {
            screen.Say($"There is nothing new to save in {path}.");
            return;
        }

        if (File.Exists(path))
        {
            var earlier = Path.Combine(Path.GetDirectoryName(path) ?? "", EarlierSettings);
            AtomicFile.Write(earlier, File.ReadAllBytes(path));
            screen.Say($"The settings as they were are in {earlier}.");
        }

        AtomicFile.Write(path, Encode(settings));
        screen.Say($"Saved this in {path}. Edit it to correct a column.");
    }
}
