using System.Text.Json;
using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;

namespace RoadRisk.Tests.Support;

/// <summary>What a <c>roadrisk</c> command, run in this process, left behind.</summary>
internal sealed record Command(int Exit, string Output, string Errors, string Folder)
{
    public JsonElement Summary => JsonElement.Parse(Text("summary.json"));

    public static async Task<Command> TryAsync(string folder, params string[] arguments)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        var exit = await CommandLine.RunAsync([.. arguments, "--out", folder], new Screen(output, errors));
        return new Command(exit, output.ToString(), errors.ToString(), folder);
    }

    public static async Task<Command> RunAsync(string folder, params string[] arguments)
    {
        var command = await TryAsync(folder, arguments);
        Assert.True(command.Exit == 0, command.Errors);
        return command;
    }

    public string Text(string file) => File.ReadAllText(Path.Combine(Folder, file));

    public Row[] Rows(string file) => Csv.Parse(Text(file));

    /// <summary>A number in summary.json, by a path such as holdout.model.mse.</summary>
    public double Figure(string path) => path.Split('.').Aggregate(Summary, (node, name) => node.GetProperty(name)).GetDouble();

    public void AssertRefused(params string[] phrases)
    {
        Assert.True(Exit == 2, $"Exit {Exit}: {Errors}");
        Assert.All(phrases, phrase => Assert.Contains(phrase, Errors));
        Assert.DoesNotContain("   at ", Errors);
    }
}
