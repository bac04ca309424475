using RoadRisk.Data;
using RoadRisk.Models;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Cli.Commands;

/// <summary>A file to be written, whose bytes are fetched only when its turn comes.</summary>
internal sealed record PendingFile(string Name, Func<Task<byte[]>> ReadAsync);

/// <summary>The folder that <c>--out</c> names.</summary>
/// <param name="inputs">The paths of the user's files, which no result may replace.</param>
internal sealed class ResultFolder(string folder, params string[] inputs)
{
    /// <summary>A header that is no longer than this could match one of ours by chance.</summary>
    private const int ShortHeader = 20;

    /// <summary>Where the runs are kept, so that a repeated or interrupted command reuses its work.</summary>
    public string Store => PathOf(".roadrisk");

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>In full, so that it can be pasted into a browser.</summary>
    public string ReportPath() => Path.GetFullPath(PathOf(ResultFile.Report));

    /// <summary>Refuses to write files of these names if that would fail or do harm.</summary>
    public void Check(params string[] names)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InputException($"--out must be a folder, and {Words.Quote(folder)} is not one.");
        }

        foreach (var name in names)
        {
            var replaced = Array.Find(inputs, input => IsSameFile(input, PathOf(name)));
            if (replaced is not null)
            {
                throw new InputException(
                    $"The result {name} would replace your input, {replaced}. Give another folder with --out."
                );
            }
        }
    }

    /// <summary>All are written before any takes its place, so a full disk leaves the earlier result whole.</summary>
    public async Task WriteAsync(PendingFile[] files)
    {
        Check([.. files.Select(file => file.Name)]);

        var written = new List<AtomicFile>();
        try
        {
            foreach (var file in files)
            {
                written.Add(new AtomicFile(PathOf(file.Name), await file.ReadAsync()));
            }

            foreach (var file in written)
            {
                file.Commit();
            }
        }
        finally
        {
            foreach (var file in written)
            {
                file.Dispose();
            }
        }
    }

    /// <summary>Copies the files of a run that has succeeded from the store.</summary>
    public async Task<RunResult> ReceiveAsync(IArtifactStore store, RunRef run)
    {
        var result = await store.GetAsync<RunResult>(RunResult.NameIn(run));
        var files = result.Files.Select(name => new PendingFile(name, () => store.RequireAsync(run.File(name))));
        await WriteAsync([.. files]);

        if (!result.Files.Contains(ResultFile.Backtest))
        {
            DeleteEarlierBacktest(result.Files);
        }

        return result;
    }

    /// <summary>
    /// An earlier run's backtest would pass for this one's. It is told from a user's own file of that name by its
    /// header, which is "origin" and then the columns of the main table.
    /// </summary>
    /// <param name="names">This run's files, of which the main table is the first.</param>
    private void DeleteEarlierBacktest(string[] names)
    {
        var path = PathOf(ResultFile.Backtest);
        if (!File.Exists(path))
        {
            return;
        }

        var header = File.ReadLines(path).FirstOrDefault();
        if (header is null || header.Length <= ShortHeader)
        {
            return;
        }

        var mainHeader = File.ReadLines(PathOf(names[0])).First();
        if ($"origin,{mainHeader}".StartsWith(header, StringComparison.Ordinal))
        {
            File.Delete(path);
        }
    }

    /// <summary>Judged by the bytes, since links and letter case give one file many paths.</summary>
    private static bool IsSameFile(string input, string result)
    {
        var existing = new FileInfo(result);
        if (!existing.Exists)
        {
            return false;
        }

        // An empty file could be a pipe, and one over the limit cannot have been an input.
        var target = Links.Follow(existing);
        if (!target.Exists || target.Length == 0 || target.Length > Limits.FileBytes)
        {
            return false;
        }

        var source = Links.Follow(new FileInfo(input));
        if (!source.Exists || source.Length != target.Length)
        {
            return false;
        }

        return File.ReadAllBytes(input).AsSpan().SequenceEqual(File.ReadAllBytes(result));
    }
}
