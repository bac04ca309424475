using System.Text.RegularExpressions;

namespace RoadRisk.Bench;

/// <summary>The cost of a whole process, from start to exit, by GNU time.</summary>
/// <param name="Cpu">User and system seconds.</param>
internal sealed record Measured(double Wall, double Cpu, double Megabytes, string Output)
{
    /// <summary>Wall seconds, user seconds, system seconds and peak kilobytes.</summary>
    private const string TimeFormat = "%e %U %S %M";

    private static readonly TimeSpan Patience = TimeSpan.FromHours(2);

    /// <summary>The published command.</summary>
    public static string RoadRisk => Needs.Tool("cli/roadrisk");

    public static async Task<Measured> OfAsync(string program, params string[] arguments)
    {
        using var scratch = new Scratch();
        using var child = new Child("/usr/bin/time", ["-o", scratch["time"], "-f", TimeFormat, program, .. arguments]);
        var exit = await child.ExitAsync(Patience);
        var output = string.Join('\n', child.Lines);
        if (exit != 0)
        {
            throw new InvalidOperationException($"{program} failed: {output}");
        }

        var used = Array.ConvertAll(File.ReadAllText(scratch["time"]).Split(' '), double.Parse);
        return new Measured(Wall: used[0], Cpu: used[1] + used[2], Megabytes: used[3] / 1024, output);
    }

    /// <summary>A number that a peer printed as name=value.</summary>
    public double Printed(string name)
    {
        var match = Regex.Match(Output, $@"\b{name}=([-0-9.e]+)");
        return double.Parse(match.Groups[1].Value);
    }

    public override string ToString() => $"{Cpu:F1} CPU s, {Wall:F1} s, {Megabytes:F0} MB";
}
