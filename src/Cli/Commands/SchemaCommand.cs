using System.CommandLine;
using System.Text.Json;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

internal static class SchemaCommand
{
    public static Command Create(Screen screen)
    {
        var command = new Command("schema", "Print the JSON schema of study.json.");
        command.SetAction(parsed =>
        {
            string? Describe(string analysis, string setting) =>
                parsed.RootCommandResult.Command.Subcommands.Single(other => other.Name == analysis).Options.FirstOrDefault(option => option.Name == $"--{setting.Replace('_', '-')}")?.Description;
            screen.Output.Write(StudySchema.Build(Describe).ToJsonString(new JsonSerializerOptions(Json.Indented) { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping }) + "\n");
        });
        return command;
    }
}
