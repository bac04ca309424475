using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Options;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Flags;

/// <summary>A flag that gives the path of a further input.</summary>
/// <param name="Role">What the analysis uses the file as, which is also the key that names it in study.json.</param>
internal sealed record FileFlag(string Role, Option<string> Option);

/// <summary>The flags of an analysis's command, made from the options that its settings declare.</summary>
internal sealed class AnalysisFlags
{
    private readonly List<FileFlag> files = [];
    private readonly List<SettingFlag> settings = [];

    /// <param name="ofPrepare">
    /// Options of prepare that the command offers too. Where the analysis has one of the same name, the flag is
    /// prepare's, and only study.json can set the analysis's own.
    /// </param>
    public AnalysisFlags(Analysis analysis, DeclaredOption[] ofPrepare)
    {
        var takenKeys = ofPrepare.Select(option => option.Key).ToHashSet();
        var own = analysis.Options.Where(option => option.HasFlag && !takenKeys.Contains(option.Key)).ToArray();

        // Run ids hash the files in order: prepare's, the analysis's own, and then any fit.
        AddFiles(ofPrepare);
        AddFiles(own);
        if (FitHelp(analysis) is { } fit)
        {
            files.Add(new FileFlag(CarriedFit.Role, Flag.From<string>(fit)));
        }

        AddSettings(own, section: null);
        AddSettings(ofPrepare, PrepareAnalysis.Section);
    }

    public IReadOnlyList<FileFlag> Files => files;

    /// <summary>In the order of --help.</summary>
    public IEnumerable<Option> All => files.Select(file => file.Option).Concat(settings.Select(flag => flag.Option));

    /// <summary>
    /// Null unless the analysis saves a fit. A study carries its own, so study.json has no key for it.
    /// </summary>
    public static OptionHelp? FitHelp(Analysis analysis)
    {
        if (analysis.FitFile is null)
        {
            return null;
        }

        var meaning = $"The `{analysis.FitFile}` of an earlier run, to forecast from newer data without fitting again.";
        return new OptionHelp($"--{CarriedFit.Role}", "FILE", meaning);
    }

    /// <summary>Overrides each setting whose flag was given.</summary>
    public void Apply(ParseResult parsed, JsonObject given)
    {
        foreach (var flag in settings)
        {
            flag.Apply(parsed, given);
        }
    }

    private void AddFiles(DeclaredOption[] options)
    {
        foreach (var option in options.Where(option => option.IsFile))
        {
            files.Add(new FileFlag(option.Key, Flag.From<string>(option.Help())));
        }
    }

    private void AddSettings(DeclaredOption[] options, string? section)
    {
        foreach (var option in options.Where(option => !option.IsFile))
        {
            settings.Add(new SettingFlag(option) { Section = section });
        }
    }
}
