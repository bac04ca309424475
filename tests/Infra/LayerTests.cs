using System.Xml.Linq;

namespace RoadRisk.Tests.Infra;

/// <summary>Holds the projects to the diagram in docs/architecture.md.</summary>
public sealed class LayerTests
{
    /// <summary>A project may use only those with a lower number.</summary>
    private static readonly Dictionary<string, int> Layers = new()
    {
        ["Models"] = 0,
        ["Data"] = 1,
        ["Reports"] = 1,
        ["Pipeline"] = 2,
        ["Cli"] = 3,
        ["Functions"] = 3,
        ["Trainer"] = 3,
    };

    private static readonly string Source = Path.Combine(Needs.Root, "src");

    [Fact]
    public void Every_project_has_a_layer()
    {
        var projects = Directory.GetDirectories(Source).Select(Path.GetFileName);

        Assert.Equivalent(Layers.Keys, projects, strict: true);
    }

    [Fact]
    public void References_point_only_to_lower_layers()
    {
        foreach (var (project, layer) in Layers)
        {
            var referenced = Includes(project, "ProjectReference").Select(path => path.Split('/')[^2]);
            Assert.All(referenced, other => Assert.True(Layers[other] < layer, $"{project} refers to {other}."));
        }
    }

    [Fact]
    public void Internals_are_visible_only_to_higher_layers_and_to_test_tools()
    {
        string[] testTools = ["RoadRisk.Tests", "RoadRisk.Trainer.Tests", "RoadRisk.Bench", "RoadRisk.Recorder"];
        foreach (var (project, layer) in Layers)
        {
            var higher = Layers.Keys.Where(other => Layers[other] > layer).Select(AssemblyOf);
            var friends = Includes(project, "InternalsVisibleTo");
            Assert.Subset(higher.Concat(testTools).ToHashSet(), friends.ToHashSet());
        }

        Assert.DoesNotContain(
            "InternalsVisibleTo",
            File.ReadAllText(Path.Combine(Needs.Root, "Directory.Build.props"))
        );
    }

    private static XDocument Load(string project) =>
        XDocument.Load(Path.Combine(Source, project, $"RoadRisk.{project}.csproj"));

    private static IEnumerable<string> Includes(string project, string item) =>
        Load(project).Descendants(item).Select(element => $"{element.Attribute("Include")?.Value}");

    private static string AssemblyOf(string project) =>
        Load(project).Descendants("AssemblyName").SingleOrDefault()?.Value ?? $"RoadRisk.{project}";
}
