using RoadRisk.Data;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

/// <summary>The folder that <c>--out</c> names.</summary>
/// <param name="inputs">The paths of the user's files, which no result may replace.</param>
internal sealed class ResultFolder(string folder, string[] inputs)
{
    /// <summary>Where the runs are kept, so that a repeated or interrupted command reuses its work.</summary>
    public string Store => PathOf(".roadrisk");

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>Refuses to write files of these names if that would fail or do harm.</summary>
    public void Check(params string[] names)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InputException($"--out must be a folder, and {Models.Words.Quote(folder)} is not one.");
        }

        foreach (var name in names)
        {
            if (Array.Find(inputs, input => IsSameFile(input, PathOf(name))) is { } input)
            {
                throw new InputException($"The result {name} would replace your input, {input}. Give another folder with --out.");
            }
        }
    }

    /// <summary>All the files are written before any takes its place, so a full disk leaves the earlier result whole.</summary>
    public async Task WriteAsync((string Name, Func<Task<byte[]>> Read)[] files)
    {
        Check([.. files.Select(file => file.Name)]);
        var written = new List<AtomicFile>();
        try
        {
            foreach (var (name, read) in files)
            {
                written.Add(new AtomicFile(PathOf(name), await read()));
            }

            written.ForEach(file => file.Commit());
        }
        finally
        {
            written.ForEach(file => file.Dispose());
        }
    }

    public async Task ReceiveAsync(IArtifactStore store, RunRef run, string[] names)
    {
        await WriteAsync(Array.ConvertAll(names, name => (name, (Func<Task<byte[]>>)(() => store.RequireAsync(run.File(name))))));

        // An earlier run's backtest would pass for this one's.
        var stale = PathOf(ResultFile.Backtest);
        if (!names.Contains(ResultFile.Backtest) && File.Exists(stale) && File.ReadLines(stale).FirstOrDefault() is { Length: > 20 } header
            && $"origin,{File.ReadLines(PathOf(names[0])).First()}".StartsWith(header, StringComparison.Ordinal))
        {
            File.Delete(stale);
        }
    }

    /// <summary>Judged by the bytes, since links and letter case give one file many paths.</summary>
    private static bool IsSameFile(string input, string result) =>
        new FileInfo(result) is { Exists: true } existing
        && (existing.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? existing) is { Exists: true, Length: > 0 and <= Limits.FileBytes } target
        && (new FileInfo(input).ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? new FileInfo(input)) is { Exists: true } source
        && source.Length == target.Length
        && File.ReadAllBytes(input).AsSpan().SequenceEqual(File.ReadAllBytes(result));
}
