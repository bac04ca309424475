using System.Text.Json;

namespace RoadRisk.Bench;

/// <summary>The <c>--out</c> of measured commands, which holds the results of the last one.</summary>
internal sealed class OutputFolder(string root)
{
    /// <summary>Runs of a command that is timed against a peer. An odd number has a middle.</summary>
    private const int Repeats = 5;

    public string Root => root;

    public JsonElement Summary => JsonElement.Parse(File.ReadAllText(this["summary.json"]));

    public string this[string path] => Path.Combine(root, path);

    /// <summary>Removes a folder, if it is there, with all that it holds.</summary>
    public static void Remove(string folder) => Directory.CreateDirectory(folder).Delete(recursive: true);

    /// <summary>Runs <c>roadrisk</c> from an empty folder, so that it finds no earlier work to reuse.</summary>
    public Task<Measured> MeasureAsync(params string[] arguments)
    {
        Remove(root);
        return Measured.OfAsync(Measured.RoadRisk, [.. arguments, "--out", root]);
    }

    /// <summary>Of several runs, the one of median CPU time.</summary>
    public async Task<Measured> MeasureMedianAsync(params string[] arguments)
    {
        var runs = new List<Measured>();
        while (runs.Count < Repeats)
        {
            runs.Add(await MeasureAsync(arguments));
        }

        return runs.OrderBy(run => run.Cpu).ElementAt(Repeats / 2);
    }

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

    public long StoredMegabytes()
    {
        var files = new DirectoryInfo(root).EnumerateFiles("*", SearchOption.AllDirectories);
        return files.Sum(file => file.Length) / (1024 * 1024);
    }
}
