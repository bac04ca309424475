using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RoadRisk.Pipeline;

namespace RoadRisk.Tests.Infra;

public partial class BicepTests
{
    /// <summary>Read by the Functions host, not by our code.</summary>
    private static readonly string[] HostSettings = ["AzureWebJobsStorage__queueServiceUri", "APPLICATIONINSIGHTS_AUTHENTICATION_STRING"];

    private static readonly Lazy<Task<(int Exit, string Diagnostics, string Template)>> Main = new(() => CompileAsync(Path.Combine(Needs.Root, "infra", "main.bicep")));

    [Fact]
    public async Task The_template_compiles_and_lints_with_no_diagnostic()
    {
        var (exit, diagnostics, template) = await Main.Value;
        Assert.Equal((0, ""), (exit, diagnostics));
        Assert.All(Directory.GetFiles(Path.Combine(Needs.Root, "infra"), "*.bicep").Where(file => Path.GetFileName(file) != "main.bicep"), module =>
            Assert.Contains($"'{Path.GetFileName(module)}'", Read("infra/main.bicep")));
        Assert.Contains("FlexConsumption", template);
    }

    [Fact]
    public async Task A_misspelled_property_would_be_caught()
    {
        using var scratch = new Scratch();
        var broken = await CompileAsync(scratch.Write("storage.bicep", Read("infra/storage.bicep").Replace("allowSharedKeyAccess", "allowSharedKeyAcess")));
        Assert.Contains("allowSharedKeyAcess", broken.Diagnostics);
    }

    [Fact]
    public async Task It_sets_exactly_the_settings_that_the_app_and_its_host_read()
    {
        var set = (await NodesAsync()).Select(node => node["appSettings"]).OfType<JsonArray>().Single().Select(setting => $"{setting?["name"]}");
        var code = Read("src/Functions/AppSettings.cs").Replace("ServiceSettings.QuietSeconds", $"\"{ServiceSettings.QuietSeconds}\"");
        var read = SettingInCode().Matches(code).Concat(SettingInBinding().Matches(File.ReadAllText(Needs.Tool("functions/functions.metadata"))))
            .Select(match => match.Groups[1].Value.Replace(":", "__"));
        Assert.Equal(read.Concat(HostSettings).Distinct().Order(), set.Order());
    }

    [Fact]
    public async Task Azd_supplies_every_parameter_with_the_services_own_defaults()
    {
        var given = JsonNode.Parse(Read("infra/main.parameters.json"))?["parameters"]?.AsObject() ?? [];
        Assert.Equal(JsonNode.Parse((await Main.Value).Template)?["parameters"]?.AsObject().Select(parameter => parameter.Key).Order(), given.Select(parameter => parameter.Key).Order());
        Assert.Equal($"${{{ServiceSettings.AnnualSchedule}={ServiceSettings.DefaultAnnualSchedule}}}", $"{given["annualSchedule"]?["value"]}");
        Assert.Equal($"${{{ServiceSettings.MonthlySchedule}={ServiceSettings.DefaultMonthlySchedule}}}", $"{given["monthlySchedule"]?["value"]}");
        Assert.Contains("\n  pipeline:\n    project: src/Functions\n", Read("azure.yaml"));
        Assert.Contains("'azd-service-name', 'pipeline'", (await Main.Value).Template);
    }

    [Fact]
    public async Task Events_go_to_the_upload_function_and_every_role_is_scoped_to_one_resource()
    {
        var nodes = await NodesAsync();
        var function = Regex.Match($"{nodes.Select(node => node["endpointUrl"]).Single(url => url is not null)}", @"Host\.Functions\.(\w+)").Groups[1].Value;
        Assert.Contains("blobTrigger", $"{JsonNode.Parse(File.ReadAllText(Needs.Tool("functions/functions.metadata")))?.AsArray().Single(entry => $"{entry?["name"]}" == function)}");
        var assignments = nodes.Where(node => $"{node["type"]}" == "Microsoft.Authorization/roleAssignments").ToArray();
        Assert.NotEmpty(assignments);
        Assert.All(assignments, assignment => Assert.NotNull(assignment["scope"]));
        Assert.Equal("false", $"{nodes.Select(node => node["allowSharedKeyAccess"]).Single(flag => flag is not null)}");
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Needs.Root, path));

    private static async Task<JsonObject[]> NodesAsync()
    {
        static IEnumerable<JsonObject> Below(JsonNode? node) => node switch
        {
            JsonObject members => members.SelectMany(member => Below(member.Value)).Append(members),
            JsonArray items => items.SelectMany(Below),
            _ => [],
        };
        return [.. Below(JsonNode.Parse((await Main.Value).Template))];
    }

    /// <summary>Bicep exits 0 on warnings, so whatever it prints counts.</summary>
    private static async Task<(int Exit, string Diagnostics, string Template)> CompileAsync(string file)
    {
        var folder = typeof(BicepTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "BicepFolder").Value ?? "";
        using var scratch = new Scratch();
        using var bicep = new Child(
            Path.Combine(folder, OperatingSystem.IsWindows() ? "bicep.exe" : "bicep"), ["build", file, "--no-restore", "--outfile", scratch["out.json"]], new() { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" });
        return (await bicep.ExitAsync(), string.Join('\n', bicep.Lines).Trim(), File.Exists(scratch["out.json"]) ? File.ReadAllText(scratch["out.json"]) : "");
    }

    [GeneratedRegex("""(?:configuration\[|Required\()"([\w:]+)""")]
    private static partial Regex SettingInCode();

    [GeneratedRegex(@"%(\w+)%")]
    private static partial Regex SettingInBinding();
}
