using RoadRisk.Data;
using RoadRisk.Data.Geo;
using RoadRisk.Models;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Cli.Commands;

/// <param name="Role">What the analysis uses the file as, such as "sites".</param>
internal sealed record InputPath(string Role, string Path);

/// <summary>Reads the files that a user has named.</summary>
internal static class InputFiles
{
    /// <summary>Files from different folders may share a name, and are then told apart by a number.</summary>
    public static async Task<UserFile[]> ReadAllAsync(IEnumerable<InputPath> paths)
    {
        var files = new List<UserFile>();
        foreach (var (role, path) in WithoutSidecars([.. paths]))
        {
            var file = await ReadAsync(role, path);
            var isTaken = files.Exists(earlier => earlier.Name.Equals(file.Name, StringComparison.OrdinalIgnoreCase));
            if (isTaken)
            {
                file = file with { Name = $"{file.Name} (file {files.Count + 1})" };
            }

            files.Add(file);
        }

        return [.. files];
    }

    /// <summary>A .shp is read together with the files beside it that make up its shapefile.</summary>
    public static async Task<UserFile> ReadAsync(string role, string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(WhyNoFile(path));
        }

        try
        {
            var bytes = await ReadBytesAsync(path);
            if (ShapefileParts.IsLoose(path, bytes))
            {
                var shp = new FileInfo(path);
                var neighbours = Directory.GetFiles(shp.DirectoryName ?? ".");
                bytes = await ShapefileParts.BundleAsync(shp.FullName, bytes, neighbours, ReadBytesAsync);
            }

            return new UserFile(role, Path.GetFileName(path), bytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Could not read {path}. {error.Message}");
        }
    }

    /// <summary>A pattern such as crashes.* names every file of a shapefile, which its .shp stands for.</summary>
    private static IEnumerable<InputPath> WithoutSidecars(InputPath[] paths) =>
        paths.Where(path => !paths.Any(shp => shp.Role == path.Role && ShapefileParts.BelongsTo(shp.Path, path.Path)));

    /// <summary>Reads a file or a pipe, and gives up as soon as it is over the limit.</summary>
    private static async Task<byte[]> ReadBytesAsync(string path)
    {
        // A spreadsheet that has the file open must not stop it from being read.
        const FileShare withAnyone = FileShare.ReadWrite | FileShare.Delete;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, withAnyone);
        return await Streams.ReadAllAsync(stream, length => Limits.CheckFileSize(path, length));
    }

    private static string WhyNoFile(string path)
    {
        if (Directory.Exists(path))
        {
            return $"{path} is a folder. Name the file in it.";
        }

        // The parser takes a mistyped flag for one more file.
        if (path.StartsWith("--", StringComparison.Ordinal))
        {
            return $"{path} is not an option. See --help.";
        }

        return $"There is no file {Words.Quote(path)}. Check its name and folder.";
    }
}
