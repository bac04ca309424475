using System.Text.Json;
using System.Text.RegularExpressions;

namespace RoadRisk.Bench;

/// <summary>The cost of a whole process, from start to exit, by GNU time.</summary>
/// <param name="Cpu">User and system seconds.</param>
internal sealed record Measured(double Wall, double Cpu, double Megabytes, string Output)
{
    public static string RoadRisk => Needs.Tool("cli/roadrisk");

    public static async Task<Measured> OfAsync(string program, params string[] arguments)
    {
        using var scratch = new Scratch();
        using var child = new Child("/usr/bin/time", ["-o", scratch["time"], "-f", "%e %U %S %M", program, .. arguments]);
        if (await child.ExitAsync(TimeSpan.FromHours(2)) != 0)
        {
            throw new InvalidOperationException($"{program} failed: {string.Join('\n', child.Lines)}");
        }

        var used = Array.ConvertAll(File.ReadAllText(scratch["time"]).Split(' '), double.Parse);
        return new Measured(used[0], used[1] + used[2], used[3] / 1024, string.Join('\n', child.Lines));
    }

    /// <summary>The run of median CPU time. Each starts from an empty <paramref name="folder"/>, which keeps the last one's results.</summary>
    public static async Task<Measured> RoadRiskAsync(string folder, int repeats, params string[] arguments)
    {
        var runs = new List<Measured>();
        while (runs.Count < repeats)
        {
            Directory.CreateDirectory(folder).Delete(recursive: true);
            runs.Add(await OfAsync(RoadRisk, [.. arguments, "--out", folder]));
        }

        return runs.OrderBy(run => run.Cpu).ElementAt(repeats / 2);
    }

    /// <summary>A number in a folder's summary.json, by a path such as holdout.model.mse.</summary>
    public static double Figure(string folder, string path) =>
        path.Split('.').Aggregate(JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "summary.json"))), (node, name) => node.GetProperty(name)).GetDouble();

    /// <summary>A number that a peer printed as name=value.</summary>
    public double Printed(string name) => double.Parse(Regex.Match(Output, $@"\b{name}=([-0-9.e]+)").Groups[1].Value);

    public override string ToString() => $"{Cpu:F1} CPU s, {Wall:F1} s, {Megabytes:F0} MB";
}
