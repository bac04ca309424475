using System.Text.Json;
using RoadRisk.Cli;
using RoadRisk.Cli.Terminal;

namespace RoadRisk.Tests.Support;

/// <summary>What a <c>roadrisk</c> command, run in this process, left behind.</summary>
internal sealed record Command(int Exit, string Output, string Errors, string Folder)
{
    /// <summary>The exit code for bad input or bad usage.</summary>
    private const int Refused = 2;

    /// <summary>How each line of a .NET stack trace starts.</summary>
    private const string StackFrame = "   at ";

    public JsonElement Summary => JsonElement.Parse(Text("summary.json"));

    /// <summary>Runs a command that may fail, with <paramref name="folder"/> as its <c>--out</c>.</summary>
    public static async Task<Command> TryAsync(string folder, params string[] arguments)
    {
        var output = new StringWriter();
        var errors = new StringWriter();
        var exit = await CommandLine.RunAsync([.. arguments, "--out", folder], new Screen(output, errors));
        return new Command(exit, output.ToString(), errors.ToString(), folder);
    }

    /// <summary>Runs a command that must succeed, with <paramref name="folder"/> as its <c>--out</c>.</summary>
    public static async Task<Command> RunAsync(string folder, params string[] arguments)
    {
        var command = await TryAsync(folder, arguments);
        Assert.True(command.Exit == 0, command.Errors);
        return command;
    }

    public string Text(string file) => File.ReadAllText(Path.Combine(Folder, file));

    public Row[] Rows(string file) => Csv.Parse(Text(file));

    /// <summary>A number in summary.json, by a path such as holdout.model.mse.</summary>
    public double Figure(string path)
    {
        var node = Summary;
        foreach (var name in path.Split('.'))
        {
            node = node.GetProperty(name);
        }

        return node.GetDouble();
    }

    /// <summary>The command was refused with every one of these phrases, and with no stack trace.</summary>
    public void AssertRefused(params string[] phrases)
    {
        Assert.True(Exit == Refused, $"Exit {Exit}: {Errors}");
        Assert.All(phrases, phrase => Assert.Contains(phrase, Errors));
        Assert.DoesNotContain(StackFrame, Errors);
    }
}
