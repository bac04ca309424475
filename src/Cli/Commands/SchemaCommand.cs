using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

internal sealed class SchemaCommand : Command
{
    public SchemaCommand(Screen screen)
        : base("schema", "Print the JSON schema of study.json.")
    {
        SetAction(_ => screen.Output.Write(StudySchema.Text()));
    }
}
