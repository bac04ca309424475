using System.CommandLine;

namespace RoadRisk.Cli.Commands;

internal static class SharedOptions
{
    public static Option<string> Out(string fallback) =>
        new("--out") { HelpName = "DIR", Description = "The folder for the results.", DefaultValueFactory = _ => fallback };

    public static Option<string> Study(string fallback) => new("--study") { HelpName = "NAME", Description = $"The study under which the runs are stored. [default: {fallback}]" };

    public static Option<string> Storage() =>
        new("--storage") { HelpName = "CONNECTION", Description = "Run on an Azure storage account or Azurite, given by its connection string, and share the work with its other workers." };
}
