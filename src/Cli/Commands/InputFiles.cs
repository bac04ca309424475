using RoadRisk.Data;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Cli.Commands;

internal static class InputFiles
{
    /// <summary>Reads a file or a pipe, and gives up as soon as it is over the limit.</summary>
    public static UserFile Read(string role, string path)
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
            Limits.CheckFileSize(path, file.CanSeek ? file.Length : 0);
            var (bytes, buffer) = (new MemoryStream(file.CanSeek ? (int)file.Length : 0), new byte[81920]);
            while (file.Read(buffer) is > 0 and var count)
            {
                Limits.CheckFileSize(path, bytes.Length + count);
                bytes.Write(buffer, 0, count);
            }

            return new UserFile(role, Path.GetFileName(path), bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Could not read {path}. {error.Message}");
        }
    }
}
