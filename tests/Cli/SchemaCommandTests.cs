using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;

namespace RoadRisk.Tests.Cli;

public sealed class SchemaCommandTests
{
    [Fact]
    public async Task The_published_schema_is_that_of_the_settings()
    {
        var published = File.ReadAllText(Path.Combine(Needs.Root, "docs/study.schema.json"));
        var output = new StringWriter();

        await CommandLine.RunAsync(["schema"], new Screen(output, output));

        Assert.Equal(published, output.ToString());
    }
}
