using System.CommandLine;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Cli.Flags;

/// <summary>Makes the parser's flags, each with its line of --help.</summary>
internal static class Flag
{
    public static Option<T> From<T>(OptionHelp help)
    {
        var description = help.Meaning;
        if (help.Range is not null)
        {
            description += $" [range: {help.Range}]";
        }

        if (help.Default is not null)
        {
            description += $" [default: {help.Default}]";
        }

        return new Option<T>(help.Name)
        {
            HelpName = help.Choices.Length > 0 ? string.Join('|', help.Choices) : help.Takes,
            Description = OptionHelp.PlainText(description),
        };
    }
}
