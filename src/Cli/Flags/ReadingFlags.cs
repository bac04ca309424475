using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Flags;

/// <summary>
/// Every flag with which a reader's question can be answered, whichever analysis the reader belongs to.
/// </summary>
internal sealed class ReadingFlags
{
    private readonly FileFlag[] files;
    private readonly SettingFlag[] settings;

    public ReadingFlags()
    {
        var prepare = Analyses.Named(PrepareAnalysis.Section);
        var fileOptions = prepare.Options.Where(option => option.IsFile);
        files = [.. fileOptions.Select(option => new FileFlag(option.Key, Flag.From<string>(option.Help())))];

        var options = Analyses.All.Prepend(prepare).SelectMany(OptionsOf).DistinctBy(option => option.Key);
        settings = [.. options.Select(option => new SettingFlag(option))];
    }

    public IEnumerable<Option> All => files.Select(file => file.Option).Concat(settings.Select(flag => flag.Option));

    /// <summary>The path of each further file that was given, by its role.</summary>
    public Dictionary<string, string> FilesIn(ParseResult parsed)
    {
        var paths = new Dictionary<string, string>();
        foreach (var (role, flag) in files)
        {
            if (parsed.GetValue(flag) is { } path)
            {
                paths[role] = path;
            }
        }

        return paths;
    }

    /// <summary>A copy of study.json in which each flag is set for every analysis that has it.</summary>
    /// <param name="fileNames">The study's name for each further file, by its role.</param>
    public JsonObject Apply(ParseResult parsed, JsonObject saved, Dictionary<string, string> fileNames)
    {
        var root = saved.DeepClone().AsObject();
        foreach (var (role, name) in fileNames)
        {
            StudySettings.Open(root, PrepareAnalysis.Section)[role] = name;
        }

        foreach (var analysis in Analyses.All)
        {
            var keys = OptionsOf(analysis).Select(option => option.Key).ToHashSet();
            foreach (var flag in settings.Where(flag => keys.Contains(flag.Key) && flag.ValueIn(parsed) is not null))
            {
                flag.Apply(parsed, StudySettings.Open(root, analysis.Name));
            }
        }

        return root;
    }

    /// <summary>Prepare fits nothing, so all of its options are about reading.</summary>
    private static IEnumerable<DeclaredOption> OptionsOf(Analysis analysis)
    {
        var withFlags = analysis.Options.Where(option => option.HasFlag && !option.IsFile);
        return analysis is PrepareAnalysis ? withFlags : withFlags.Where(option => option.ReadsFile);
    }
}
