using RoadRisk.Data;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Cli.Commands;

internal static class InputFiles
{
    /// <summary>Files from different folders may share a name, and are then told apart by a number.</summary>
    public static async Task<UserFile[]> ReadAllAsync(IEnumerable<(string Role, string Path)> paths)
    {
        var files = new List<UserFile>();
        foreach (var (role, path) in paths)
        {
            var file = await ReadAsync(role, path);
            files.Add(files.Exists(earlier => earlier.Name.Equals(file.Name, StringComparison.OrdinalIgnoreCase)) ? file with { Name = $"{file.Name} (file {files.Count + 1})" } : file);
        }

        return [.. files];
    }

    /// <summary>Reads a file or a pipe, and gives up as soon as it is over the limit.</summary>
    public static async Task<UserFile> ReadAsync(string role, string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(path) ? $"{path} is a folder. Name the file in it."
                : path.StartsWith("--", StringComparison.Ordinal) ? $"{path} is not an option. See --help."
                : $"There is no file {Models.Words.Quote(path)}. Check its name and folder.");
        }

        try
        {
            // A spreadsheet that has the file open must not stop it from being read.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return new UserFile(role, Path.GetFileName(path), await Streams.ReadAllAsync(file, bytes => Limits.CheckFileSize(path, bytes)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Could not read {path}. {error.Message}");
        }
    }
}
