using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RoadRisk.Pipeline;

namespace RoadRisk.Tests.Infra;

public partial class BicepTests
{
    /// <summary>Read by the Functions host, not by our code.</summary>
    private static readonly string[] HostSettings =
    [
        "AzureWebJobsStorage__queueServiceUri",
        "APPLICATIONINSIGHTS_AUTHENTICATION_STRING",
    ];

    /// <summary>main.bicep, compiled once for all the tests.</summary>
    private static readonly Lazy<Task<Compiled>> Main = new(CompileMainAsync);

    private static string InfraFolder => Path.Combine(Needs.Root, "infra");

    [Fact]
    public async Task The_template_compiles_and_lints_with_no_diagnostic()
    {
        var main = await Main.Value;

        Assert.Equal("", main.Diagnostics);
        Assert.Equal(0, main.Exit);
        Assert.Contains("FlexConsumption", main.Template);

        // A module that main.bicep does not use would escape the compiler.
        var names = Directory.GetFiles(InfraFolder, "*.bicep").Select(Path.GetFileName);
        var modules = names.Where(name => name != "main.bicep");
        Assert.All(modules, module => Assert.Contains($"'{module}'", Read("infra/main.bicep")));
    }

    [Fact]
    public async Task A_misspelled_property_would_be_caught()
    {
        using var scratch = new Scratch();
        var misspelled = Read("infra/storage.bicep").Replace("allowSharedKeyAccess", "allowSharedKeyAcess");

        var broken = await CompileAsync(scratch.Write("storage.bicep", misspelled));

        Assert.Contains("allowSharedKeyAcess", broken.Diagnostics);
    }

    [Fact]
    public async Task It_sets_exactly_the_settings_that_the_app_and_its_host_read()
    {
        var nodes = await NodesAsync();
        var appSettings = nodes.Select(node => node["appSettings"]).OfType<JsonArray>().Single();
        var set = appSettings.Select(setting => Text(setting, "name"));

        var read = SettingsThatTheAppReads().Concat(HostSettings).Distinct();

        Assert.Equal(read.Order(), set.Order());
    }

    [Fact]
    public async Task Azd_supplies_every_parameter_with_the_services_own_defaults()
    {
        var main = await Main.Value;
        var declared = ParametersIn(main.Template);
        var given = ParametersIn(Read("infra/main.parameters.json"));

        Assert.Equal(declared.Select(entry => entry.Key).Order(), given.Select(entry => entry.Key).Order());
        Assert.Equal(
            AzdVariable(ServiceSettings.AnnualSchedule, ServiceSettings.DefaultAnnualSchedule),
            Text(given["annualSchedule"], "value")
        );
        Assert.Equal(
            AzdVariable(ServiceSettings.MonthlySchedule, ServiceSettings.DefaultMonthlySchedule),
            Text(given["monthlySchedule"], "value")
        );
        Assert.Contains("\n  pipeline:\n    project: src/Functions\n", Read("azure.yaml"));
        Assert.Contains("'azd-service-name', 'pipeline'", main.Template);
    }

    [Fact]
    public async Task Events_go_to_the_upload_function_and_every_role_is_scoped_to_one_resource()
    {
        var nodes = await NodesAsync();

        var endpoint = OnlyValueOf(nodes, "endpointUrl");
        var functionName = FunctionInEndpoint().Match(endpoint).Groups[1].Value;
        var functions = JsonNode.Parse(FunctionsMetadata())?.AsArray() ?? [];
        var function = functions.Single(entry => Text(entry, "name") == functionName);
        Assert.Contains("blobTrigger", $"{function}");

        var assignments = Array.FindAll(nodes, node => Text(node, "type") == "Microsoft.Authorization/roleAssignments");
        Assert.NotEmpty(assignments);
        Assert.All(assignments, assignment => Assert.NotNull(assignment["scope"]));
        Assert.Equal("false", OnlyValueOf(nodes, "allowSharedKeyAccess"));
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Needs.Root, path));

    /// <summary>The published app's list of its functions and their bindings.</summary>
    private static string FunctionsMetadata() => File.ReadAllText(Needs.Tool("functions/functions.metadata"));

    private static string Text(JsonNode? node, string member) => $"{node?[member]}";

    /// <summary>For a member that the template has just once.</summary>
    private static string OnlyValueOf(JsonObject[] nodes, string member) =>
        Text(nodes.Single(node => node[member] is not null), member);

    private static JsonObject ParametersIn(string json) => JsonNode.Parse(json)?["parameters"]?.AsObject() ?? [];

    /// <summary>How azd spells an environment variable with a default.</summary>
    private static string AzdVariable(string name, string fallback) => "${" + name + "=" + fallback + "}";

    /// <summary>Those in the text of AppSettings.cs, and those in the triggers' attributes.</summary>
    private static IEnumerable<string> SettingsThatTheAppReads()
    {
        var source = Read("src/Functions/AppSettings.cs");
        var code = source.Replace("ServiceSettings.QuietSeconds", $"\"{ServiceSettings.QuietSeconds}\"");
        var inCode = SettingInCode().Matches(code);
        var inBindings = SettingInBinding().Matches(FunctionsMetadata());
        return inCode.Concat(inBindings).Select(match => match.Groups[1].Value.Replace(":", "__"));
    }

    /// <summary>Every object in the compiled template, at any depth.</summary>
    private static async Task<JsonObject[]> NodesAsync()
    {
        var main = await Main.Value;
        return [.. ObjectsIn(JsonNode.Parse(main.Template))];
    }

    private static IEnumerable<JsonObject> ObjectsIn(JsonNode? node) =>
        node switch
        {
            JsonObject members => members.SelectMany(member => ObjectsIn(member.Value)).Append(members),
            JsonArray items => items.SelectMany(ObjectsIn),
            _ => [],
        };

    private static Task<Compiled> CompileMainAsync() => CompileAsync(Path.Combine(InfraFolder, "main.bicep"));

    private static async Task<Compiled> CompileAsync(string file)
    {
        using var scratch = new Scratch();
        var output = scratch["out.json"];
        var environment = new Dictionary<string, string> { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" };
        using var bicep = new Child(BicepProgram(), ["build", file, "--no-restore", "--outfile", output], environment);

        var exit = await bicep.ExitAsync();
        var diagnostics = string.Join('\n', bicep.Lines).Trim();
        var template = File.Exists(output) ? File.ReadAllText(output) : "";
        return new Compiled(exit, diagnostics, template);
    }

    /// <summary>The test project downloads the compiler, and records its folder in the assembly.</summary>
    private static string BicepProgram()
    {
        var metadata = typeof(BicepTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>();
        var folder = metadata.Single(entry => entry.Key == "BicepFolder").Value ?? "";
        return Path.Combine(folder, OperatingSystem.IsWindows() ? "bicep.exe" : "bicep");
    }

    [GeneratedRegex("""(?:configuration\[|Required\()"([\w:]+)""")]
    private static partial Regex SettingInCode();

    [GeneratedRegex(@"%(\w+)%")]
    private static partial Regex SettingInBinding();

    [GeneratedRegex(@"Host\.Functions\.(\w+)")]
    private static partial Regex FunctionInEndpoint();

    /// <param name="Diagnostics">All that Bicep printed, since it exits 0 on warnings.</param>
    private sealed record Compiled(int Exit, string Diagnostics, string Template);
}
