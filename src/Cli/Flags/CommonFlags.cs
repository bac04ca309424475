using System.CommandLine;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Cli.Flags;

/// <summary>
/// The flags that say where a command works. They change no result, so study.json has no keys for them.
/// </summary>
internal static class CommonFlags
{
    public const string ResultsFolder = "roadrisk-results";

    public static OptionHelp OutHelp { get; } = new("--out", "DIR", "The folder for the results.");

    public static OptionHelp StorageHelp { get; } =
        new(
            "--storage",
            "CONNECTION",
            "Run on the Azure storage account with this connection string, or on Azurite with "
                + "`UseDevelopmentStorage=true`, and share the work with its other workers."
        );

    public static OptionHelp StudyHelp { get; } =
        new("--study", "NAME", "The study under which the runs are stored.") { Default = "the file's name" };

    public static Option<string> Out(string defaultFolder)
    {
        var flag = Flag.From<string>(OutHelp);
        flag.DefaultValueFactory = _ => defaultFolder;
        return flag;
    }

    public static Option<string> Storage() => Flag.From<string>(StorageHelp);
}
